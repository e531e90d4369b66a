"""Puts the routes together, and serves them on the loopback address."""

import mimetypes
import secrets
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

import hrsgkit
from hrsgkit.app import bids, editor, files, form, jobs, live, start, tables, uploads
from hrsgkit.app.folder import Folder
from hrsgkit.app.guard import LOOPBACK, Guard
from hrsgkit.app.refusals import Refusals, not_found


def create_app(folder: Path, token: str, port: int) -> Starlette:
    # Windows' registry often calls a script plain text, which a browser will not run as a module.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Starlette(
        routes=[
            *start.ROUTES,
            *files.ROUTES,
            *uploads.ROUTES,
            *editor.ROUTES,
            *form.ROUTES,
            *jobs.ROUTES,
            *live.ROUTES,
            *tables.ROUTES,
            *bids.ROUTES,
            Route("/report.css", _report_styles),
            Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
        ],
        middleware=[Middleware(Guard, token=token, port=port), Middleware(Refusals)],
        exception_handlers={404: not_found, 405: not_found},
        lifespan=jobs.lifespan,
    )
    app.state.folder = Folder(folder)
    return app


def serve(folder: Path, listener: socket.socket, ready: Callable[[str], None]) -> None:
    """Until Ctrl-C. `ready` is given the address, token included, once it can be opened."""
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    config = uvicorn.Config(
        create_app(folder, token, port),
        log_level="warning",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    ready(f"http://{LOOPBACK}:{port}/?token={token}")
    uvicorn.Server(config).run([listener])


def _report_styles(request: Request) -> Response:
    return Response(hrsgkit.stylesheet(), media_type="text/css")
