"""Keeping a run safe from what happens at the terminal: closed pipes, odd letters and Ctrl-C."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO


def harden_streams() -> None:
    """Neither a reader that has left nor a letter that the terminal lacks may cost a run."""
    sys.stdout = _outliving_its_reader(sys.stdout)
    sys.stderr = _outliving_its_reader(sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


class _Pipe(io.FileIO):
    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except BrokenPipeError:
            # The reader has all that it wants, as with `| head -1`.
            return memoryview(content).nbytes


def _outliving_its_reader(stream: TextIO) -> TextIO:
    is_original = stream in (sys.__stdout__, sys.__stderr__)
    if not is_original or not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        return stream
    stream.flush()
    pipe = _Pipe(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(pipe), stream.encoding, line_buffering=True)


@contextmanager
def holding_back_ctrl_c() -> Iterator[None]:
    """Lets the block end before Ctrl-C acts. A library stopped as it loads may crash or panic."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    presses = []
    signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses:
        raise KeyboardInterrupt


def came_of_ctrl_c(error: BaseException | None) -> bool:
    """An extension module that is interrupted as it loads reports an ImportError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
