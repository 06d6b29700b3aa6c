"""What a sweep's runs add up to."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, Value
from mulsrs.plans import Metrics
from mulsrs.studies.runs import Outcome
from mulsrs.studies.sweep.design import Design
from mulsrs.studies.sweep.distributions import is_factor, number_in

_FIGURES = {
    "total": pl.Float64,
    **{metric.name: pl.Int64 if metric.type is int else pl.Float64 for metric in fields(Metrics)},
    **dict.fromkeys(
        ("saving", "break_even_rail_price", "break_even_road_price", "lower_bound", "parcels"),
        pl.Float64,
    ),
    **dict.fromkeys(("stations", "hubs", "terminals"), pl.Int64),
}
RESULTS = ("saving", "total", "road_relief_parcel_km")


class Tables(NamedTuple):
    runs: pl.DataFrame
    sites: pl.DataFrame
    influence: pl.DataFrame


def tabulate(case: Case, design: Design, outcomes: Mapping[int, Outcome]) -> Tables:
    runs = runs_table(design, outcomes)
    return Tables(runs, sites_table(case, outcomes), influence_table(design, runs))


def runs_table(design: Design, outcomes: Mapping[int, Outcome]) -> pl.DataFrame:
    numbers = sorted(outcomes)
    futures, done = (
        [design.future(number) for number in numbers],
        [outcomes[number] for number in numbers],
    )
    inputs = (design.varied | design.drawn).items()
    return pl.DataFrame(
        [
            *(
                _input(key, [future.values[key] for future in futures], possible)
                for key, possible in inputs
            ),
            *(
                pl.Series(name, [run.figures.get(name) for run in done], kind)
                for name, kind in _FIGURES.items()
            ),
            pl.Series("run", numbers, pl.Int64),
            pl.Series("error", [run.error for run in done], pl.String),
        ]
    )


def _input(key: str, values: list[Value], possible: list[Value]) -> pl.Series:
    """A column that spells each value as `--set` would take it."""
    kinds = set(map(type, possible))
    if str in kinds:
        return pl.Series(key, list(map(str, values)), pl.String)
    return pl.Series(key, values, pl.Float64 if float in kinds else pl.Int64)


def sites_table(case: Case, outcomes: Mapping[int, Outcome]) -> pl.DataFrame:
    planned = [
        outcomes[number].figures for number in sorted(outcomes) if not outcomes[number].error
    ]
    loads = defaultdict[tuple[str, str], list[float]](list)
    for figures in planned:
        for kind in ("station", "hub"):
            for station, parcels in figures[f"at_{kind}"].items():
                loads[kind, station].append(parcels)
    names = dict(case.stations.select("id", "name").iter_rows())
    rows = [
        (kind, station, names[station], len(parcels) / len(planned), sum(parcels) / len(parcels))
        for (kind, station), parcels in loads.items()
    ]
    schema = {"kind": str, "station": str, "name": str, "opened": float, "mean_parcels": float}
    table = pl.DataFrame(rows, schema, orient="row")
    return table.sort(
        "opened", "mean_parcels", "station", "kind", descending=[True, True, False, False]
    )


def numbers_of(values: Sequence[Value]) -> Floats | None:
    """An input's values on one scale: all plain numbers, or all factors."""
    numbers = [number_in(value) for value in values]
    return (
        None
        if None in numbers or len(set(map(is_factor, values))) > 1
        else np.array(numbers, dtype=np.float64)
    )


def influence_table(design: Design, runs: pl.DataFrame) -> pl.DataFrame:
    """The share of each result's variance that a least-squares fit on all inputs loses without this one.

    A varied input gets a term for each of its values, and a drawn number one linear term.
    """
    planned = runs.filter(pl.col("error").is_null())
    inputs = {
        key: planned[key].to_list()
        for key in design.varied | design.drawn
        if planned[key].n_unique() > 1
    }
    terms = {key: _terms(values, linear=key in design.drawn) for key, values in inputs.items()}
    rows = []
    # With draws, a fit that has no runs to spare explains everything and shows nothing.
    if terms and planned.height > sum(term.shape[1] for term in terms.values()) + 2 * bool(
        design.drawn
    ):
        for result in RESULTS:
            observed = planned[result].to_numpy()
            if np.ptp(observed) <= 1e-9 * np.abs(observed).max():
                continue
            unexplained = _unexplained(list(terms.values()), observed)
            for key, values in inputs.items():
                without = _unexplained(
                    [term for other, term in terms.items() if other != key], observed
                )
                numbers = numbers_of(values)
                correlation = (
                    None if numbers is None else float(np.corrcoef(numbers, observed)[0, 1])
                )
                rows.append((result, key, max(0.0, without - unexplained), correlation))
    table = pl.DataFrame(
        rows, {"result": str, "input": str, "share": float, "correlation": float}, orient="row"
    )
    return table.sort(
        pl.col("result").cast(pl.Enum(RESULTS)),
        "share",
        descending=[False, True],
        maintain_order=True,
    )


def _terms(values: list[Value], *, linear: bool) -> Floats:
    numbers = numbers_of(values)
    if linear and numbers is not None:
        return np.asarray((numbers - numbers.mean()) / numbers.std())[:, None]
    levels = list(dict.fromkeys(values))
    return np.array(
        [[value == level for level in levels[1:]] for value in values], dtype=np.float64
    )


def _unexplained(terms: list[Floats], observed: Floats) -> float:
    matrix = np.column_stack([np.ones(len(observed)), *terms])
    residuals = observed - matrix @ np.linalg.lstsq(matrix, observed)[0]
    return float(residuals.var() / observed.var())
