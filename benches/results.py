"""The figures that the benches have saved. `python -m benches.results` prints them as a Markdown table."""

import json
import math
import sys
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

from mulsrs.files import write_text

ROOT = Path(__file__).resolve().parents[1]
MEASURED, SMOKE = ROOT / ".benchmarks" / "figures.json", ROOT / ".benchmarks" / "smoke.json"


@dataclass(frozen=True)
class Row:
    """What one solver did with one piece of work. `at_most` and `at_least` are targets for the figures so named."""

    work: str
    solver: str
    figures: dict[str, float]
    at_most: dict[str, float] = field(default_factory=dict)
    at_least: dict[str, float] = field(default_factory=dict)
    details: dict = field(default_factory=dict)
    """Saved but not printed: the single runs, and the curves of cost against time."""
    measured: str = field(default_factory=lambda: datetime.now().isoformat(" ", "seconds"))

    def cells(self) -> list[str]:
        figures = ", ".join(_stated(name, value) for name, value in self.figures.items())
        targets = [
            (name, "≤", limit, self.figures[name] <= limit) for name, limit in self.at_most.items()
        ]
        targets += [
            (name, "≥", limit, self.figures[name] >= limit) for name, limit in self.at_least.items()
        ]
        verdicts = (
            f"{_stated(name, limit, f'{sign} ')} {'met' if met else 'MISSED'}"
            for name, sign, limit, met in targets
        )
        return [self.work, self.solver, figures, ", ".join(verdicts)]


def _stated(name: str, value: float, sign: str = "") -> str:
    """A unit ends a figure's name, in brackets: 'gap [%]' at 0.5 is stated as 'gap 0.5%'."""
    label, _, unit = name.removesuffix("]").partition(" [")
    if not math.isfinite(value):
        return f"{label} none"
    # Adding 0.0 turns a rounded -0.0 into 0.0.
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4) + 0.0:.3g}"
    return f"{label} {sign}{number}{unit if unit in ('%', '×', '') else ' ' + unit}"


def read(path: Path) -> list[Row]:
    return [Row(**row) for row in json.loads(path.read_text("utf-8"))] if path.exists() else []


def save(row: Row, path: Path) -> None:
    """In place of the last figures for the same work and solver, so that partial runs add up."""
    rows = {(each.work, each.solver): asdict(each) for each in [*read(path), row]}
    write_text(path, json.dumps(list(rows.values()), indent=1, ensure_ascii=False))


def table(rows: list[Row]) -> str:
    works = [row.work for row in rows]
    lines = [["work", "solver", "figures", "target"], ["---"] * 4]
    lines += [row.cells() for row in sorted(rows, key=lambda row: works.index(row.work))]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


if __name__ == "__main__":
    print(table(read(Path(sys.argv[1]) if sys.argv[1:] else MEASURED)))
