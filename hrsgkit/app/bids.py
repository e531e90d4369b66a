"""The routes for files that are set side by side: another option, a new bid, and a bid's own page."""

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomlkit
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app import drafts
from hrsgkit.app.files import place_of
from hrsgkit.app.folder import Folder
from hrsgkit.app.web import folder_of, in_engine, problems_json

_FOR_THE_VENDOR = re.compile(r'\n(#|.* = "" +# ).*')  # instructions, and lines still blank
_REMARK = re.compile(r"#\s*(.*?)(?: \[([^\[\]]+)\])?")
_COUNTS = ("rows", "streams", "tubes_per_row")
_GROUPS = {"bid": "Offer", "bid.guarantee": "Guarantees", "bank": "Every bank"}
_LONGEST_STEM = 60


def _create(folder: Folder, beside: str, words: str, text: str) -> Response:
    stem = "-".join(re.findall(r"\w+", words.lower()))[:_LONGEST_STEM]
    name = folder.free_name(folder.name(folder.path(beside).with_name(f"{stem}.toml")))
    folder.create(name, text.encode())
    return JSONResponse({"file": name, "place": place_of(folder.path(name))})


async def copy_option(request: Request) -> Response:
    asked = await request.json()
    if not (title := asked["title"].strip()):
        raise hrsgkit.InputError(hrsgkit.Problem("title", "It is empty. Say what sets this option apart."))
    # The command on its second line names the original.
    text = re.sub(r"^# Run: .*\n", "", asked["text"], count=1, flags=re.MULTILINE)
    text = drafts.apply(text, [{"set": ["title"], "value": title}])
    return _create(folder_of(request), asked["file"], f"option {title}", text)


def _points(folder: Folder, asked: dict[str, Any]) -> Path | None:
    return folder.path(asked["points"]) if asked.get("points") else None


def _blank_bid(enquiry: str, beside: Path, units: Any, points: Path | None) -> str:
    changed = points.stat().st_mtime_ns if points and points.is_file() else None
    return _written_blank_bid(enquiry, beside, units, points, changed)


@lru_cache(maxsize=4)  # a bid is checked at each edit
def _written_blank_bid(enquiry: str, beside: Path, units: Any, points: Path | None, _: int | None) -> str:
    """By way of a hidden file beside the enquiry, since the engine writes nothing outside the folder."""
    file = beside / f".hrsgkit-{os.urandom(6).hex()}.toml"
    try:
        hrsgkit.balance(hrsgkit.loads(enquiry, folder=beside), points=points).to_blank_bid(file, units)
        return file.read_text("utf-8")
    finally:
        if file.exists():
            file.unlink()


async def new_bid(request: Request) -> Response:
    """The tables and sections of the blank bid, with a vendor and a price."""
    asked, folder = await request.json(), folder_of(request)
    beside, points = folder.path(asked["file"]).parent, _points(folder, asked)

    def write() -> str:
        bare = _FOR_THE_VENDOR.sub("", _blank_bid(asked["text"], beside, asked["units"], points))
        text = drafts.apply(bare, [{"set": ["bid", key], "value": asked[key]} for key in ("vendor", "price")])
        hrsgkit.loads_bid(text, folder=beside)
        return text

    return _create(folder, asked["file"], f"bid {asked['vendor']}", await in_engine(request, write))


def _lines(table: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, Any]]:
    """Each line of a blank bid, with a section known by its name."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _lines(value, (*path, key))
        elif isinstance(value, list):
            for entry in value:
                yield from _lines(entry, (*path, key, entry["name"]))
        elif value == "" and (remark := _REMARK.fullmatch(value.trivia.comment)):
            yield _line((*path, key), remark[1], (remark[2] or "").replace("deg", "°").replace("2", "²"))


def _line(path: tuple[str, ...], about: str, unit: str) -> dict[str, Any]:
    words = [step.replace("_", " ") for step in path]
    if path[0] == "section":
        group, label = "Each section", f"{path[1]}: {words[-1]}"
    elif path[1] == "guarantee":
        bound = "least" if about.startswith("Minimum") else "most"
        group, label = "Guarantees", ", ".join([words[2].capitalize(), *path[3:]]) + f" ({bound})"
    else:
        group, label = _GROUPS[path[0]], words[-1].capitalize().replace(" od", " OD")
    return {
        "path": path,
        "group": group,
        "label": label,
        "about": about,
        "unit": unit,
        "is_count": path[-1] in _COUNTS,
    }


def _asked(enquiry: "hrsgkit.Case", blank_bid: str) -> dict[str, Any]:
    blank = tomlkit.parse(blank_bid)
    choices = {each["path"]: each["choices"] for each in hrsgkit.paths(enquiry)["inputs"]}
    return {
        "lines": [each | {"choices": choices.get(".".join(each["path"]), [])} for each in _lines(blank)],
        "sections": [each["name"] for each in blank.unwrap().get("section", [])],
    }


async def check_bid(request: Request) -> Response:
    """What the enquiry asks, and how the bid stands against it. Only a fault of the enquiry is refused."""
    asked, folder = await request.json(), folder_of(request)
    file, units, points = folder.path(asked["enquiry"]), asked["units"], _points(folder, asked)

    def check() -> dict[str, Any]:
        text = asked.get("enquiry_text") or hrsgkit.toml_text(file)
        enquiry, blank = hrsgkit.loads(text, folder=file.parent), _blank_bid(text, file.parent, units, points)
        answer = {"asked": _asked(enquiry, blank), "problems": [], "questions": []}
        try:
            bid = hrsgkit.loads_bid(asked["text"], folder=folder.path(asked["file"]).parent)
            [found] = hrsgkit.compare(enquiry, [bid], points=points).bids
        except hrsgkit.HrsgkitError as error:
            return answer | {"problems": problems_json(error, units)}
        return answer | {"standing": found.standing, "questions": found.questions}

    return JSONResponse(await in_engine(request, check))


ROUTES = [
    Route("/options/copy", copy_option, methods=["POST"]),
    Route("/bids/new", new_bid, methods=["POST"]),
    Route("/bids/check", check_bid, methods=["POST"]),
]
