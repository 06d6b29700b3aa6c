"""Each stage by itself, on frames keyed by the user's ids."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.model import (
    Terminals,
    build_problem,
)
from mulsrs.plans import PlanData, Scenario, checked_case, scenario_of
from mulsrs.results import Illustrated
from mulsrs.solver.completion import finish, finishing_seconds
from mulsrs.solver.cover import coverable, place_terminals
from mulsrs.solver.kept_plan import serve_all
from mulsrs.solver.options import Options
from mulsrs.solver.screening import INDICATORS, screen
from mulsrs.solver.solution import Reason, Selection
from mulsrs.tables import as_frame

_PAIR = {"depot": pl.String, "customer": pl.String}
_SHARE = {"site": pl.String, "customer": pl.String, "share": pl.Float64}
# The optional columns of the pairs, and what each means where it is absent.
_PAIR_DEFAULTS = {
    "closeness": pl.lit(None, pl.Float64),
    "served": pl.lit(True),
    "reason": pl.lit(None, pl.String),
}
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Screening(Illustrated):
    """The result of stage 1."""

    pairs: pl.DataFrame
    """depot, customer, closeness, served, reason; and singularity, accessibility, priority."""
    weights: tuple[float, ...]
    """Of singularity, accessibility and priority."""


@dataclass(frozen=True, eq=False)
class Cover(Illustrated):
    """The result of stage 2."""

    shares: pl.DataFrame
    """site, customer, share."""
    bound: int
    """No cover has fewer terminals."""


def screen_pairs(
    case: Case, *, scenario: str | None = None, overrides: Mapping[str, Value] | None = None
) -> Screening:
    """Stage 1: ranks the pairs by E-TOPSIS and admits them up to each line's intake."""
    options = Options(scenario=_of_the_paper(case, scenario, "screen"))
    case = checked_case(case).with_overrides(overrides or {})
    selection = screen(build_problem(case, options.scenario))
    indicators = pl.DataFrame(selection.indicators, INDICATORS, orient="row").fill_nan(None)
    return Screening(selection.frame(case).hstack(indicators), selection.weights)


def cover_pairs(
    case: Case,
    pairs: object,
    *,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Cover:
    """Stage 2: the fewest terminals for some pairs.

    `pairs` is a polars or pandas frame with the columns depot and customer. If it has a column
    `served`, only the pairs that are marked in it count.
    """
    _of_the_paper(case, None, "cover", "Or take `scenario` out of case.toml.")
    budget = Options(seed=seed, threads=threads, time_limit=time_limit).budget()
    problem = build_problem(checked_case(case), Scenario.NETWORKED)
    selection = _read_pairs(case, pairs)
    _, limits = coverable(problem, selection.ranked(selection.served))
    if limits:
        raise InfeasibleError(f"These pairs do not fit in the {' and '.join(limits)}.")
    terminals = place_terminals(problem, selection.served, budget, share_of_time=1.0)
    return Cover(terminals.frame(case), terminals.bound or 0)


def locate_pairs(
    case: Case,
    pairs: object,
    shares: object = None,
    *,
    scenario: str | None = None,
    method: str = "auto",
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> PlanData:
    """Stage 3: the plan for these pairs and these shares' terminals, or else new ones."""
    scenario = _of_the_paper(case, scenario, "locate")
    options = Options(
        scenario=scenario,
        method=method,
        keep="pairs" if shares is None else "terminals",
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    budget = options.budget(reserve=finishing_seconds(checked_case(case).demand.height))
    with budget.catching_ctrl_c():
        problem = build_problem(case, scenario)
        selection = _read_pairs(case, pairs)
        terminals = None
        if shares is not None and problem.terminal_rules.are_needed:
            terminals = _read_shares(case, shares)
        solution = serve_all(problem, selection, terminals, budget, method)
        return finish(problem, selection, solution, options, budget)


def _of_the_paper(
    case: Case, scenario: str | None, stage: str, way_out: str = 'Or give scenario="networked".'
) -> str:
    """The scenario, which by default is the case's own."""
    scenario = scenario_of(case, scenario)
    if Options(scenario=scenario).is_door_to_door:
        raise InputError(
            f"`{stage}` is a stage of the paper's method, and door to door has no such stages. Use "
            f"`mulsrs.plan`, or `mulsrs.evaluate` for sites of your own. {way_out}"
        )
    return scenario


def _read_pairs(case: Case, given: object) -> Selection:
    keys = list(_PAIR)
    listed = _typed("pairs", given, _PAIR, _PAIR_DEFAULTS).unique(keys, keep="first")
    unknown = listed.join(case.demand, keys, "anti").sort(keys)
    if unknown.height:
        depot, customer = unknown.select(keys).row(0)
        raise InputError(f"The case has no pair {depot} to {customer}. Give rows of case.demand.")
    pairs = case.demand.select(keys).join(listed, keys, "left", maintain_order="left")
    # A pair that the user left out, and gave no reason for, met no limit.
    pairs = pairs.with_columns(
        pl.col("served").fill_null(False), pl.col("reason").fill_null(Reason.NOT_WORTH_IT.value)
    )
    return Selection.from_frame(case, pairs)


def _read_shares(case: Case, given: object) -> Terminals:
    shares = _typed("shares", given, _SHARE, {})
    unknown = {*shares["site"], *shares["customer"]} - set(case.customers["id"])
    if unknown:
        customer = min(map(str, unknown))
        raise InputError(f"The case has no customer {customer}. Give ids of case.customers.")
    if not shares["share"].is_between(0, 1 + _ROUNDING).fill_null(False).all():
        raise InputError("A share is missing or out of range. Give shares from 0 to 1.")
    doubled = shares.filter(pl.struct("site", "customer").is_duplicated())
    if doubled.height:
        site, customer, _ = doubled.row(0)
        raise InputError(
            f"The share of customer {customer} at {site} is given twice. Give one row for it."
        )
    sums = shares.group_by("customer", maintain_order=True).agg(pl.col("share").sum())
    partial = sums.filter((pl.col("share") - 1).abs() > _ROUNDING)
    if partial.height:
        customer, total = partial.row(0)
        raise InputError(
            f"The shares of customer {customer} add up to {total:g}. Make them add up to 1."
        )
    return Terminals.from_frames(case, shares["site"], shares)


def _typed(
    name: str,
    given: object,
    required: Mapping[str, type[pl.DataType]],
    defaults: Mapping[str, pl.Expr],
) -> pl.DataFrame:
    """Just these columns of a user's frame, each of its own type."""
    types = pl.Schema(required) | pl.DataFrame().select(**defaults).schema
    frame = as_frame(name, given, list(types))
    absent = {key: value for key, value in defaults.items() if key not in frame.columns}
    try:
        return frame.with_columns(**absent).select(
            pl.col(key).cast(kind) for key, kind in types.items()
        )
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{name} cannot be read. Give a frame with the columns {', '.join(required)}."
        ) from None
