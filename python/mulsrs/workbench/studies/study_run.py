"""Starting, watching and stopping a study's process."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from mulsrs.processes import Child, Receive, Send
from mulsrs.workbench.failures import failure_message
from mulsrs.workbench.studies.kinds import STUDIES, Request
from mulsrs.workbench.variants import Variant, plan_in


@dataclass(frozen=True)
class StudyStatus:
    phase: Literal["running", "done", "failed", "stopped"] = "running"
    stage: str = "starting"
    share: float = 0.0
    fault: str = ""


def report_of(variant: Variant, kind: str) -> Path:
    return variant.folder / kind / STUDIES[kind].page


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
        self._has_child = threading.Event()
        self._child = Child(_make_study, self._hear)
        self._child.send((variant.folder, kind, dict(values), threads))
        self._has_child.set()

    @property
    def is_running(self) -> bool:
        return self.status.phase == "running"

    def stop(self) -> None:
        """Ends the process, and those that it has started."""
        self._is_stopped = True
        self._child.kill()

    def _hear(self, status: StudyStatus | None) -> None:
        self._has_child.wait()
        if status is None and self.is_running:
            if self._is_stopped:
                status = StudyStatus("stopped")
            else:
                status = StudyStatus("failed", fault=f"It failed: {self._child.cause_of_death()}.")
        if status is None:
            return
        if status.phase != "running":
            self._child.kill()  # so that none outlives its study
        self.status = status
        self._on_change()


def _make_study(receive: Receive, send: Send) -> None:
    folder, kind, values, threads = receive()

    def progress(stage: str, share: float) -> None:
        send(StudyStatus("running", stage, share))

    try:
        STUDIES[kind].make(Request(plan_in(folder), values, folder / kind, threads, progress))
        send(StudyStatus("done"))
    except Exception as error:
        send(StudyStatus("failed", fault=failure_message(error)))
