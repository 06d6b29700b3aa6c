"""Serving a session on loopback until Ctrl-C."""

import asyncio
import secrets
import socket

import uvicorn

from mulsrs.errors import Fault, InputError
from mulsrs.workbench.session import Session
from mulsrs.workbench.web.guard import Guard
from mulsrs.workbench.web.routes import application

_LOOPBACK = "127.0.0.1"
_SECONDS_FOR_LAST_REPLIES = 5
# A page rests between two requests for news. Its next one learns that the workbench has ended.
_SECONDS_TO_TELL_PAGES = 0.4


class Server(uvicorn.Server):
    """It listens from its making, so `address` may be opened before `run_until_stopped`."""

    def __init__(self, session: Session, port: int) -> None:
        self._session = session
        self._listener = _listening_on(port)
        port = self._listener.getsockname()[1]
        token = secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/?token={token}"
        config = uvicorn.Config(
            Guard(application(session, f"/{token}"), token, port),
            http="h11",
            ws="none",
            lifespan="off",
            log_level="warning",
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=_SECONDS_FOR_LAST_REPLIES,
        )
        super().__init__(config)

    def run_until_stopped(self) -> None:
        with self._listener:
            self.run(sockets=[self._listener])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Closes the session first, which answers the requests that wait for news."""
        await asyncio.to_thread(self._session.close)
        await asyncio.sleep(_SECONDS_TO_TELL_PAGES)
        await super().shutdown(sockets)


def _listening_on(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        problem = f"Port {port} cannot be used ({error.strerror})"
        raise InputError(Fault(problem, "Give another --port, or 0 for a free one.")) from error
    # Without this, a small reply may wait 40 ms for the browser to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
