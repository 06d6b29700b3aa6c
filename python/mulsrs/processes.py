"""The one way to run a function in a child process, which can be killed at any time.

Unlike multiprocessing, it neither forks, which hangs polars, nor imports the user's script again.
Messages are pickled, and pass only between a parent and the child that it started.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

Receive = Callable[[], Any]
Send = Callable[[Any], None]

# What a child prints before this line is not from us: a banner, say.
_FIRST_LINE = b"mulsrs: messages follow\n"
_START = "from mulsrs.processes import serve_parent; serve_parent()"
# How long a child that has closed its output gets to end by itself, and so show its status.
_DYING_SECONDS = 2.0


class Child:
    """Runs `work`, a module's function, until that returns or this process ends.

    `listen` is called on another thread with each message that `work` sends, and at last with None.
    Ctrl-C does not reach the child: it is the parent's to answer.
    """

    def __init__(
        self,
        work: Callable[[Receive, Send], None],
        listen: Send,
        *,
        environment: Mapping[str, str] | None = None,
        stderr: IO[bytes] | None = None,
    ) -> None:
        # It can import whatever we can, even from folders that were added to sys.path as we ran.
        path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
        self._process = subprocess.Popen(
            [sys.executable or "", "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env={**os.environ, **(environment or {}), "PYTHONPATH": path},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # its like on Windows
        )
        self.send(work)
        self._listener = threading.Thread(target=self._pass_on, args=(listen,), daemon=True)
        self._listener.start()

    def send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError):  # it has died, which `listen` hears of
            _write(self._process.stdin, message)

    def has_ended(self, within_seconds: float) -> bool:
        """Whether `listen` has heard all."""
        self._listener.join(within_seconds)
        return not self._listener.is_alive()

    def kill(self) -> None:
        """Every child gets this in the end. Its own children end with it."""
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        if threading.current_thread() is not self._listener:
            self._listener.join()
        with suppress(OSError):  # a message that was cut off cannot be flushed
            self._process.stdin.close()

    def cause_of_death(self) -> str:
        """For a child that has ended before its work was done."""
        try:
            status = self._process.wait(_DYING_SECONDS)
        except subprocess.TimeoutExpired:
            return "its process sent an answer that could not be read"
        if status < 0:
            return f"its process was killed by signal {-status}, as happens when memory runs out"
        return f"its process ended without an answer, with status {status}"

    def _pass_on(self, listen: Send) -> None:
        assert self._process.stdout
        try:
            with self._process.stdout as stream:
                for line in stream:
                    if line == _FIRST_LINE:
                        break
                while (packet := _read(stream)) is not None:
                    listen(pickle.loads(packet))
        finally:
            listen(None)


def serve_parent() -> None:
    """All that a child does."""
    orders = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever else prints is no message
    answers.write(b"\n" + _FIRST_LINE)
    packets: SimpleQueue[bytes] = SimpleQueue()
    writing = threading.Lock()

    def end_with_the_parent() -> None:
        while (packet := _read(orders)) is not None:
            packets.put(packet)
        os._exit(1)

    def receive() -> Any:
        return pickle.loads(packets.get())

    def send(message: object) -> None:
        with writing, suppress(BrokenPipeError):  # the parent is gone, and so are we
            _write(answers, message)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    receive()(receive, send)


def _write(stream: IO[bytes], message: object) -> None:
    """As a packet of bytes, so that the other end can take it before it imports what is in it."""
    pickle.dump(pickle.dumps(message), stream)
    stream.flush()


def _read(stream: IO[bytes]) -> bytes | None:
    """None once the other end has closed."""
    try:
        packet: bytes = pickle.load(stream)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
    return packet
