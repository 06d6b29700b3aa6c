"""The addresses that the page calls. Whatever may take time runs off the event loop."""

import asyncio
import json
from collections.abc import Callable
from dataclasses import asdict
from importlib.resources import files
from pathlib import PurePath
from time import monotonic
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from mulsrs.errors import MulsrsError
from mulsrs.plans import JsonNode, MalformedError
from mulsrs.report.kit import map_module, stylesheet
from mulsrs.workbench.session import Session

Action = Callable[[JsonNode], dict[str, Any] | None]

_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_LONGEST_WAIT_SECONDS = 20
_SECONDS_BETWEEN_LOOKS = 0.03
_SECONDS_FOR_A_BODY = 4  # less than the server waits for its last replies
# A report brings its own scripts and policy. The sandbox keeps it from calling the workbench.
_REPORT_HEADERS = {"Content-Security-Policy": "sandbox allow-scripts allow-modals"}


def application(session: Session, home: str) -> Starlette:
    """`home` is the path under which the page asks for its files, and they for the rest."""

    async def state(request: Request) -> Response:
        """Waits until the state is no longer the revision `after`."""
        deadline = monotonic() + _LONGEST_WAIT_SECONDS
        known = request.query_params.get("after")
        while str(session.revision) == known and not session.is_closed and monotonic() < deadline:
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
        return await run_in_threadpool(_reply, session.state)

    def report(request: Request) -> Response:
        path = session.shelf.report(request.path_params["number"], request.path_params["kind"])
        if path is None:
            return PlainTextResponse("There is no such report.", 404)
        return HTMLResponse(path.read_bytes(), headers=_REPORT_HEADERS)

    routes = [
        Route("/api/description", lambda request: _reply(session.description)),
        Route("/api/answer", lambda request: _reply(session.answer)),
        Route("/api/state", state),
        Route("/reports/{number:int}/{kind}", report),
        *(_action_route(name, action, session) for name, action in _actions(session).items()),
        *(_file_route(name, text) for name, text in _page_files(home).items()),
    ]
    return Starlette(routes=routes)


def _actions(session: Session) -> dict[str, Action]:
    shelf = session.shelf

    def compare(body: JsonNode) -> dict[str, Any]:
        return {"html": shelf.compare(body["first"].whole(), body["second"].whole())}

    def study(body: JsonNode) -> None:
        values = {key: value.text() for key, value in body["values"].entries()}
        shelf.start_study(body["number"].whole(), body["kind"].text(), values)

    return {
        "edit": session.edit,
        "undo": lambda body: session.undo(),
        "redo": lambda body: session.redo(),
        "reset": lambda body: session.reset(),
        "keep": lambda body: session.keep(body["name"].text()),
        "open": lambda body: session.open_variant(body["number"].whole()),
        "remove": lambda body: shelf.remove(body["number"].whole()),
        "export": lambda body: asdict(shelf.export(body["number"].whole())),
        "compare": compare,
        "study": study,
        "stop": lambda body: shelf.stop_studies(),
    }


def _action_route(name: str, action: Action, session: Session) -> Route:
    """The reply has what the action returns, and the state after it."""

    async def endpoint(request: Request) -> Response:
        try:
            async with asyncio.timeout(_SECONDS_FOR_A_BODY):
                body = JsonNode(await request.json(), "the request")
        except (ClientDisconnect, TimeoutError):
            return PlainTextResponse("The request was cut short.", 408)
        except (ValueError, RecursionError):
            return PlainTextResponse("The request is not JSON.", 400)
        return await run_in_threadpool(
            _reply, lambda: (action(body) or {}) | {"state": session.state()}
        )

    return Route(f"/api/{name}", endpoint, methods=["POST"])


def _reply(make: Callable[[], dict[str, Any]]) -> Response:
    """A user's mistake is an answer like any other, which the page shows where it was made."""
    try:
        content = make()
    except MalformedError as error:
        return PlainTextResponse(ascii(str(error)), 400)
    except MulsrsError as error:
        content = {"fault": str(error)}
    return Response(json.dumps(content, allow_nan=False), media_type="application/json")


def _page_files(home: str) -> dict[str, str]:
    """Read once, so that no request ever names a file."""
    static = files("mulsrs.workbench.web") / "static"
    own = {
        file.name: file.read_text("utf-8")
        for file in static.iterdir()
        if PurePath(file.name).suffix in _MEDIA_TYPES
    }
    own["index.html"] = own["index.html"].replace("{home}", home)
    return own | {"report.css": stylesheet(), "report-map.js": map_module()}


def _file_route(name: str, text: str) -> Route:
    media_type = _MEDIA_TYPES[PurePath(name).suffix]
    path = "/" if name == "index.html" else f"/{name}"
    return Route(path, lambda request: Response(text, media_type=media_type))
