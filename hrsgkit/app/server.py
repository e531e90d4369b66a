"""Puts the routes together, and serves them on the loopback address."""

import secrets
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

import hrsgkit
from hrsgkit.app import editor, files, jobs, start, uploads
from hrsgkit.app.folder import Folder
from hrsgkit.app.guard import LOOPBACK, Guard
from hrsgkit.app.web import problems_json


def create_app(folder: Path, token: str, port: int) -> Starlette:
    app = Starlette(
        routes=[
            *start.ROUTES,
            *files.ROUTES,
            *uploads.ROUTES,
            *editor.ROUTES,
            *jobs.ROUTES,
            Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
        ],
        middleware=[Middleware(Guard, token=token, port=port)],
        exception_handlers={hrsgkit.HrsgkitError: _refuse},
    )
    app.state.folder = Folder(folder)
    return app


def serve(folder: Path, port: int, ready: Callable[[str], None]) -> None:
    """Until Ctrl-C. `ready` is given the address, token included, once it can be opened."""
    with socket.create_server((LOOPBACK, port)) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        config = uvicorn.Config(create_app(folder, token, port), log_level="warning", ws="none")
        ready(f"http://{LOOPBACK}:{port}/?token={token}")
        uvicorn.Server(config).run([listener])


def _refuse(request: Request, error: Exception) -> Response:
    """Bad input is an answer: a browser would log any status of 400 or more as the page's own fault."""
    assert isinstance(error, hrsgkit.HrsgkitError)
    return JSONResponse({"refused": problems_json(error)})
