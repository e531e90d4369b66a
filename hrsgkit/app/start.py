"""The first page: the folder's cases, the starters, and a new case from what the user has."""

import os
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.drafts import kind_of, parse
from hrsgkit.app.files import place_of
from hrsgkit.app.folder import Folder, refusal
from hrsgkit.app.new_case import NewCase
from hrsgkit.app.pictures import Pictures
from hrsgkit.app.questions import SOURCES
from hrsgkit.app.web import folder_of, in_engine, pages, problems_json

_BOILERS, _HEATERS = "Size a steam generator", "Size an economizer or a heater"
_BUILT, _STUDIES = "Rate a unit, or match its readings", "Study, choose and buy"
_TABS = {"size": "balance", "rate": "balance", "compare": "bids"}  # any other job's tab has its name
_PEEK = 200_000  # bytes of a file, which are enough to tell what it is
_pictures = Pictures()


def start_page(request: Request) -> Response:
    context = {"folder": os.fsencode(folder_of(request).root).decode(errors="replace"), "sources": SOURCES}
    return pages.TemplateResponse(request, "start.html", context)


def list_inputs(request: Request) -> Response:
    """The cases, bids and studies, the last changed first."""
    folder = folder_of(request)
    listed = []
    for name in folder.files((".toml", ".xlsx")):
        with suppress(OSError, hrsgkit.InputError):
            path = folder.path(name)
            if about := (_about_workbook if name.lower().endswith(".xlsx") else _about_text)(path):
                listed.append(
                    about | {"file": name, "place": place_of(path), "changed": path.stat().st_mtime}
                )
    return JSONResponse({"files": sorted(listed, key=lambda each: -each["changed"])})


def _about_text(path: Path) -> dict[str, Any] | None:
    with path.open("rb") as file:
        content = file.read(_PEEK)
    text = content.decode("utf-16" if b"\0" in content[:4] else "utf-8-sig", "replace")
    if (kind := kind_of(text)) == "text":
        return None
    data = parse(text)
    bid = (data or {}).get("bid")
    title = bid.get("vendor") if isinstance(bid, dict) else (data or {}).get("title")
    is_broken = data is None and len(content) < _PEEK
    title, opening = title[:200] if isinstance(title, str) else "", "\n".join(text.split("\n", 2)[:2])
    return {"kind": kind, "title": title, "isBroken": is_broken, "opening": opening[:1000]}


def _about_workbook(path: Path) -> dict[str, Any] | None:
    """By the headings among its first texts, since a table of readings may take minutes to open."""
    unreadable = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)
    with suppress(*unreadable), zipfile.ZipFile(path) as archive:
        for part in sorted({"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"} & set(archive.namelist())):
            with archive.open(part) as file:
                headings = re.findall(r">(\[\[?\w+\]\]?)<", file.read(_PEEK).decode(errors="replace"))
            if headings and (kind := kind_of("\n".join(headings))) != "text":
                return {"kind": kind, "title": "", "isBroken": False}
    return None


def _gallery() -> dict[str, list[dict[str, str]]]:
    """By what they are for, and the simplest first."""
    groups: dict[str, list[dict[str, str]]] = {each: [] for each in (_BOILERS, _HEATERS, _BUILT, _STUDIES)}
    for kind, starter in sorted(hrsgkit.starters().items(), key=lambda each: each[1].text.count(" = ")):
        job = starter.job
        if job == "size":
            group = _BOILERS if 'kind = "evaporator"' in starter.text else _HEATERS
        else:
            group = _BUILT if job in ("rate", "fit") else _STUDIES
        tab = "off-design" if " --set " in starter.command else _TABS.get(job, job)
        groups[group].append(
            {
                "kind": kind,
                "summary": starter.summary,
                "tab": "points" if "--points" in starter.command else tab,
            }
        )
    return groups


def list_starters(request: Request) -> Response:
    return JSONResponse({"groups": _gallery()})


async def list_pictures(request: Request) -> Response:
    """Those drawn so far, `after` the number that the page has."""
    groups = await run_in_threadpool(_gallery)
    _pictures.draw([each["kind"] for group in groups.values() for each in group])
    is_done = _pictures.is_done
    return JSONResponse(
        {"pictures": _pictures.drawn[int(request.query_params["after"]) :], "isDone": is_done}
    )


async def copy_starter(request: Request) -> Response:
    folder, kind = folder_of(request), (await request.json())["kind"]
    return JSONResponse({"file": folder.name(await in_engine(request, lambda: _copy(folder, kind)))})


def _copy(folder: Folder, kind: str) -> Path:
    """Into a subfolder if the name of a table or a bid that comes with it is taken."""
    if (starter := hrsgkit.starters().get(kind)) is None:
        raise refusal(kind, "there is no such starter.")
    path = folder.path(folder.free_name(f"{kind}.toml"))
    beside = [*starter.companions, *([] if starter.table is None else [f"{path.stem}.csv"])]
    if any(os.path.lexists(path.with_name(each)) for each in beside):
        path = folder.path(folder.free_name(kind)) / f"{kind}.toml"
        with suppress(OSError):  # `new` says why
            path.parent.mkdir()
    return hrsgkit.new(kind, path)[0]


async def _new_case(request: Request) -> NewCase:
    asked = await request.json()
    return await run_in_threadpool(NewCase, asked["source"], asked["answers"], asked["units"])


async def list_questions(request: Request) -> Response:
    case = await _new_case(request)
    # The engine loads while the user types.
    loading = BackgroundTask(in_engine, request, lambda: hrsgkit.balance)
    return JSONResponse({"questions": case.form(), "title": case.usual_title}, background=loading)


async def create_case(request: Request) -> Response:
    """Or gives its `doubts`, until the user `is_sure`."""
    folder, case = folder_of(request), await _new_case(request)
    text, doubts = await in_engine(request, case.check)
    if doubts and not (await request.json()).get("is_sure"):
        return JSONResponse({"doubts": problems_json(hrsgkit.InputError(doubts))})
    folder.create(name := folder.free_name(case.file_name), text.encode())
    return JSONResponse({"file": name})


def list_turbines(request: Request) -> Response:
    return JSONResponse({"turbines": hrsgkit.turbines()})


ROUTES = [
    Route("/", start_page),
    Route("/start/files", list_inputs),
    Route("/start/starters", list_starters),
    Route("/start/pictures", list_pictures),
    Route("/start/starter", copy_starter, methods=["POST"]),
    Route("/start/questions", list_questions, methods=["POST"]),
    Route("/start/case", create_case, methods=["POST"]),
    Route("/turbines", list_turbines),
]
