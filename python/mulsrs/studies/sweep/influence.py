"""Which of a sweep's inputs matter most."""

from collections.abc import Iterable, Iterator

import numpy as np
import polars as pl

from mulsrs.case import Floats, Value
from mulsrs.studies.sweep.distributions import numbers_of
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.futures import OPTIONS

_COLUMNS = {"result": str, "input": str, "share": float, "correlation": float}
_ROUNDING = 1e-9
# With draws, a fit that has no runs to spare explains everything and shows nothing.
_SPARE_RUNS = 2


def influence_table(experiment: Experiment, runs: pl.DataFrame) -> pl.DataFrame:
    """The share of each result's variance that a least-squares fit loses without this input.

    A varied input gets a term for each of its values, and a drawn number one linear term.
    """
    planned = runs.filter(pl.col("error").is_null())
    kind = experiment.kind
    results = [result.column for result in (kind.saving, kind.cost, kind.traffic)]
    if (planned["external_cost_saved"] != 0).any():
        results.append(kind.social_saving)
    keys = [key for key in experiment.varied | experiment.drawn if planned[key].n_unique() > 1]
    linear = experiment.drawn.keys() - OPTIONS
    terms = {key: _terms(planned[key].to_list(), is_drawn=key in linear) for key in keys}

    runs_needed = 1 + sum(term.shape[1] for term in terms.values())
    if experiment.drawn:
        runs_needed += _SPARE_RUNS
    if not terms or planned.height < runs_needed:
        return pl.DataFrame(schema=_COLUMNS)
    rows = [row for result in results for row in _influences(planned, result, terms)]
    return pl.DataFrame(rows, _COLUMNS).sort(
        pl.col("result").cast(pl.Enum(results)), -pl.col("share"), maintain_order=True
    )


def _influences(
    planned: pl.DataFrame, result: str, terms: dict[str, Floats]
) -> Iterator[dict[str, object]]:
    observed = planned[result].to_numpy()
    if np.ptp(observed) <= _ROUNDING * np.abs(observed).max():
        return
    with_all = _unexplained_share(terms.values(), observed)
    for key in terms:
        others = [term for other, term in terms.items() if other != key]
        numbers = None if key in OPTIONS else numbers_of(planned[key].to_list())
        yield {
            "result": result,
            "input": key,
            "share": max(0.0, _unexplained_share(others, observed) - with_all),
            "correlation": None if numbers is None else float(np.corrcoef(numbers, observed)[0, 1]),
        }


def _terms(values: list[Value], *, is_drawn: bool) -> Floats:
    """Run × term."""
    numbers = numbers_of(values)
    if is_drawn and numbers is not None:
        return np.asarray((numbers - numbers.mean()) / numbers.std())[:, None]
    _, *other_levels = dict.fromkeys(values)
    return np.array([[value == level for level in other_levels] for value in values], dtype=float)


def _unexplained_share(terms: Iterable[Floats], observed: Floats) -> float:
    matrix = np.column_stack([np.ones(len(observed)), *terms])
    residuals = observed - matrix @ np.linalg.lstsq(matrix, observed)[0]
    return float(residuals.var() / observed.var())
