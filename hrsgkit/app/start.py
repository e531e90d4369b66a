"""The first page: the folder's cases, the starters, and a new case from what the user has."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.web import folder_of, in_engine, pages


async def start_page(request: Request) -> Response:
    names = sorted(each.name for each in folder_of(request).root.glob("*.toml"))
    return pages.TemplateResponse(request, "start.html", {"names": names})


async def list_turbines(request: Request) -> Response:
    return JSONResponse({"turbines": await in_engine(request, lambda: hrsgkit.turbines())})


ROUTES = [Route("/", start_page), Route("/turbines", list_turbines)]
