"""The balance that follows each edit, and the figures of a design that is pinned."""

from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.web import folder_of, in_engine, problems_json


def _has_hardware(case: "hrsgkit.Case") -> bool:
    """Whether every bank has its rows, as against a few keys that only steer the sizing."""
    values = case.to_dict()
    banks = [section.get("bank", {}) for section in values.get("section", []) if "circuit" in section]
    return "rows" in values.get("bank", {}) or all("rows" in bank for bank in banks)


def _picture(text: str, folder: Path, units: Any) -> dict[str, Any]:
    """Hardware whose targets are incomplete has no heat balance, and is rated."""
    case = hrsgkit.loads(text, folder=folder)
    has_hardware = _has_hardware(case)
    try:
        result = hrsgkit.balance(case)
    except hrsgkit.InputError:
        if not has_hardware:
            raise
        result = hrsgkit.rate(case)
    return {"html": result.html(units, "overview"), "job": result.job, "hasHardware": has_hardware}


async def balance(request: Request) -> Response:
    draft = await request.json()
    folder, units = folder_of(request).path(draft["file"]).parent, draft["units"]
    try:
        return JSONResponse(await in_engine(request, lambda: _picture(draft["text"], folder, units)))
    except hrsgkit.HrsgkitError as error:
        return JSONResponse({"refused": problems_json(error, units)})


ROUTES = [Route("/balance", balance, methods=["POST"])]
