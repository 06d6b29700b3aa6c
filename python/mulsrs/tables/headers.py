"""Finding a grid's header, and which of its cells stands for which column."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from mulsrs.errors import Fault
from mulsrs.tables.columns import Column, fold
from mulsrs.tables.grid import Grid
from mulsrs.tables.hints import did_you_mean, listed, quoted

_BRACKETS = re.compile(r"(.*?)(?:[(\[【](.*)[)\]】]|\s*/\s*(\w+)|\s+in\s+(\w+))\W*")
_OTHER_SCALE = re.compile(
    r"thousand|million|000|10\^|%|[万千百亿年月周]|year|annu|month|week|hour|^(k|mn|mio|tsd)\b|/(a|h|yr)$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    """A column as one grid has it."""

    column: Column
    position: int
    typed: str
    unit: str

    @property
    def factor(self) -> float:
        return self.column.units.get(fold(self.unit), 1.0)


@dataclass
class Header:
    """The columns that were found, and where the data start."""

    index: int  # of the header among the grid's rows
    start: int  # of the first data row
    cells: list[str]
    headings: dict[str, Heading] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def count_known(cells: Iterable[str], columns: Sequence[Column]) -> int:
    """How many of the columns a row names."""
    names = {name for cell in cells if cell[:1] not in "0123456789" for name, _ in _readings(cell)}
    return sum(not names.isdisjoint(column.spellings) for column in columns) if names else 0


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """The first row that names the most columns, with what is wrong with it."""
    # Where a header takes two rows, the lower has gaps under the cells that span both.
    rows = grid.head[:1] + [
        [
            cell or (over if count_known([over], columns) else "")
            for over, cell in zip(above, row, strict=True)
        ]
        for above, row in zip(grid.head, grid.head[1:], strict=False)
    ]
    if not rows:
        return Header(
            0, 0, [], faults=[Fault("is empty", f"Give it {_expected(columns)}.", grid.file)]
        )
    index = max(range(len(rows)), key=lambda at: count_known(rows[at], columns))
    header = Header(index, index + 1, rows[index])
    for column in columns:
        _match(header, column, grid)
    _take_units(header, grid)
    _report_missing(header, columns, grid)
    return header


def other_scale(unit: str) -> bool:
    """Whether a unit speaks of multiples, or of another period than a day."""
    return bool(_OTHER_SCALE.search(unit))


@lru_cache(maxsize=4096)
def _readings(cell: str) -> tuple[tuple[str, str], ...]:
    """The (name, unit) that a header may mean: all of it, or the part before its unit."""
    split = _BRACKETS.fullmatch(unicodedata.normalize("NFKC", cell[:200]).strip())
    whole = (fold(cell[:200]), "")
    return (
        (whole, (fold(split[1]), (split[2] or split[3] or split[4] or "").strip()))
        if split
        else (whole,)
    )


def _match(header: Header, column: Column, grid: Grid) -> None:
    """Finds a column by its own name, or else by a synonym; but never picks among equals."""
    found: dict[bool, list[Heading]] = {True: [], False: []}
    for position, cell in enumerate(header.cells):
        # The reading with a unit comes first, or "x (m)" could pass as some column "xm".
        name, unit = next(
            (read for read in reversed(_readings(cell)) if read[0] in column.spellings), (None, "")
        )
        if name:
            found[name == column.spellings[0]].append(Heading(column, position, cell, unit))
    best = found[True] or found[False]
    if len(best) > 1 and column.name != "name":
        problem = (
            f"{listed([heading.typed for heading in best])} could each be the column {column.name}"
        )
        remedy = f"Call one of them {column.name}, and give the others other names."
        header.faults.append(Fault(problem, remedy, grid.file, grid.cells["row"][header.index]))
    if best:
        header.headings[column.name] = best[0]


def _take_units(header: Header, grid: Grid) -> None:
    """Takes in a row of units under the header, and refuses units that would change the numbers."""
    below = grid.head[header.start] if header.start < len(grid.head) else []
    numeric = [heading for heading in header.headings.values() if heading.column.numeric]
    units = [below[heading.position] for heading in numeric if below and below[heading.position]]
    keys = [
        below[heading.position]
        for heading in header.headings.values()
        if below and heading.column.kind == "id"
    ]
    no_ids = all(re.fullmatch(r"|-+|[(\[].*[)\]]", key) for key in keys)
    if (
        keys
        and no_ids
        and not any(re.fullmatch(r"[\d\W]*\d[\d\W]*", unit) for unit in units)
        and (units or any(keys))
    ):
        header.start += 1
        for heading in numeric:
            unit = heading.unit or below[heading.position].strip("()[] ")
            header.headings[heading.column.name] = Heading(
                heading.column, heading.position, heading.typed, unit
            )
    for heading in (header.headings[old.column.name] for old in numeric):
        if fold(heading.unit) not in heading.column.units and other_scale(heading.unit):
            problem = f"the unit {quoted(heading.unit)} is not the one that {heading.column.name} is counted in"
            remedy = "Convert the numbers to plain units (volumes and costs are per day), and remove the unit."
            header.faults.append(
                Fault(problem, remedy, grid.file, grid.cells["row"][header.index], heading.typed)
            )


def _report_missing(header: Header, columns: Sequence[Column], grid: Grid) -> None:
    row = grid.cells["row"][header.index]
    used = {heading.position for heading in header.headings.values()}
    spare = {fold(cell): cell for at, cell in enumerate(header.cells) if cell and at not in used}
    if not header.headings:
        problem = (
            f"has no header that names its columns (this row has {listed(list(spare.values()))})"
        )
        header.faults.append(Fault(problem, f"Start it with {_expected(columns)}.", grid.file, row))
        return
    for column in (column for column in columns if column.name not in header.headings):
        own = column.spellings[0]
        if column.required:
            remedy = f"{did_you_mean(column.name, spare.values())}Add it, or rename one of {listed(header.cells, 12)}."
            header.faults.append(Fault(f"has no column {column.name}", remedy, grid.file, row))
        elif column.name != "name":
            alike = get_close_matches(own, spare, n=1, cutoff=0.8) or [
                name for name in spare if own in name or (len(name) > 3 and name in own)
            ]
            if alike and (len(own) > 3 or own == "km"):
                remedy = f"If it is meant as {column.name}, rename it so."
                header.warnings.append(
                    Fault("this column is ignored", remedy, grid.file, row, spare[alike[0]])
                )


def _expected(columns: Sequence[Column]) -> str:
    names = [column.name for column in columns if column.required] or [
        column.name for column in columns
    ]
    return f"a row of column names, among them {', '.join(names)}"
