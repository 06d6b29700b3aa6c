"""Which pairs are eligible, how they rank, and which of them the lines' intakes admit."""

import numpy as np
import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.model import Flags, Floats, Problem, build_problem
from mulsrs.solver.screening.exits import Exits, find_exits
from mulsrs.solver.screening.topsis import topsis
from mulsrs.solver.solution import ADMITTED, Limits, Reason, Selection, rank_pairs

INDICATORS = ("singularity", "accessibility", "priority")

_MINUTES_PER_HOUR = 60


def screen(problem: Problem) -> Selection:
    """The ranking is that of the whole case, whatever sites the problem is held to."""
    if problem.has_every_site:
        return _ranked(problem)
    selection = _ranked(build_problem(problem.case, problem.scenario))
    restrict_to_reach(problem, selection)
    return selection


def _ranked(problem: Problem) -> Selection:
    settings = problem.case.settings.screening
    exits = find_exits(problem)
    is_short = problem.pairs.direct_km < settings.min_road_km
    exit_is_no_nearer = np.isfinite(exits.road_km) & (exits.road_km >= problem.pairs.direct_km)
    too_near = is_short | exit_is_no_nearer
    eligible = ~too_near & exits.is_within_reach

    closeness = np.full(len(eligible), np.nan)
    indicators = np.full((len(eligible), len(INDICATORS)), np.nan)
    indicators[eligible] = _indicators(problem, eligible, exits)
    closeness[eligible], weights = topsis(
        indicators[eligible], settings.efficacy, _weights(problem)
    )
    reason = np.empty(len(eligible), object)
    reason[:] = Reason.UNREACHABLE
    reason[too_near] = Reason.TOO_NEAR
    reason[eligible] = Reason.INTAKE
    selection = Selection(
        closeness, reason, rank_pairs(problem.case, closeness), weights, indicators=indicators
    )
    _fill_intakes(problem, selection)
    return selection


def restrict_to_reach(problem: Problem, selection: Selection) -> None:
    """Revises a screening for a problem with fewer stations. The ranking stays."""
    out_of_reach = ~find_exits(problem).is_within_reach
    selection.reason[selection.offered & out_of_reach] = Reason.UNREACHABLE
    _fill_intakes(problem, selection)


def _fill_intakes(problem: Problem, selection: Selection) -> None:
    offered = selection.ranked(selection.offered)
    is_admitted = Limits.of_intake(problem).admit(offered) == ADMITTED
    selection.reason[offered] = Reason.INTAKE
    selection.reason[offered[is_admitted]] = Reason.SERVED


def _weights(problem: Problem) -> list[float | None]:
    """The user's own."""
    settings = problem.case.settings.screening
    weights = [getattr(settings, f"{indicator}_weight") for indicator in INDICATORS]
    if all(weight == 0 for weight in weights):
        remedy = "Raise one, or leave one out."
        raise InputError(Fault("all three weights of the screening are 0", remedy))
    return weights


def _indicators(problem: Problem, eligible: Flags, exits: Exits) -> Floats:
    """Singularity, accessibility and priority, one row for each eligible pair."""
    case = problem.case
    settings = case.settings.screening
    direct_km = problem.pairs.direct_km[eligible]
    parcels = problem.pairs.parcels[eligible]
    singularity = direct_km * parcels**settings.volume_exponent

    congestion = case.customers["congestion"].to_numpy()[problem.pairs.customer[eligible]]
    road_hours_saved = (direct_km - exits.road_km[eligible]) * congestion / settings.road_kmh
    hours_saved = road_hours_saved - exits.rail_km[eligible] / settings.rail_kmh
    accessibility = _MINUTES_PER_HOUR * hours_saved / direct_km

    value = case.demand["profit"].to_numpy() * _urgency(case.demand) ** settings.time_sensitivity
    priority = parcels * value[eligible]
    return np.column_stack([singularity, accessibility, priority])


def _urgency(demand: pl.DataFrame) -> Floats:
    """From 0 at the longest window to 1 at the shortest; 1 where there is none or all are equal."""
    window = pl.col("window_h")
    urgency = (window.max() - window) / (window.max() - window.min())
    return demand.select(urgency.fill_nan(1).fill_null(1)).to_series().to_numpy()
