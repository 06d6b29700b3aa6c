"""The figures that the benches have saved. `python -m benches.results` prints them in Markdown."""

import json
import math
import sys
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from mulsrs.files import write_text

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / ".benchmarks"
MEASURED = SCRATCH / "figures.json"
SMOKE = SCRATCH / "smoke.json"

_HEADINGS = ["work", "solver", "figures", "target"]


@dataclass(frozen=True)
class Row:
    """What one solver did with one piece of work.

    A figure's name ends with its unit, as in "gap [%]". `at_most` and `at_least` are targets for
    the figures so named. An infinite figure is one that the solver did not give.
    """

    work: str
    solver: str
    figures: dict[str, float]
    at_most: dict[str, float] = field(default_factory=dict)
    at_least: dict[str, float] = field(default_factory=dict)
    details: dict = field(default_factory=dict)
    """Saved but not printed: the single runs, and the curves of cost against time."""
    bench: str = ""
    """The name of the test function that measured it."""
    measured: str = field(default_factory=lambda: datetime.now().isoformat(" ", "seconds"))

    def cells(self) -> list[str]:
        figures = [_stated(name, value) for name, value in self.figures.items()]
        ceilings = [
            _verdict(_stated(name, limit, "≤ "), self.figures[name] <= limit)
            for name, limit in self.at_most.items()
        ]
        floors = [
            _verdict(_stated(name, limit, "≥ "), self.figures[name] >= limit)
            for name, limit in self.at_least.items()
        ]
        return [self.work, self.solver, ", ".join(figures), ", ".join(ceilings + floors)]


def per_cent_above(cost: float, reference: float) -> float:
    return 100 * (cost / reference - 1)


def _verdict(target: str, is_met: bool) -> str:
    return f"{target} met" if is_met else f"{target} MISSED"


def _stated(name: str, value: float, sign: str = "") -> str:
    """'gap [%]' at 0.5 is stated as 'gap 0.5%'."""
    label, _, unit = name.removesuffix("]").partition(" [")
    if not math.isfinite(value):
        return f"{label} none"
    space = "" if unit in ("%", "×", "") else " "
    return f"{label} {sign}{number_text(value)}{space}{unit}"


def number_text(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4):z.3g}"


def read(path: Path) -> list[Row]:
    if not path.exists():
        return []
    return [Row(**row) for row in json.loads(path.read_text("utf-8"))]


def save(row: Row, path: Path) -> None:
    """In place of the last figures for the same work and solver, so that partial runs add up."""
    rows = {(each.work, each.solver): asdict(each) for each in [*read(path), row]}
    write_text(path, json.dumps(list(rows.values()), indent=1, ensure_ascii=False))


def table(rows: list[Row]) -> str:
    """The rows of one piece of work stand together."""
    works = [row.work for row in rows]
    grouped = sorted(rows, key=lambda row: works.index(row.work))
    lines = [_HEADINGS, ["---"] * len(_HEADINGS), *(row.cells() for row in grouped)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


if __name__ == "__main__":
    print(table(read(Path(sys.argv[1]) if sys.argv[1:] else MEASURED)))
