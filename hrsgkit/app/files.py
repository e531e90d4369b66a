"""The routes that open and save an input file. A save never replaces what its page has not seen."""

import codecs
import difflib
import hashlib
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.drafts import kind_of
from hrsgkit.app.folder import refusal, version_of
from hrsgkit.app.uploads import LIMITS
from hrsgkit.app.web import folder_of, in_engine

_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_CODE_PAGES = [f"cp{number}" for number in range(1250, 1259)]
_FOREIGN_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*+(?:[^\0-\x7f][A-Za-z]*+)++")


def place_of(path: Path) -> str:
    """It tells a file from one of the same name in another folder."""
    return hashlib.sha256(bytes(path)).hexdigest()[:24]


async def open_file(request: Request) -> Response:
    name = request.query_params["file"]
    path = folder_of(request).path(name)
    if (suffix := path.suffix.lower()) not in (".toml", ".xlsx"):
        raise refusal(name, "this is not a case, a bid or a study. Choose a .toml or .xlsx file.")
    disk = await _on_disk(request, name)
    about = {
        "kind": kind_of(disk["text"]),
        "isWorkbook": suffix == ".xlsx",
        "place": place_of(path),
    }
    return JSONResponse(disk | about)


async def check_file(request: Request) -> Response:
    """`changed` has the file if it is no longer that version, and the difference from it to `text`."""
    draft = await request.json()
    is_same = _version(request, draft["file"]) in (draft["version"], None)
    return JSONResponse({"changed": None if is_same else await _changed(request, draft)})


async def save_file(request: Request) -> Response:
    """Over the `version` that the page names, or with none as a new file. Otherwise as `check_file`."""
    draft, folder = await request.json(), folder_of(request)
    name, text = draft["file"], draft["text"]
    if (path := folder.path(name)).suffix.lower() != ".toml":
        raise refusal(name, "the workbench saves inputs as TOML. End the name in .toml.")
    if "\0" in text:
        raise refusal(name, "its text holds a null character, and would not open again. Remove that first.")
    # Nothing is awaited between this look and the writing, so no other tab can come between them.
    version = _version(request, name)
    if version and draft.get("version") not in (version, None):
        return JSONResponse({"changed": await _changed(request, draft)})
    content = _encode(text, _bytes(path, name) if version and draft.get("version") else b"")
    if len(content) > LIMITS[".toml"]:
        raise refusal(name, f"it would pass the limit of {LIMITS['.toml'] / 1e6:g} MB. Remove some text.")
    (folder.replace if draft.get("version") else folder.create)(name, content)
    return JSONResponse({"file": folder.name(path), "version": version_of(content)})


def _bytes(path: Path, name: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(10 * LIMITS[".toml"])  # the engine refuses an input long before that
    except OSError as error:
        raise refusal(name, f"it cannot be read ({error.strerror}). Check that you may open it.") from None


def _version(request: Request, name: str) -> str | None:
    path = folder_of(request).path(name)
    return version_of(_bytes(path, name)) if path.is_file() else None


async def _on_disk(request: Request, name: str) -> dict[str, Any]:
    """The version is taken first, so that a change in between is found at the next save."""
    if (version := _version(request, name)) is None:
        raise refusal(name, "there is no such file. It may have been moved or renamed.")
    path = folder_of(request).path(name)
    return {"version": version, "text": await in_engine(request, lambda: hrsgkit.toml_text(path))}


async def _changed(request: Request, draft: dict[str, Any]) -> dict[str, Any]:
    disk = await _on_disk(request, draft["file"])
    lines = difflib.unified_diff(disk["text"].splitlines(), draft["text"].splitlines(), n=2, lineterm="")
    return disk | {"difference": list(lines)[2:]}


def _encode(text: str, old: bytes) -> bytes:
    """With the byte-order mark, encoding and line ends of the old file. UTF-8 if those cannot hold it."""
    mark = next((each for each in _MARKS if old.startswith(each)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    if not mark and b"\0" in old[:2]:
        encoding = "utf-16-be" if old[0] == 0 else "utf-16-le"
    elif not mark and old.decode(errors="ignore").encode() != old:
        # A code page is judged from the words, so only the same words are sure to open as they were saved.
        words = _FOREIGN_WORD.findall(text)
        same = (x for x in _CODE_PAGES if _FOREIGN_WORD.findall(old.decode(x, errors="replace")) == words)
        encoding = next(same, encoding)
    was = old.decode(encoding, errors="replace")
    if 2 * was.count("\r\n") > was.count("\n"):
        text = text.replace("\n", "\r\n")
    with suppress(UnicodeEncodeError):
        return mark + text.encode(encoding)
    return text.encode(errors="replace")


ROUTES = [
    Route("/files/open", open_file),
    Route("/files/check", check_file, methods=["POST"]),
    Route("/files/save", save_file, methods=["POST"]),
]
