"""The first page: the folder's cases, the starters, and a new case from what the user has."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from hrsgkit.app.web import folder_of, pages


async def start_page(request: Request) -> Response:
    names = sorted(each.name for each in folder_of(request).root.glob("*.toml"))
    return pages.TemplateResponse(request, "start.html", {"names": names})


ROUTES = [Route("/", start_page)]
