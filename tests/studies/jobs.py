"""A job for testing how runs are made, whose runs misbehave on request."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from mulsrs.errors import InfeasibleError
from mulsrs.studies.runs import Outcome, conduct


@dataclass(frozen=True)
class Squares:
    count: int
    diary: Path
    """Gets a line for each attempt."""
    mishaps: dict[int, str] = field(default_factory=dict)

    def __len__(self):
        return self.count

    def identity(self):
        return {"kind": "squares", "count": self.count}

    def attempts(self):
        return sorted(map(int, self.diary.read_text().split()))

    def run(self, number, threads):
        with self.diary.open("a") as diary:
            diary.write(f"{number}\n")
        match self.mishaps.get(number):
            case "infeasible":
                raise InfeasibleError("it does not fit")
            case "bug":
                raise ZeroDivisionError("oops")
            case "interrupt":
                raise KeyboardInterrupt
            case "die":
                os._exit(1)
            case "die once" if self.attempts().count(number) == 1:
                os._exit(1)
        return Outcome(
            {
                "square": number**2,
                "threads": [threads, pl.thread_pool_size()],
                "process": os.getpid(),
            }
        )


def conducted(job, **options):
    def write_table(done, folder):
        (folder / "table.txt").write_text(" ".join(map(str, sorted(done))))

    defaults = {"out": None, "workers": None, "threads": 1, "scheduler": None, "progress": None}
    return conduct(job, write_table=write_table, **defaults | options)
