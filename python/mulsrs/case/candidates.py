"""The terminals that a door-to-door design chooses among: those listed, or one at every place."""

import polars as pl

from mulsrs.case.geometry import coordinate_columns
from mulsrs.case.settings import Settings

SECTION_OF_KIND = {"rounds": "terminals", "lockers": "lockers"}
"""The settings that fill the empty cells of each kind of terminal."""

_FIGURES = (
    "fixed_cost",
    "capital_cost",
    "handling_cost",
    "capacity",
    "radius_km",
    "by_truck",
    "status",
)


def candidate_terminals(
    listed: pl.DataFrame | None, stations: pl.DataFrame, customers: pl.DataFrame, settings: Settings
) -> pl.DataFrame:
    """Each with its coordinates and all its figures."""
    axes = coordinate_columns(geographic="lon" in stations.columns)
    terminals = _at_every_place(stations, customers, settings) if listed is None else listed
    for column, places in (("station", stations), ("customer", customers)):
        located = places.select(pl.col("id").alias(column), pl.col(axes).name.prefix("place_"))
        terminals = terminals.join(located, on=column, how="left", maintain_order="left")
        terminals = terminals.with_columns(
            pl.coalesce(f"place_{axis}", f"^{axis}$").alias(axis) for axis in axes
        ).drop(f"place_{axis}" for axis in axes)
    figures = [
        pl.coalesce(f"^{name}$", _setting_by_kind(settings, name)).alias(name) for name in _FIGURES
    ]
    return terminals.select(
        "id", pl.coalesce("name", "id"), "kind", "station", "customer", *axes, *figures
    )


def _at_every_place(
    stations: pl.DataFrame, customers: pl.DataFrame, settings: Settings
) -> pl.DataFrame:
    def at(places: pl.DataFrame, column: str, prefix: str, kind: str) -> pl.DataFrame:
        terminal = pl.format(prefix + ":{}", "id")
        return places.select("name", pl.col("id").alias(column), id=terminal, kind=pl.lit(kind))

    parts = [
        at(stations, "station", "station", "rounds"),
        at(customers, "customer", "customer", "rounds"),
    ]
    if settings.lockers.capacity > 0:
        parts.append(at(stations, "station", "lockers", "lockers"))
    return pl.concat(parts, how="diagonal")


def _setting_by_kind(settings: Settings, name: str) -> pl.Expr:
    of_lockers = pl.lit(getattr(settings.lockers, name))
    of_others = pl.lit(getattr(settings.terminals, name))
    return pl.when(kind="lockers").then(of_lockers).otherwise(of_others)
