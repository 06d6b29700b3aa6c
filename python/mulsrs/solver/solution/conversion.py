"""Between a solution, in row numbers, and a plan's decisions, in the user's ids."""

import numpy as np
import polars as pl

from mulsrs.model import ANY_LINE, UNFED, Ints, Problem, Terminals
from mulsrs.plans import Decisions
from mulsrs.solver.solution.solution import Solution


def decisions_from(problem: Problem, solution: Solution, pairs: pl.DataFrame) -> Decisions:
    """Routes a solution, and names its parts."""
    case = problem.case
    routing = problem.railway.route(solution.hubs, solution.arrivals(problem))
    keys = np.union1d(solution.parts(problem).key, solution.terminals.sites)
    # An idle terminal names a station all the same: the first, if none may feed it.
    station = np.maximum(solution.feeding(problem, keys).feeds[keys], 0)
    fed = _clients(problem, keys).with_columns(station=case.stations["id"].gather(station))
    is_terminal = pl.col("line").is_null()
    return Decisions(
        problem.scenario,
        pairs,
        terminals=fed.filter(is_terminal).select(site="customer", station="station"),
        shares=solution.terminals.frame(case),
        deliveries=fed.filter(~is_terminal),
        depots=tuple(case.depots["id"].filter(problem.connected_depots(solution.served))),
        stations=tuple(case.stations["id"].filter(solution.open_stations(problem))),
        hubs=tuple(case.hubs["station"].filter(solution.hubs)),
        routes=problem.railway.routes(routing),
    )


def solution_from(problem: Problem, decisions: Decisions) -> Solution:
    """Without the places that the case lacks. A pair or a client that is new to it is left out."""
    case = problem.case
    feeds = np.full(problem.distribution.key_count, UNFED)
    clients = _clients(problem, np.arange(len(feeds))).with_row_index("key")
    stations = case.stations.select(station="id").with_row_index("row")
    listed = [decisions.deliveries, decisions.terminals.rename({"site": "customer"})]
    fed = (
        pl.concat(listed, how="diagonal")
        .join(clients, ["customer", "line"], nulls_equal=True, maintain_order="left")
        .join(stations, "station", maintain_order="left")
    )
    feeds[fed["key"].to_numpy()] = fed["row"].to_numpy()

    pair = ["depot", "customer"]
    stated = decisions.pairs.unique(pair, keep="first")
    pairs = case.demand.select(pair).join(stated, pair, "left", maintain_order="left")
    customers = case.customers["id"].implode()
    has_site = pl.col("site").is_in(customers)
    shares = decisions.shares.filter(has_site, pl.col("customer").is_in(customers))
    return Solution(
        served=pairs["served"].fill_null(False).to_numpy(),
        terminals=Terminals.from_frames(case, decisions.terminals.filter(has_site)["site"], shares),
        feeds=feeds,
        hubs=case.hubs["station"].is_in(list(decisions.hubs)).to_numpy(),
    )


def _clients(problem: Problem, keys: Ints) -> pl.DataFrame:
    """The customer and the line of each. A terminal has no line."""
    case = problem.case
    line = pl.Series(problem.distribution.line[keys]).replace(ANY_LINE, None)
    customer = problem.distribution.customer[keys]
    return pl.DataFrame(
        {"customer": case.customers["id"].gather(customer), "line": case.lines["id"].gather(line)}
    )
