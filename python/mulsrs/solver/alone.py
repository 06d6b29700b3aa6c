"""Each stage by itself, on frames keyed by the user's ids."""

from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.plans import PlanData
from mulsrs.solver import screening
from mulsrs.solver.city import City
from mulsrs.solver.cover import Terminals, coverable, place_terminals
from mulsrs.solver.finishing import finish, finishing_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.planning import a_case, plan_fixed_pairs


@dataclass(frozen=True, eq=False)
class Screening:
    """The result of stage 1."""

    pairs: pl.DataFrame
    """depot, customer, closeness, served, reason."""
    weights: tuple[float, ...]
    """Of singularity, accessibility and priority."""


@dataclass(frozen=True, eq=False)
class Cover:
    """The result of stage 2."""

    shares: pl.DataFrame
    """site, customer, share."""
    bound: int
    """No cover has fewer terminals."""


def screen_pairs(case: Case, *, scenario: str = "networked") -> Screening:
    """Stage 1: ranks the pairs by E-TOPSIS and admits them up to each line's intake."""
    city = City(a_case(case), Options(scenario=scenario).scenario)
    selection = screening.screen(city)
    return Screening(selection.frame(city), selection.weights)


def cover_pairs(
    case: Case,
    pairs: pl.DataFrame,
    *,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Cover:
    """Stage 2: the fewest terminals for the pairs listed by depot and customer, or for those of them marked served."""
    budget = Options(seed=seed, threads=threads, time_limit=time_limit).budget()
    city = City(a_case(case), "networked")
    selection = _selection(city, pairs)
    if limits := coverable(city, selection.ranked(selection.served))[1]:
        raise InfeasibleError(f"These pairs do not fit in the {' and '.join(limits)}.")
    terminals = place_terminals(city, selection.served, budget)
    return Cover(terminals.frame(city), terminals.bound or 0)


def locate(
    case: Case,
    pairs: pl.DataFrame,
    shares: pl.DataFrame | None = None,
    *,
    scenario: str = "networked",
    method: str = "auto",
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> PlanData:
    """Stage 3: the plan for these pairs and the terminals of these shares, which are placed first if not given."""
    keep = "pairs" if shares is None else "terminals"
    options = Options(
        scenario=scenario,
        method=method,
        keep=keep,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    budget = options.budget(reserve=finishing_seconds(a_case(case).demand.height))
    with budget.catching_ctrl_c():
        city = City(case, scenario)
        selection = _selection(city, pairs)
        terminals = _terminals(city, shares) if shares is not None and city.networked else None
        return finish(
            city,
            selection,
            plan_fixed_pairs(city, selection, terminals, budget, method),
            options,
            budget,
        )


def _selection(city: City, pairs: pl.DataFrame) -> screening.Selection:
    keys, demand = ["depot", "customer"], city.case.demand
    defaults = {
        "closeness": pl.lit(None, pl.Float64),
        "served": pl.lit(True),
        "reason": pl.lit(None, pl.String),
    }
    pairs = _typed("pairs", pairs, dict.fromkeys(keys, pl.String), defaults)
    if (unknown := pairs.join(demand, keys, "anti")).height:
        raise InputError(
            f"The case has no pair {unknown['depot'][0]} to {unknown['customer'][0]}. Give rows of case.demand."
        )
    pairs = demand.select(keys).join(
        pairs.unique(keys, keep="first"), keys, "left", maintain_order="left"
    )
    filled = pairs.with_columns(
        pl.col("served").fill_null(False), pl.col("reason").fill_null("intake")
    )
    return screening.Selection.from_frame(city, filled)


def _terminals(city: City, shares: pl.DataFrame) -> Terminals:
    shares = _typed(
        "shares", shares, {"site": pl.String, "customer": pl.String, "share": pl.Float64}, {}
    )
    if unknown := {*shares["site"], *shares["customer"]} - set(city.case.customers["id"]):
        raise InputError(
            f"The case has no customer {min(map(str, unknown))}. Give ids of case.customers."
        )
    if not shares["share"].is_between(0, 1 + 1e-6).fill_null(False).all():
        raise InputError("A share is missing or out of range. Give shares from 0 to 1.")
    if (doubled := shares.filter(pl.struct("site", "customer").is_duplicated())).height:
        site, customer, _ = doubled.row(0)
        raise InputError(
            f"The share of customer {customer} at {site} is given twice. Give one row for it."
        )
    sums = shares.group_by("customer", maintain_order=True).agg(pl.col("share").sum())
    if (partial := sums.filter((pl.col("share") - 1).abs() > 1e-6)).height:
        customer, total = partial.row(0)
        raise InputError(
            f"The shares of customer {customer} add up to {total:g}. Make them add up to 1."
        )
    return Terminals.from_frames(city, shares["site"], shares)


def _typed(
    name: str,
    frame: pl.DataFrame,
    required: dict[str, type[pl.DataType]],
    defaults: dict[str, pl.Expr],
) -> pl.DataFrame:
    try:
        kinds = pl.DataFrame().select(**defaults).schema
        optional = (
            pl.col(key).cast(kinds[key]) if key in frame.columns else value.alias(key)
            for key, value in defaults.items()
        )
        return frame.select(*(pl.col(key).cast(kind) for key, kind in required.items()), *optional)
    except (AttributeError, pl.exceptions.PolarsError):
        raise InputError(
            f"{name} cannot be read. Give a polars frame with the columns {', '.join(required)}."
        ) from None
