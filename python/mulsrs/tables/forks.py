"""A guard against a hang: polars waits for ever on threads that a fork did not copy."""

import os
import re
import time
from contextlib import suppress
from pathlib import Path

import polars as pl

from mulsrs.errors import Fault, InputError

_PROCESS = Path("/proc/self")
_FLAGS_FIELD = 6  # of /proc/self/stat, counted after the program's name
_FORKED_WITHOUT_EXEC = 0x40  # Linux's PF_FORKNOEXEC
_NAMING_SECONDS = 5.0  # a new thread takes its name only when it first runs
_POLL_SECONDS = 0.002

_pool_owner: int | None = None  # the process in which polars's threads are known to run


def refuse_forked() -> None:
    """Raises an InputError in a process that was forked after its parent had used polars."""
    global _pool_owner
    if _pool_owner == os.getpid():
        return
    pl.thread_pool_size()  # starts the threads, unless polars believes that they run already
    if _pool_owner is not None or (_is_forked() and not _has_polars_threads()):
        problem = "This process was forked after its parent had used polars, so it would hang"
        remedy = (
            "Start workers with multiprocessing.get_context('spawn'), as in "
            "ProcessPoolExecutor(mp_context=...), or use mulsrs.sweep(..., workers=N)."
        )
        raise InputError(Fault(problem, remedy))
    _pool_owner = os.getpid()


def _is_forked() -> bool:
    """Only Linux tells. Elsewhere, only a fork after an earlier check is noticed."""
    try:
        fields = (_PROCESS / "stat").read_bytes().rpartition(b")")[2].split()
    except OSError:
        return False
    return bool(int(fields[_FLAGS_FIELD]) & _FORKED_WITHOUT_EXEC)


def _has_polars_threads() -> bool:
    deadline = time.monotonic() + _NAMING_SECONDS
    while True:
        names = _thread_names()
        if any(re.match(rb"polars-\d", name) for name in names):
            return True
        if len(names) == 1 or time.monotonic() > deadline:
            return False
        time.sleep(_POLL_SECONDS)


def _thread_names() -> list[bytes]:
    names = []
    for thread in (_PROCESS / "task").iterdir():
        with suppress(OSError):  # it has just ended
            names.append((thread / "comm").read_bytes())
    return names
