"""What a sweep's runs add up to."""

from collections import defaultdict
from dataclasses import dataclass, fields

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.plans import Metrics, ratio
from mulsrs.studies.runs import Outcome, Outcomes, plan_name
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.figures import COST_PARTS
from mulsrs.studies.sweep.influence import influence_table
from mulsrs.studies.sweep.levels import idle_keys, levels_table

_MAIN_FIGURES = {
    "total": float,
    **{metric.name: int if metric.type is int else float for metric in fields(Metrics)},
    "saving": float,
    "break_even_rail_price": float,
    "break_even_road_price": float,
    "lower_bound": float,
    "parcels": float,
    "stations": int,
    "hubs": int,
    "terminals": int,
}
_FURTHER_FIGURES = {
    "depots": int,
    "social_saving": float,
    "break_even_direct_price": float,
    "service_bound": float,
    **dict.fromkeys(COST_PARTS.values(), float),
}
_SITE_COLUMNS = {
    "kind": str,
    "station": str,
    "name": str,
    "opened": float,
    "mean_parcels": float,
    "opened_if_carrying": float,
}


@dataclass(frozen=True)
class Tables:
    runs: pl.DataFrame
    sites: pl.DataFrame
    influence: pl.DataFrame
    levels: pl.DataFrame
    idle_keys: list[str]

    @property
    def planned(self) -> pl.DataFrame:
        """The runs that gave a plan."""
        return self.runs.filter(pl.col("error").is_null())


def case_name(number: int) -> str:
    """Where in a sweep's folder the case of a run is, if it has one of its own."""
    return f"cases/{number:04}"


def tabulate(case: Case, experiment: Experiment, outcomes: Outcomes) -> Tables:
    runs = runs_table(experiment, outcomes)
    return Tables(
        runs,
        _sites_table(case, outcomes),
        influence_table(experiment, runs),
        levels_table(experiment, runs),
        idle_keys(experiment, runs),
    )


def runs_table(experiment: Experiment, outcomes: Outcomes) -> pl.DataFrame:
    numbers = sorted(outcomes)
    futures = [experiment.future(number) for number in numbers]
    inputs = pl.DataFrame(
        _input_column(key, [future.values[key] for future in futures], possible)
        for key, possible in (experiment.varied | experiment.drawn).items()
    )
    schema = _MAIN_FIGURES | {"run": int, "error": str} | _FURTHER_FIGURES
    results = pl.DataFrame(
        [_row(number, outcomes[number]) for number in numbers], schema | {"plan": str, "case": str}
    )
    return pl.DataFrame([*inputs, *results])


def _row(number: int, outcome: Outcome) -> dict[str, object]:
    return {
        **{name: outcome.figures.get(name) for name in _MAIN_FIGURES | _FURTHER_FIGURES},
        "run": number,
        "error": outcome.error,
        "plan": None if outcome.error else plan_name(number),
        "case": case_name(number) if outcome.figures.get("has_own_case") else None,
    }


def _input_column(key: str, values: list[Value], possible: list[Value]) -> pl.Series:
    """It spells each value as `--set` would take it."""
    kinds = set(map(type, possible))
    if str in kinds:
        return pl.Series(key, list(map(str, values)), pl.String)
    return pl.Series(key, values, pl.Float64 if float in kinds else pl.Int64)


def _sites_table(case: Case, outcomes: Outcomes) -> pl.DataFrame:
    planned = [outcome for _, outcome in sorted(outcomes.items()) if not outcome.error]
    loads = defaultdict[tuple[str, str], list[float]](list)
    for outcome in planned:
        for kind in ("station", "hub"):
            for station, parcels in outcome.figures[f"at_{kind}"].items():
                loads[kind, station].append(parcels)
    carrying = [outcome.figures for outcome in planned if outcome.figures["parcels_served"]]
    names = dict(case.stations.select("id", "name").iter_rows())
    rows = [
        {
            "kind": kind,
            "station": station,
            "name": names[station],
            "opened": len(parcels) / len(planned),
            "mean_parcels": sum(parcels) / len(parcels),
            "opened_if_carrying": ratio(
                sum(station in figures[f"at_{kind}"] for figures in carrying), len(carrying)
            ),
        }
        for (kind, station), parcels in loads.items()
    ]
    return pl.DataFrame(rows, _SITE_COLUMNS).sort(
        -pl.col("opened"), -pl.col("mean_parcels"), "station", "kind"
    )
