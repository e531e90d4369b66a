"""The page on which a file is edited, and the route that changes and checks its draft."""

import math
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app import drafts
from hrsgkit.app.web import folder_of, in_engine, pages, problems_json


async def editor_page(request: Request) -> Response:
    return pages.TemplateResponse(request, "editor.html", {"file": request.query_params["file"]})


async def edit(request: Request) -> Response:
    """`data` is null while the text is not TOML."""
    draft = await request.json()
    folder = folder_of(request).path(draft["file"]).parent

    def work() -> dict[str, Any]:
        text = drafts.apply(draft["text"], draft.get("changes", []))
        problems = _problems(text, draft.get("kind", "case"), folder, draft.get("units", "si"))
        data = _as_json(drafts.parse(text))
        return {"text": text, "data": data, "problems": problems, "assumed": drafts.assumed(text)}

    return JSONResponse(await in_engine(request, work))


def _problems(text: str, kind: str, folder: Path, units: str) -> list[dict[str, Any]]:
    if kind == "text" and drafts.parse(text) is not None:
        return []
    loads = hrsgkit.loads_bid if kind == "bid" else hrsgkit.loads_study if kind == "study" else hrsgkit.loads
    try:
        loads(text, folder=folder)
    except hrsgkit.HrsgkitError as error:
        # Only the case that names a price book or shop rules can judge their keys.
        return [each for each in problems_json(error, units) if kind != "text" or not each["path"]]
    return []


def _as_json(value: Any) -> Any:
    """Dates, inf and nan become text."""
    if isinstance(value, dict):
        return {key: _as_json(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_json(each) for each in value]
    if isinstance(value, int) and abs(value) >= 2**1000:
        return "inf"
    is_plain = math.isfinite(value) if isinstance(value, float) else isinstance(value, int | None)
    return value if is_plain else str(value)


ROUTES = [Route("/edit", editor_page), Route("/draft", edit, methods=["POST"])]
