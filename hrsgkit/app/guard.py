"""Who may ask: only a browser on this machine that was given the start-up address, and only our own pages."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_FOREIGN = "The workbench answers only its own pages, on this machine."
_NO_TOKEN = (
    "This browser has no key to the workbench, or has that of an earlier start.\n\n"
    'Open the whole address that "hrsgkit app" printed in its terminal, with the token at its end.'
)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "font-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token
        self._hosts = {f"{LOOPBACK}:{port}", f"localhost:{port}"}
        # A browser shares its cookies among the ports of a host, so each workbench names its own.
        self._cookie = f"hrsgkit-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._answer(Request(scope)) if scope["type"] == "http" else None
        await (answer or self._app)(scope, receive, send_with_headers)

    def _answer(self, request: Request) -> Response | None:
        """A refusal, or the cookie in exchange for the token. None lets the request through."""
        host = request.headers.get("host", "")
        if host not in self._hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse(_FOREIGN, 403)
        # A page on another port gets our cookie sent, and its links and pictures name no origin.
        is_foreign = request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if self._is_token(request.query_params.get("token")):
            return self._welcome(request, is_foreign) if request.method == "GET" else None
        if not self._is_token(request.cookies.get(self._cookie)):
            return PlainTextResponse(_NO_TOKEN, 403)
        return PlainTextResponse(_FOREIGN, 403) if is_foreign else None

    def _welcome(self, request: Request, is_foreign: bool) -> Response:
        """A redirect from another site's link would still count as that site's, and a refresh does not."""
        address = request.url.remove_query_params("token")
        refresh = PlainTextResponse("Opening the workbench.", headers={"Refresh": f"0; url={address}"})
        response = refresh if is_foreign else RedirectResponse(address, 303)
        response.set_cookie(self._cookie, self._token, httponly=True, samesite="strict")
        return response

    def _is_token(self, text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode(), self._token.encode())
