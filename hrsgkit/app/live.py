"""The balance that follows each edit, and what a page takes from a design: its figures and its hardware."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app import jobs
from hrsgkit.app.web import folder_of, in_engine, problems_json


def _has_hardware(case: "hrsgkit.Case") -> bool:
    """Whether every bank has its rows, as against a few keys that only steer the sizing."""
    values = case.to_dict()
    banks = [section.get("bank", {}) for section in values.get("section", []) if "circuit" in section]
    return "rows" in values.get("bank", {}) or all("rows" in bank for bank in banks)


def _balance(case: "hrsgkit.Case") -> "hrsgkit.Result | None":
    """None for hardware with too few targets, which can only be rated."""
    try:
        return hrsgkit.balance(case)
    except hrsgkit.InputError:
        if _has_hardware(case):
            return None
        raise


def _picture(text: str, folder: Path, units: Any) -> dict[str, Any]:
    case = hrsgkit.loads(text, folder=folder)
    result = _balance(case) or hrsgkit.rate(case)
    statuses = [check.status for check in result.checks]
    return {
        "html": result.html(units, "overview"),
        "job": result.job,
        "hasHardware": _has_hardware(case),
        "failed": statuses.count("fail"),
        "warned": statuses.count("warn"),
        "noted": len(result.notes),
    }


def _design_job(text: str, folder: Path) -> dict[str, Any]:
    case = hrsgkit.loads(text, folder=folder)
    has_hardware = _has_hardware(case)
    return {"job": "rate" if has_hardware and _balance(case) is None else "size", "hasHardware": has_hardware}


def _changes(given: Any, sized: Any, path: list[str | int]) -> Iterator[dict[str, Any]]:
    """The edits of a draft that make it the sized case. Sizing adds keys and sections, and removes none."""
    if isinstance(sized, dict):
        for key, value in sized.items():
            yield from _changes(given.get(key) if isinstance(given, dict) else None, value, [*path, key])
    elif given == sized:
        return
    elif isinstance(given, list) and isinstance(sized[0], dict):
        by_name = {entry["name"]: entry for entry in given}
        for place, entry in enumerate(sized):
            if entry["name"] in by_name:
                yield from _changes(by_name[entry["name"]], entry, [*path, place])
            else:
                yield {"add": path, "entry": entry, "at": place}
    else:
        yield {"set": path, "value": sized}


def describe_design(result: "hrsgkit.Result", text: str, folder: Path) -> dict[str, Any]:
    """In a worker. `text` is the case that the job was given."""
    given = hrsgkit.loads(text, folder=folder).to_dict(folder=folder)
    return {
        "data": given,
        "figures": {"si": result.key_figures("si"), "us": result.key_figures("us")},
        "hardware": [*_changes(given, result.case.to_dict(folder=folder), [])],
    }


async def _draft(request: Request) -> tuple[dict[str, Any], Path]:
    draft = await request.json()
    return draft, folder_of(request).path(draft["file"]).parent


async def balance(request: Request) -> Response:
    draft, folder = await _draft(request)
    try:
        answer = await in_engine(request, lambda: _picture(draft["text"], folder, draft["units"]))
    except hrsgkit.HrsgkitError as error:
        answer = {"refused": problems_json(error, draft["units"])}
    return JSONResponse(answer)


async def design_job(request: Request) -> Response:
    draft, folder = await _draft(request)
    return JSONResponse(await in_engine(request, lambda: _design_job(draft["text"], folder)))


async def design(request: Request) -> Response:
    draft, folder = await _draft(request)
    return JSONResponse(await jobs.ask(request, draft["id"], describe_design, draft["text"], folder))


ROUTES = [
    Route("/balance", balance, methods=["POST"]),
    Route("/design/job", design_job, methods=["POST"]),
    Route("/design", design, methods=["POST"]),
]
