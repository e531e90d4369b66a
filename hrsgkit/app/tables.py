"""The routes that tell a page which paths a draft has, and what a table's columns hold."""

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.web import folder_of, in_engine


async def _draft(request: Request) -> "hrsgkit.Case":
    draft = await request.json()
    folder = folder_of(request).path(draft["file"]).parent
    return await in_engine(request, lambda: hrsgkit.loads(draft["text"], folder=folder))


async def paths(request: Request) -> Response:
    case, units = await _draft(request), (await request.json())["units"]
    return JSONResponse(await in_engine(request, lambda: hrsgkit.paths(case, units)))


async def columns(request: Request) -> Response:
    case, table = await _draft(request), folder_of(request).path((await request.json())["table"])
    return JSONResponse(await in_engine(request, lambda: hrsgkit.preview(case, table)))


ROUTES = [Route("/paths", paths, methods=["POST"]), Route("/columns", columns, methods=["POST"])]
