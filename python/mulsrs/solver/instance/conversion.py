"""Between a solution, in row numbers, and a plan's decisions, in the user's ids."""

import numpy as np
import polars as pl

from mulsrs.case import rows_of
from mulsrs.plans import Decisions
from mulsrs.solver.instance.instance import Instance
from mulsrs.solver.instance.solution import UNFED, Solution
from mulsrs.solver.instance.terminals import Terminals


def decisions_from(instance: Instance, solution: Solution, pairs: pl.DataFrame) -> Decisions:
    """Routes a solution, and names its parts."""
    case = instance.case
    flows = instance.railway.route(solution.hubs, solution.arrivals(instance))
    decisions = Decisions(
        instance.scenario,
        pairs,
        depots=tuple(case.depots["id"].filter(instance.connected_depots(solution.served))),
        stations=tuple(case.stations["id"].filter(solution.open_stations(instance))),
        hubs=tuple(case.hubs["station"].filter(solution.hubs)),
        routes=instance.railway.routes(flows),
    )
    keys = np.union1d(solution.consignments(instance).key, solution.terminals.sites)
    # An idle terminal names a station all the same: the first, if none may feed it.
    station = np.maximum(solution.feeding(instance, keys).feeds[keys], 0)
    station_ids = case.stations["id"].gather(station)
    return instance.distribution.write_feeds(decisions, keys, station_ids, solution.terminals)


def solution_from(instance: Instance, decisions: Decisions) -> Solution:
    """Of decisions for the case's own pairs, customers and lines.

    A client whose station the case lacks is left unfed.
    """
    case = instance.case
    keys, station_ids = instance.distribution.read_feeds(decisions)
    feeds = np.full(instance.distribution.key_count, UNFED)
    is_known = station_ids.is_in(case.stations["id"].implode())
    feeds[keys[is_known.to_numpy()]] = rows_of(station_ids.filter(is_known), case.stations["id"])
    return Solution(
        served=decisions.pairs["served"].to_numpy(),
        terminals=Terminals.from_frames(case, decisions.terminals["site"], decisions.shares),
        feeds=feeds,
        hubs=case.hubs["station"].is_in(list(decisions.hubs)).to_numpy(),
    )
