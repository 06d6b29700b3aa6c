"""The table of terminals: the kind of each, and where it stands."""

import polars as pl

from mulsrs.case.candidates import SECTION_OF_KIND
from mulsrs.case.reader.places import check_own_coordinates
from mulsrs.case.reader.validation import read_choices, read_flags
from mulsrs.tables import InputTable, Row, quoted


def check_terminals(tables: dict[str, InputTable]) -> None:
    """Leaves the columns station, customer and kind there, and by_truck as true or false."""
    terminals = tables.get("terminals")
    if terminals is None:
        return
    if terminals.frame.is_empty() and not terminals.faults:
        remedy = "Every station and customer is a candidate instead."
        terminals.warnings.append(terminals.fault("has no terminals", remedy))
    absent = {"station", "customer", "kind", "by_truck"} - set(terminals.frame.columns)
    terminals.frame = terminals.frame.with_columns(
        pl.Series(name, dtype=pl.String).clear(terminals.frame.height) for name in absent
    )
    read_choices(terminals, "kind", tuple(SECTION_OF_KIND), "is no kind of terminal")
    terminals.frame = terminals.frame.with_columns(pl.col("kind").fill_null("rounds"))
    read_flags(terminals, "by_truck", "Write false where no truck may go, or leave it empty.")
    _check_one_place(terminals)
    is_on_its_own = pl.col("station").is_null() & pl.col("customer").is_null()
    if "stations" in tables:
        check_own_coordinates(terminals, is_on_its_own, tables["stations"])


def _check_one_place(terminals: InputTable) -> None:
    def describe(row: Row) -> tuple[str, str]:
        problem = f"the terminal {quoted(row['id'])} is both at a station and at a customer"
        return problem, "Empty one of the two cells."

    terminals.report(terminals.frame.drop_nulls(["station", "customer"]), "customer", describe)
