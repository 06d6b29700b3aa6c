"""The names and colours by which every part of a report refers to the same things."""

import re

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import PlanData
from mulsrs.report.kit.colors import RAIL, category

OUTCOMES = {
    "served": "Carried by metro",
    "intake": "By road: the line's intake is full",
    "capacity": "By road: the network is full",
    "not_worth_it": "By road: not chosen",
    "unreachable": "By road: no station within reach",
    "too_near": "By road: too near the depot",
}
OUTCOME_COLORS = {
    "served": RAIL,
    "intake": "#e69f00",
    "capacity": "#882255",
    "not_worth_it": "#f3d9a0",
    "unreachable": "#66717d",
    "too_near": "#c6ccd3",
}
SCENARIOS = {
    "networked": "parcels may change line at hubs, and reach customers through ground terminals",
    "independent": "each line works alone, and its stations deliver straight to customers",
}
COST_PARTS = {
    "depots": "Depots",
    "access": "Road from the depots",
    "stations": "Stations",
    "hubs": "Hubs",
    "terminals": "Terminals",
    "rail": "Rail",
    "transfer": "Changes of line",
    "handling": "Handling",
    "feeder": "Vans to terminals",
    "last_mile": "Last mile",
}

_LONGEST_CODE = 3


def outcome() -> pl.Expr:
    """A pair's key in `OUTCOMES`."""
    return pl.when("served").then(pl.lit("served")).otherwise("reason").alias("outcome")


def names_of(table: pl.DataFrame) -> dict[str, str]:
    return dict(table.select("id", "name").iter_rows())


def named(column: str, table: pl.DataFrame) -> pl.Expr:
    """A column of ids as their names."""
    return pl.col(column).replace(names_of(table))


def line_titles(case: Case) -> dict[str, str]:
    """`Line 3` for a line known by a number or a short code, and otherwise its name."""
    names = names_of(case.lines)
    return {line: f"Line {name}" if _is_code(name) else name for line, name in names.items()}


def line_colors(case: Case) -> dict[str, str]:
    given = case.lines.select("id", "color").iter_rows()
    return {line: color or category(index) for index, (line, color) in enumerate(given)}


def a_day(case: Case) -> str:
    """The unit of costs."""
    return f"{case.currency} a day".strip()


def a_parcel(case: Case) -> str:
    return f"{case.currency} a parcel".strip()


def held(plan: PlanData) -> str:
    """What the lower bound takes as given."""
    return "these parcels and terminals" if plan.scenario == "networked" else "these parcels"


def _is_code(name: str) -> bool:
    already_says_line = re.fullmatch(r"L\d+", name)
    return len(name) <= _LONGEST_CODE and name.isascii() and not already_says_line
