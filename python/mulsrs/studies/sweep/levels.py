"""The varied keys of a sweep, level by level. The user chose those, so they are no sample."""

import polars as pl

from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.kinds import SweepKind

_STATISTICS = {"least": pl.Expr.min, "median": pl.Expr.median, "most": pl.Expr.max}
_OF_EVERY_KIND = ("co2_tonnes_saved", "external_cost_saved", "stations", "hubs", "terminals")
_ROUNDING = 1e-9


def levels_table(experiment: Experiment, runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each level of each varied key, over the plans that have it."""
    kind = experiment.kind
    columns = {"key": str, "level": str, "plans": int, kind.wins_column: int} | {
        f"{statistic}_{result}": float for result in _results(kind) for statistic in _STATISTICS
    }
    rows = []
    for key, levels in experiment.varied.items():
        for level, cell in zip(levels, runs[key].unique(maintain_order=True), strict=True):
            plans = runs.filter(pl.col(key) == cell, pl.col("error").is_null())
            figures = plans.select(
                statistic(pl.col(result)).alias(f"{name}_{result}")
                for result in _results(kind)
                for name, statistic in _STATISTICS.items()
            )
            paying = int((plans[kind.saving.column] > 0).sum())
            rows.append((key, str(level), plans.height, paying, *figures.row(0)))
    return pl.DataFrame(rows, columns, orient="row")


def idle_keys(experiment: Experiment, runs: pl.DataFrame) -> list[str]:
    """The varied keys whose levels all give the same figures, whatever the other inputs are."""
    if not runs["error"].null_count():
        return []
    runs = runs.with_columns(sample=(pl.col("run") - 1) % (experiment.samples or 1))
    outcome = pl.col(*_results(experiment.kind), *experiment.kind.idle_columns, *_OF_EVERY_KIND)
    differs = outcome.max() - outcome.min() > _ROUNDING * outcome.abs().max()
    idle = []
    for key, levels in experiment.varied.items():
        others = [other for other in experiment.varied if other != key]
        alike = runs.group_by("sample", *others).agg(
            changes=pl.any_horizontal(differs) | (pl.col("error").is_null().n_unique() > 1)
        )
        if len(levels) > 1 and not alike["changes"].any():
            idle.append(key)
    return idle


def _results(kind: SweepKind) -> list[str]:
    return [result.column for result in (kind.saving, kind.cost, kind.carried, kind.traffic)]
