"""The plan for stations and hubs of one's own."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.errors import Fault, InfeasibleError, InputError
from mulsrs.model import Facilities, Problem, build_problem, restrict
from mulsrs.plans import PlanData, PlanSource, checked_case, read_kept
from mulsrs.plans.door_to_door import Design, DoorToDoorData, Entry
from mulsrs.solver.completion import finishing_seconds
from mulsrs.solver.door_to_door import plan_designs, problems_with_sites, reserve_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import run_stages
from mulsrs.tables import quoted


def evaluate_sites(
    case: Case,
    stations: object,
    hubs: object,
    options: Options,
    *,
    entries: object = None,
    terminals: object = None,
    overrides: Mapping[str, Value] | None = None,
    from_plan: PlanSource | None = None,
) -> PlanData | DoorToDoorData:
    """As `--keep stations` would plan them; or for the pairs and terminals of `from_plan`."""
    if options.is_door_to_door:
        if from_plan is not None:
            raise InputError("Door to door keeps no pairs. Drop from_plan, and give terminals.")
        case = checked_case(case).with_overrides(overrides or {})
        given = {"entries": entries, "stations": stations, "hubs": hubs, "terminals": terminals}
        return _door_to_door(case, given, replace(options, keep="stations"))
    if entries is not None or terminals is not None:
        raise InputError("Only door to door takes entries and terminals. Give from_plan instead.")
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


def _door_to_door(case: Case, given: Mapping[str, object], options: Options) -> DoorToDoorData:
    """The kinds of site that are None are left to be chosen."""
    budget = options.budget(reserve=reserve_seconds(case))
    kinds = [kind for kind, sites in given.items() if sites is not None]
    ids = {kind: tuple(_ids(kind, given[kind])) for kind in kinds if kind != "entries"}
    design = Design(entries=_entries(given["entries"]), **ids)  # type: ignore[arg-type]
    with budget.catching_ctrl_c():
        return plan_designs(problems_with_sites(case, options, design, kinds), options, budget)


def _entries(given: object) -> tuple[Entry, ...]:
    """From rows of depot, station and line, or a frame with those columns."""
    keys = ["depot", "station", "line"]
    if isinstance(given, pl.DataFrame) and set(keys) <= set(given.columns):
        given = given.select(keys).rows()
    if given is None:
        return ()
    rows: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(row, tuple | list) and len(row) == len(keys) for row in rows):
        remedy = 'Give rows of case.entries, as in [("D1", "S1", "L1")].'
        raise InputError(Fault("entries is not a list of depot, station and line", remedy))
    return tuple(dict.fromkeys(Entry(*map(str, row)) for row in rows))


def _ids(name: str, given: object) -> list[str]:
    """From a list of ids, one id, or a plan's frame of that name."""
    column = "terminal" if name == "terminals" else "station"
    if isinstance(given, pl.DataFrame) and column in given.columns:
        given = given[column]
    elif isinstance(given, str):
        given = [given]
    ids = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(one, str) for one in ids):
        remedy = f'Give ids of case.{column}s as text, as in ["007", "12"].'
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
