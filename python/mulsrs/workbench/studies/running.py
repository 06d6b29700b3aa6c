"""Starting, watching and stopping a study's process."""

import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from mulsrs.workbench.variants import Variant

_WORKER = "mulsrs.workbench.studies.worker"


@dataclass(frozen=True)
class StudyStatus:
    phase: Literal["running", "done", "failed", "stopped"] = "running"
    stage: str = "starting"
    share: float = 0.0
    fault: str = ""


def report_of(variant: Variant, kind: str) -> Path:
    return variant.folder / kind / "report.html"


class StudyRun:
    """A process, unlike a thread, can be stopped at any point, and cannot take the server down."""

    def __init__(
        self,
        variant: Variant,
        kind: str,
        values: Mapping[str, str],
        threads: int | None,
        on_change: Callable[[], None],
    ) -> None:
        self.status = StudyStatus()
        self._on_change = on_change
        self._is_stopped = False
        order = {"folder": str(variant.folder), "kind": kind, "values": values, "threads": threads}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", _WORKER, json.dumps(order)],
            stdin=subprocess.PIPE,  # the worker ends when this closes, as when the server is killed
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @property
    def is_running(self) -> bool:
        return self.status.phase == "running"

    def stop(self) -> None:
        """Ends the process, and those that it has started."""
        self._is_stopped = True
        if self._process.poll() is None:
            with suppress(ProcessLookupError):
                if sys.platform == "win32":
                    self._process.kill()
                else:
                    os.killpg(self._process.pid, signal.SIGKILL)
        self._watcher.join()

    def _watch(self) -> None:
        last = StudyStatus()
        with self._process as process:
            for line in process.stdout or ():
                last = StudyStatus(**json.loads(line))
                if last.phase != "running":
                    process.wait()
                    break
                self._report(last)
        if last.phase != "running":
            self._report(last)
        elif self._is_stopped:
            self._report(StudyStatus("stopped"))
        else:
            fault = f"It ended with status {process.returncode}, perhaps for lack of memory."
            self._report(StudyStatus("failed", fault=fault))

    def _report(self, status: StudyStatus) -> None:
        self.status = status
        self._on_change()
