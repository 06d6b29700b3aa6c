"""Lets in only the page that this server gave out: not another user, nor another site's script."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY_BYTES = 64_000

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; "
        "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_NO_TOKEN = "Open the whole address that mulsrs serve printed."
# For a tab that is reloaded. The page has left the token where only its own origin can read it.
_WAY_BACK = f"""<!doctype html><link rel="icon" href="data:,"><p>{_NO_TOKEN}</p>
<script>if (localStorage.token) location.replace("/?token=" + localStorage.token);</script>"""
_WAY_BACK_HEADERS = _HEADERS | {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
    )
}


class Guard:
    """ASGI middleware. A request has the token in its query, or as the first part of its path.

    There is no cookie, since a browser would send it to every other port of this machine too.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token
        self._hosts = {_as_browsers_write(f"{name}:{port}") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if refusal := self._refusal(Request(scope)):
            await refusal(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if self._is_token(_first_part(scope["path"])):
            scope = {**scope, "root_path": f"/{self._token}"}
        await self._app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        headers = request.headers
        host = _as_browsers_write(headers.get("host", ""))
        if host not in self._hosts:
            return PlainTextResponse("The workbench answers only at its own address.", 403)
        if _as_browsers_write(headers.get("origin", f"http://{host}")) != f"http://{host}":
            return PlainTextResponse("The workbench answers only its own page.", 403)
        offered = (request.query_params.get("token"), _first_part(request.scope["path"]))
        if not any(map(self._is_token, offered)):
            is_bare = request.scope["path"] == "/" and not request.query_params
            if is_bare and headers.get("sec-fetch-dest") == "document":
                return HTMLResponse(_WAY_BACK, headers=_WAY_BACK_HEADERS)
            return PlainTextResponse(_NO_TOKEN, 403)
        if ".." in request.scope["path"]:
            return PlainTextResponse("The workbench serves no such path.", 400)
        # The HTTP parser holds a body to its stated length, which it has checked to be a number.
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > MAX_BODY_BYTES:
            return PlainTextResponse(f"A request may have {MAX_BODY_BYTES:,} bytes at most.", 413)
        return None

    def _is_token(self, offered: str | None) -> bool:
        return secrets.compare_digest((offered or "").encode(), self._token.encode())


def _as_browsers_write(address: str) -> str:
    """They leave out the port that is HTTP's default."""
    return address.removesuffix(":80")


def _first_part(path: str) -> str:
    return path.removeprefix("/").partition("/")[0]
