"""What a request that cannot be carried out gets: a page that says why, or the same as JSON."""

import asyncio
import logging
import re
from functools import partial

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

import hrsgkit
from hrsgkit.app.uploads import LIMITS, UPLOAD
from hrsgkit.app.web import pages, problems_json

# A file's text, as JSON may spell it. Uploads have their own limits.
_LARGEST_REQUEST = 6 * LIMITS[".toml"]
# A page's text may hold half of a character, which UTF-8 cannot. Sound escapes are passed over.
_HALF_CHARACTER = re.compile(rb"\\\\|\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)", re.IGNORECASE)


class Refusals:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        is_answered = False

        async def send_and_note(message: Message) -> None:
            nonlocal is_answered
            is_answered = True
            await send(message)

        try:
            await self._app(
                scope, receive if scope["path"] == UPLOAD else partial(_whole, receive), send_and_note
            )
        except ClientDisconnect:
            return None
        except asyncio.CancelledError:  # by Ctrl-C, which deserves no traceback
            if not is_answered:
                await Response(status_code=503)(scope, receive, send)
        except Exception as error:
            if is_answered:
                raise
            await _refuse(Request(scope), error)(scope, receive, send)


async def _whole(receive: Receive) -> Message:
    """A request's JSON in one piece, within the limit, and with U+FFFD for each half of a character."""
    body = bytearray()
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        if len(body) > _LARGEST_REQUEST:
            raise _error(
                f"The text is larger than the limit of {LIMITS['.toml'] / 1e6:g} MB. Give less text."
            )
        if not message.get("more_body"):
            return {
                **message,
                "body": _HALF_CHARACTER.sub(lambda x: rb"\ufffd" if x[1] else x[0], bytes(body)),
            }
    return message


def not_found(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return _answer(request, _error("The workbench has no such page."), error.status_code)


def _refuse(request: Request, error: Exception) -> Response:
    """Bad input is an answer: a browser would log any status of 400 or more as the page's own fault."""
    if isinstance(error, hrsgkit.HrsgkitError):
        return _answer(request, error, 200)
    logging.getLogger(__name__).error("A request to %s failed.", request.url.path, exc_info=error)
    message = (
        f"The workbench could not do this ({type(error).__name__}). Your edits are kept. Reload the page; "
        "if it happens again, report what its terminal printed."
    )
    return _answer(request, _error(message), 400)


def _answer(request: Request, error: "hrsgkit.HrsgkitError", status: int) -> Response:
    problems = problems_json(error)
    if "text/html" in request.headers.get("accept", ""):
        return pages.TemplateResponse(request, "refused.html", {"problems": problems}, status)
    return JSONResponse({"refused": problems}, status)


def _error(message: str) -> "hrsgkit.InputError":
    return hrsgkit.InputError(hrsgkit.Problem("", message))
