"""The routes that list, open, save and upload the folder's files."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from hrsgkit.app.web import folder_of


async def open_file(request: Request) -> Response:
    text, version = folder_of(request).read(request.query_params["file"])
    return JSONResponse({"text": text, "version": version, "kind": "case"})


ROUTES = [Route("/files/open", open_file)]
