"""The plan for stations and hubs of one's own."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.errors import Fault, InfeasibleError, InputError
from mulsrs.model import Facilities, Problem, build_problem, restrict
from mulsrs.plans import PlanData, PlanSource, checked_case, read_kept
from mulsrs.solver.completion import finishing_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import run_stages
from mulsrs.tables import quoted


def evaluate_sites(
    case: Case,
    stations: object,
    hubs: object,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    from_plan: PlanSource | None = None,
) -> PlanData:
    """As `--keep stations` would plan them; or for the pairs and terminals of `from_plan`."""
    options = replace(options, keep="stations" if from_plan is None else "terminals")
    budget = options.budget(reserve=finishing_seconds(checked_case(case).demand.height))
    station_ids = _ids("stations", stations)
    hub_ids = _ids("hubs", hubs)
    if faults := list(_unknown(case, station_ids, hub_ids)):
        raise InputError(faults)

    with budget.catching_ctrl_c():
        kept = None
        if from_plan is None:
            case = case.with_overrides(overrides or {})
        else:
            case, kept = read_kept(case, from_plan, "terminals", overrides)
        problem = build_problem(case, options.scenario)
        if broken := "".join(f"\n  {rule}" for rule in _broken(problem, station_ids, hub_ids)):
            raise InfeasibleError(f"These sites break the rules of the case:{broken}")
        return run_stages(restrict.to_built(problem, station_ids, hub_ids), options, budget, kept)


def _ids(name: str, given: object) -> list[str]:
    """From a list of ids, one id, or a plan's frame of that name."""
    if isinstance(given, pl.DataFrame) and "station" in given.columns:
        given = given["station"]
    elif isinstance(given, str):
        given = [given]
    ids = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(one, str) for one in ids):
        remedy = 'Give ids of case.stations as text, as in ["007", "12"].'
        raise InputError(Fault(f"{name} is not a list of ids", remedy))
    return list(dict.fromkeys(map(str, ids)))


def _unknown(case: Case, stations: list[str], hubs: list[str]) -> Iterator[Fault]:
    known = set(case.stations["id"])
    for station in dict.fromkeys([*stations, *hubs]):
        if station not in known:
            yield Fault(f"the case has no station {quoted(station)}", "Give ids of case.stations.")
        elif station in hubs and station not in case.hubs["station"]:
            problem = f"station {quoted(station)} is on one line only, so it cannot be a hub"
            yield Fault(problem, "Give stations of case.hubs.")


def _broken(problem: Problem, stations: list[str], hubs: list[str]) -> Iterator[str]:
    case = problem.case
    for station in stations:
        if station in hubs:
            yield f"{station} cannot be both a hub and a freight station"
    yield from _against("station", stations, case.stations["id"], problem.stations)
    yield from _against("hub", hubs, case.hubs["station"], problem.hubs)


def _against(kind: str, given: list[str], ids: pl.Series, sites: Facilities) -> Iterator[str]:
    for site, may_open, must_open in zip(ids, sites.may_open, sites.must_open, strict=True):
        if must_open and site not in given:
            yield f"{kind} {site} must be open, by its status"
        elif site in given and not may_open:
            yield f"{kind} {site} must stay closed, by a status or by the scenario"
