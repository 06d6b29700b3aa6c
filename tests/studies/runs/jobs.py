"""A job for testing how runs are made, whose runs misbehave on request."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from mulsrs.errors import InfeasibleError
from mulsrs.studies.runs import Outcome, Workforce, conduct


@dataclass(frozen=True)
class Squares:
    count: int
    diary: Path
    """Gets a line for each attempt."""
    mishaps: dict[int, str] = field(default_factory=dict)
    leaders: dict[int, int] = field(default_factory=dict)

    def __len__(self):
        return self.count

    def identity(self):
        return {"kind": "squares", "count": self.count}

    def starts(self):
        return self.leaders

    def attempts(self):
        return sorted(map(int, self.diary.read_text().split()))

    def run(self, task, threads):
        with self.diary.open("a") as diary:
            diary.write(f"{task.number}\n")
        match self.mishaps.get(task.number):
            case "infeasible":
                raise InfeasibleError("it does not fit")
            case "bug":
                raise ZeroDivisionError("oops")
            case "interrupt":
                raise KeyboardInterrupt
            case "die":
                os._exit(1)
            case "die once" if self.attempts().count(task.number) == 1:
                os._exit(1)
        figures = {
            "square": task.number**2,
            "start": task.start_json and json.loads(task.start_json),
            "threads": [threads, os.environ.get("POLARS_MAX_THREADS")],
            "process": os.getpid(),
        }
        return Outcome(figures, plan_json=json.dumps(f"plan {task.number}"))


def conducted(job, out=None, progress=None, threads=1, scheduler=None):
    def update(done, folder):
        (folder / "table.txt").write_text(" ".join(map(str, sorted(done))))

    workforce = Workforce(threads=threads, scheduler=scheduler)
    return conduct(job, workforce, out=out, update=update, progress=progress)
