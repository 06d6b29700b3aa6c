"""Finding a grid's header, and which of its cells stands for which column."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

from mulsrs.errors import Fault
from mulsrs.tables.columns import Column, fold
from mulsrs.tables.grids.grid import Grid, tidy
from mulsrs.tables.hints import did_you_mean, listed, quoted
from mulsrs.tables.units import other_scale, stated_scale

_NAME_AND_UNIT = re.compile(r"(.*?)(?:[(\[【](.*)[)\]】]|\s*/\s*(\w+)|\s+in\s+(\w+))\W*")
_NO_ID = re.compile(r"|-+|[(\[].*[)\]]")
_NUMBER = re.compile(r"[\d\W]*\d[\d\W]*")
_LONGEST_HEADER = 200
_MOST_HEADERS_LISTED = 12
_LAST_ROWS = 10  # among which a note on the unit is looked for
_LEAST_LIKENESS = 0.8
_SHORT_NAME = 3  # letters: too few to suggest one name by another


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

    @property
    def knows_unit(self) -> bool:
        return fold(self.unit) in self.column.units


@dataclass
class Header:
    """The columns that were found, and where the data start."""

    index: int  # of the header among the grid's rows
    start: int  # of the first data row
    cells: list[str]
    headings: dict[str, Heading] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def numeric(self) -> list[Heading]:
        return [heading for heading in self.headings.values() if heading.column.numeric]


def count_known(cells: Iterable[str], columns: Sequence[Column]) -> int:
    """How many of the columns a row names."""
    words = (cell for cell in cells if cell[:1] not in "0123456789")
    names = {name for cell in words for name, _ in _readings(cell)}
    if not names:
        return 0
    return sum(not names.isdisjoint(column.spellings) for column in columns)


def find_header(grid: Grid, columns: Sequence[Column]) -> Header:
    """The first row that names the most columns, with what is wrong with it."""
    if not grid.head:
        fault = Fault("is empty", f"Give it {_expected(columns)}.", grid.file)
        return Header(0, 0, [], faults=[fault])
    rows = header_rows(grid, columns)
    index = max(range(len(rows)), key=lambda at: count_known(rows[at], columns))
    header = Header(index, index + 1, rows[index])
    for column in columns:
        _match(header, column, grid)
    _take_units(header, grid)
    _report_missing(header, columns, grid)
    return header


def header_at(
    grid: Grid, index: int, cells: list[str], columns: Iterable[tuple[int, Column]]
) -> Header:
    """The header in that row, for columns whose positions were chosen elsewhere."""
    header = Header(index, index + 1, cells)
    for position, column in columns:
        typed = cells[position]
        header.headings[column.name] = Heading(column, position, typed, _unit_of(typed, column))
    _take_units(header, grid)
    return header


def header_rows(grid: Grid, columns: Sequence[Column]) -> list[list[str]]:
    """Each of the grid's first rows, as it would read if it were the header."""
    return [
        *grid.head[:1],
        *(_filled_in(row, above, columns) for above, row in pairwise(grid.head)),
    ]


def header_names(cell: str) -> set[str]:
    """A header folded, with its unit and without."""
    return {name for name, _ in _readings(cell) if name}


def _unit_of(cell: str, column: Column) -> str:
    """That in brackets, or else a last word that is one of the column's, as in length_m."""
    _, unit = _readings(cell)[0]
    *words, last = re.split(r"[_ ]", cell)
    return unit or (last if words and fold(last) in column.units else "")


def _take_units(header: Header, grid: Grid) -> None:
    _take_row_of_units(header, grid)
    _refuse_other_scales(header, grid)
    _take_stated_scale(header, grid)


def _filled_in(row: list[str], above: list[str], columns: Sequence[Column]) -> list[str]:
    """Where a header takes two rows, the lower has gaps under the cells that span both."""
    return [
        over if not cell and count_known([over], columns) else cell
        for over, cell in zip(above, row, strict=True)
    ]


@lru_cache(maxsize=4096)
def _readings(cell: str) -> tuple[tuple[str, str], ...]:
    """The (name, unit) that a header may mean: the part before its unit, or all of it.

    The reading with a unit comes first, or "x (m)" could pass as some column "xm".
    """
    cell = cell[:_LONGEST_HEADER]
    whole = (fold(cell), "")
    split = _NAME_AND_UNIT.fullmatch(unicodedata.normalize("NFKC", cell).strip())
    if not split:
        return (whole,)
    name, *units = split.groups("")
    return (fold(name), "".join(units).strip()), whole


def _match(header: Header, column: Column, grid: Grid) -> None:
    """Finds a column by its own name, or else by a synonym; but never picks among equals."""
    by_name: list[Heading] = []
    by_synonym: list[Heading] = []
    for position, cell in enumerate(header.cells):
        for name, unit in _readings(cell):
            if name and name in column.spellings:
                found = by_name if name == column.spellings[0] else by_synonym
                found.append(Heading(column, position, cell, unit))
                break
    best = by_name or by_synonym
    if len(best) > 1 and column.name != "name":
        typed = listed([heading.typed for heading in best])
        problem = f"{typed} could each be the column {column.name}"
        remedy = f"Call one of them {column.name}, and give the others other names."
        header.faults.append(Fault(problem, remedy, grid.file, grid.row_number(header.index)))
    if best:
        header.headings[column.name] = best[0]


def _take_row_of_units(header: Header, grid: Grid) -> None:
    """The row under the header holds units if it has neither ids nor numbers."""
    if header.start >= len(grid.head):
        return
    below = grid.head[header.start]
    units = [below[heading.position] for heading in header.numeric() if below[heading.position]]
    ids = [below[each.position] for each in header.headings.values() if each.column.kind == "id"]
    if not all(map(_NO_ID.fullmatch, ids or below)) or any(map(_NUMBER.fullmatch, units)):
        return
    if units or any(ids):
        header.start += 1
        for heading in header.numeric():
            unit = heading.unit or below[heading.position].strip("()[] ")
            header.headings[heading.column.name] = replace(heading, unit=unit)


def _refuse_other_scales(header: Header, grid: Grid) -> None:
    for heading in header.numeric():
        if not heading.knows_unit and other_scale(heading.unit):
            header.faults.append(_wrong_unit(heading, grid, grid.row_number(header.index)))


def _take_stated_scale(header: Header, grid: Grid) -> None:
    """A scale in a title or a closing note holds for each count that has no unit of its own."""
    counts = [each for each in header.numeric() if each.column.kind == "count" and not each.unit]
    stated = _scale_around(header, grid) if counts else None
    if stated is None:
        return
    row, unit = stated
    for heading in (replace(plain, unit=unit) for plain in counts):
        if not heading.knows_unit:
            header.faults.append(_wrong_unit(heading, grid, row))
            continue
        header.headings[heading.column.name] = heading
        problem = f"the unit {quoted(unit)} multiplies the column by {heading.factor:,.0f}"
        remedy = "If it is not this column's unit, remove it."
        header.warnings.append(Fault(problem, remedy, grid.file, row, heading.typed))


def _scale_around(header: Header, grid: Grid) -> tuple[int, str] | None:
    """The row that states a scale, and that scale."""
    titles = [(grid.row_number(index), grid.head[index]) for index in range(header.index)]
    if titles and _heads_columns(titles[-1][1], header):
        titles.pop()
    notes = []
    for row, *cells in grid.cells.slice(header.start).tail(_LAST_ROWS).iter_rows():
        filled = [tidy(cell) for cell in cells if cell]
        if len(filled) == 1:
            notes.append((row, filled))
    for row, cells in [*titles, *notes]:
        if unit := stated_scale(cells):
            return row, unit
    return None


def _heads_columns(above: list[str], header: Header) -> bool:
    """Whether the row above the header is its upper half, with units only of other columns."""
    counts = [each for each in header.numeric() if each.column.kind == "count"]
    is_over_a_count = any(stated_scale([above[heading.position]]) for heading in counts)
    return sum(map(bool, above)) > 2 and not is_over_a_count


def _wrong_unit(heading: Heading, grid: Grid, row: int) -> Fault:
    name = heading.column.name
    problem = f"the unit {quoted(heading.unit)} is not the one that {name} is counted in"
    remedy = (
        "Convert the numbers to plain units (volumes and costs are per day), and remove the unit."
    )
    return Fault(problem, remedy, grid.file, row, heading.typed)


def _report_missing(header: Header, columns: Sequence[Column], grid: Grid) -> None:
    row = grid.row_number(header.index)
    used = {heading.position for heading in header.headings.values()}
    spare = {fold(cell): cell for at, cell in enumerate(header.cells) if cell and at not in used}
    if not header.headings:
        problem = f"has no header that names its columns (this row has {listed([*spare.values()])})"
        header.faults.append(Fault(problem, f"Start it with {_expected(columns)}.", grid.file, row))
        return
    for column in columns:
        if column.name in header.headings:
            continue
        if column.required:
            hint = did_you_mean(column.name, spare.values())
            remedy = f"{hint}Add it, or rename one of {listed(header.cells, _MOST_HEADERS_LISTED)}."
            header.faults.append(Fault(f"has no column {column.name}", remedy, grid.file, row))
        elif alike := _most_alike(column, spare):
            remedy = f"If it is meant as {column.name}, rename it so."
            ignored = Fault("this column is ignored", remedy, grid.file, row, spare.pop(alike))
            header.warnings.append(ignored)


def _most_alike(column: Column, spare: dict[str, str]) -> str | None:
    """The unused header, folded, that may be meant as an optional column."""
    own = column.spellings[0]
    if own in ("name", "source") or (len(own) <= _SHORT_NAME and own != "km"):
        return None
    close = get_close_matches(own, spare, n=1, cutoff=_LEAST_LIKENESS)
    parts = [name for name in spare if own in name]
    if "_per_" not in column.name:  # "parcels" is no likely name for the parcels per door
        parts += [name for name in spare if len(name) > _SHORT_NAME and name in own]
    return next(iter([*close, *parts]), None)


def _expected(columns: Sequence[Column]) -> str:
    named = [column for column in columns if column.required] or columns
    return f"a row of column names, among them {', '.join(column.name for column in named)}"
