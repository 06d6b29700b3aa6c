"""What a sweep's runs add up to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.plans import ratio
from mulsrs.studies.runs import Outcome, Outcomes, plan_name
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.influence import influence_table
from mulsrs.studies.sweep.kinds import SweepKind
from mulsrs.studies.sweep.levels import idle_keys, levels_table

_SITE_FIGURES = {"name": str, "opened": float, "mean_parcels": float, "opened_if_carrying": float}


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
        _sites_table(case, experiment.kind, outcomes),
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
    kind = experiment.kind
    schema = {
        **kind.main_columns,
        "run": int,
        "error": str,
        **kind.further_columns,
        **dict.fromkeys(kind.cost_parts.values(), float),
        "plan": str,
        "case": str,
    }
    results = pl.DataFrame([_row(number, outcomes[number], schema) for number in numbers], schema)
    return pl.DataFrame([*inputs, *results])


def _row(number: int, outcome: Outcome, columns: Iterable[str]) -> dict[str, object]:
    return {
        **{name: outcome.figures.get(name) for name in columns},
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


def _sites_table(case: Case, sweep: SweepKind, outcomes: Outcomes) -> pl.DataFrame:
    planned = [outcome for _, outcome in sorted(outcomes.items()) if not outcome.error]
    loads = defaultdict[tuple[str, str], list[float]](list)
    for outcome in planned:
        for kind in sweep.site_kinds:
            for site, parcels in outcome.figures[f"at_{kind}"].items():
                loads[kind, site].append(parcels)
    carrying = [outcome.figures for outcome in planned if outcome.figures[sweep.carried.column]]
    names = sweep.site_names(case)
    rows = [
        {
            "kind": kind,
            sweep.site_column: site,
            "name": names.get((kind, site), site),  # a run's settings can add candidates
            "opened": len(parcels) / len(planned),
            "mean_parcels": sum(parcels) / len(parcels),
            "opened_if_carrying": ratio(
                sum(site in figures[f"at_{kind}"] for figures in carrying), len(carrying)
            ),
        }
        for (kind, site), parcels in loads.items()
    ]
    return pl.DataFrame(rows, {"kind": str, sweep.site_column: str} | _SITE_FIGURES).sort(
        -pl.col("opened"), -pl.col("mean_parcels"), sweep.site_column, "kind"
    )
