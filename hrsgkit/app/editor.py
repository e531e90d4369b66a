"""The page on which a file is edited, and the routes that read and change its draft."""

import tomllib

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.web import folder_of, in_engine, pages, problems_json


async def editor_page(request: Request) -> Response:
    return pages.TemplateResponse(request, "editor.html", {"file": request.query_params["file"]})


async def edit(request: Request) -> Response:
    draft = await request.json()
    folder = folder_of(request).path(draft["file"]).parent
    try:
        await in_engine(request, lambda: hrsgkit.loads(draft["text"], folder=folder))
        problems = []
    except hrsgkit.InputError as error:
        problems = problems_json(error, draft["units"])
    return JSONResponse({"text": draft["text"], "data": tomllib.loads(draft["text"]), "problems": problems})


ROUTES = [Route("/edit", editor_page), Route("/draft", edit, methods=["POST"])]
