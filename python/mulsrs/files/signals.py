"""Ctrl-C, SIGTERM and a closed terminal, as they reach a process that is writing files."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import FrameType

_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class _Terminated(SystemExit):
    def __init__(self, number: int) -> None:
        super().__init__(128 + number)  # as a shell reports it
        self.number = number


def _unwind(number: int, _: FrameType | None) -> None:
    raise _Terminated(number)


@contextmanager
def tidying_before_termination() -> Iterator[None]:
    """Lets the block's `finally` clauses run before a signal ends the process."""
    numbers = _handled_by([signal.SIG_DFL], _TERMINATIONS)
    try:
        with _handling(numbers, _unwind):
            yield
    except _Terminated as termination:
        if termination.number in numbers:
            signal.raise_signal(termination.number)
        raise


@contextmanager
def holding_back_stops() -> Iterator[list[int]]:
    """A signal that would stop the block acts only at its end. Yields those that have come."""
    stoppers = [signal.default_int_handler, signal.SIG_DFL, _unwind]
    numbers = _handled_by(stoppers, [signal.SIGINT, *_TERMINATIONS])
    received: list[int] = []
    try:
        with _handling(numbers, lambda number, _: received.append(number)):
            yield received
    finally:
        if received:
            signal.raise_signal(received[-1])


def _handled_by(handlers: list[object], numbers: Iterable[int]) -> list[int]:
    """A program's own handler is left alone. Only the main thread is ever sent a signal."""
    if threading.current_thread() is not threading.main_thread():
        return []
    return [number for number in numbers if signal.getsignal(number) in handlers]


@contextmanager
def _handling(
    numbers: list[int], handler: Callable[[int, FrameType | None], None]
) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
