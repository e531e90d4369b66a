"""The routes that list the folder's files, and take new ones into it."""

import filecmp
from pathlib import PurePosixPath

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from hrsgkit.app.folder import refusal
from hrsgkit.app.web import folder_of

UPLOAD = "/files/upload"
_DOCUMENT, _TABLE, _LOGO = 5 * 10**6, 1000 * 10**6, 10 * 10**6
# Bytes, as in docs/commands.md. The engine's readers hold every file to the rest of their limits.
LIMITS = {".toml": _DOCUMENT} | dict.fromkeys((".csv", ".tsv", ".txt", ".xlsx"), _TABLE)
LIMITS |= dict.fromkeys((".png", ".jpg", ".jpeg"), _LOGO)


def list_files(request: Request) -> Response:
    suffixes = LIMITS.keys() & request.query_params.get("suffixes", "").split(",")
    return JSONResponse({"files": folder_of(request).files(suffixes)})


async def upload(request: Request) -> Response:
    """Never over another file: the answer has the name that it was given."""
    folder, wanted = folder_of(request), request.query_params.get("name", "")
    if (limit := LIMITS.get(PurePosixPath(wanted).suffix.lower())) is None:
        raise refusal(wanted, f"the workbench reads no such file. Save it as one of {', '.join(LIMITS)}.")
    too_large = refusal(wanted, f"it is larger than the limit of {limit / 1e6:,g} MB. Give a smaller file.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    name = folder.free_name(wanted)
    with folder.writing(name, is_new=True) as file:
        async for chunk in request.stream():
            if file.tell() + len(chunk) > limit:
                raise too_large
            file.write(chunk)
    first, second = folder.path(wanted), folder.path(name)
    if first != second and await run_in_threadpool(filecmp.cmp, first, second, shallow=False):
        second.unlink()
        name = folder.name(first)
    return JSONResponse({"name": name})


ROUTES = [Route("/files/list", list_files), Route(UPLOAD, upload, methods=["POST"])]
