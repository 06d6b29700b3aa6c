"""HiGHS in a process of its own, which can be stopped at any time."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import IO

import numpy as np

from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import highs
from mulsrs.solver.mip.highs import HighsError, Result, Task

_POLL_SECONDS = 0.02
# How long a process that has closed its output gets to end by itself, and so show its status.
_DYING_SECONDS = 2.0


def solve_in_process(task: Task, budget: Budget) -> Result:
    """The best result by the time that HiGHS ends or the budget is spent."""
    with tempfile.TemporaryFile() as messages, _started(messages) as process:
        listener = _Listener(process, task)
        listener.start()
        try:
            while listener.is_alive() and not budget.is_spent and budget.report(0.0):
                listener.join(_POLL_SECONDS)
            if not listener.is_alive() and not listener.has_heard_all:
                raise HighsError(_cause_of_death(process, messages))
        finally:
            process.kill()
            listener.join()
            with suppress(OSError):  # a task that was cut off cannot be flushed
                listener.tasks.close()
    return listener.best


def _started(messages: IO[bytes]) -> "subprocess.Popen[bytes]":
    # It can import whatever we can, even from folders that were added to sys.path as we ran.
    folders = [os.path.abspath(folder) for folder in sys.path]
    try:
        return subprocess.Popen(
            [sys.executable or "", "-P", highs.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
            start_new_session=True,  # Ctrl-C is ours to handle
        )
    except OSError as error:
        raise HighsError(f"its process could not start ({error})") from None


def _cause_of_death(process: "subprocess.Popen[bytes]", messages: IO[bytes]) -> str:
    try:
        status = process.wait(_DYING_SECONDS)
    except subprocess.TimeoutExpired:
        return "its process sent an answer that could not be read"
    if status < 0:
        return f"its process was killed by signal {-status}, as happens when memory runs out"
    messages.seek(0)
    lines = messages.read().decode(errors="replace").strip().splitlines()
    last_words = f" ({lines[-1]})" if lines else ""
    return f"its process ended without an answer, with status {status}{last_words}"


class _Listener(threading.Thread):
    """Sends the task, and keeps the best that comes back."""

    def __init__(self, process: "subprocess.Popen[bytes]", task: Task) -> None:
        super().__init__(daemon=True)
        assert process.stdin
        assert process.stdout
        self.tasks = process.stdin
        self._results = process.stdout
        self._task = task
        self.best: Result = (None, -np.inf, None)
        self.has_heard_all = False

    def run(self) -> None:
        # A broken stream leaves `has_heard_all` false, which the caller reports.
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            pickle.dump(self._task, self.tasks)
            self.tasks.flush()
            for line in self._results:
                if line == highs.FIRST_LINE:
                    break
            while not self.has_heard_all:
                result, is_last = pickle.load(self._results)
                self._keep(result)
                self.has_heard_all = is_last

    def _keep(self, result: Result) -> None:
        values, bound, duals = result
        best_values, best_bound, _ = self.best
        if values is None:
            values = best_values
        self.best = (values, max(bound, best_bound), duals)
