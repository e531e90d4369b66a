"""What every route shares: its pages, its folder, the engine's one thread, and problems as JSON."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from starlette.requests import Request
from starlette.templating import Jinja2Templates

import hrsgkit
from hrsgkit.app.folder import Folder

Value = TypeVar("Value")

pages = Jinja2Templates(Path(__file__).parent / "pages")
# CoolProp's states are shared, so the engine is entered by one thread at a time.
_engine = ThreadPoolExecutor(1, "engine")


def folder_of(request: Request) -> Folder:
    folder: Folder = request.app.state.folder
    return folder


async def in_engine(request: Request, work: Callable[[], Value]) -> Value:
    """For work that takes a moment. Anything longer is a job."""

    def confined() -> Value:
        with hrsgkit.confined_to(folder_of(request).root):
            return work()

    return await asyncio.get_running_loop().run_in_executor(_engine, confined)


def problems_json(error: "hrsgkit.HrsgkitError", units: Any = "si") -> list[dict[str, Any]]:
    return [
        {
            "path": each.path,
            "text": each.cause(units),
            "file": each.file,
            "line": each.line,
            "paste": each.paste,
        }
        for each in error.problems
    ]
