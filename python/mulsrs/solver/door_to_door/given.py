"""The two problems of a run, on whatever sites are kept or given."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mulsrs.case import Case, Value
from mulsrs.errors import Fault, InfeasibleError, InputError
from mulsrs.model import Flags
from mulsrs.model.door_to_door import DoorToDoorProblem, build_door_to_door, restrict, sites_of
from mulsrs.plans.door_to_door import Design, DoorToDoorData, DoorToDoorDocument, document_in
from mulsrs.solver.options import Options
from mulsrs.words import first_few

DoorToDoorSource = DoorToDoorData | DoorToDoorDocument | str | Path

_ALL_KINDS = ("entries", "stations", "hubs", "terminals")
_SHOWN = 3


class Problems(NamedTuple):
    by_road: DoorToDoorProblem
    with_metro: DoorToDoorProblem
    kept: DoorToDoorDocument | None = None


def problems_of_run(
    case: Case, options: Options, overrides: Mapping[str, Value] | None, from_plan: object
) -> Problems:
    """An earlier plan's overrides apply, but for the keys that `overrides` or the case sets."""
    options.check_kept_plan(from_plan)
    if from_plan is None:
        problem = _problem(case.with_overrides(overrides or {}), options)
        return Problems(restrict.to_road(problem), problem)

    kept = document_in(from_plan)
    inherited = {key: value for key, value in kept.overrides.items() if key not in case.overrides}
    problem = _problem(case.with_overrides({**inherited, **(overrides or {})}), options)
    designs = kept.by_road.design, kept.with_metro.design
    if unknown := [site for design in designs for site in _unknown(problem.case, design)]:
        name = str(from_plan) if isinstance(from_plan, str | os.PathLike) else "the plan"
        fault = f"cannot be kept: the case has no {first_few(unknown, _SHOWN)}"
        raise InputError(Fault(fault, "Give a plan made for this case, or use --start.", name))
    return Problems(
        _with_sites(restrict.to_road(problem), designs[0], _ALL_KINDS),
        _with_sites(problem, designs[1], _ALL_KINDS),
        kept,
    )


def problems_with_sites(
    case: Case, options: Options, design: Design, kinds: Iterable[str]
) -> Problems:
    """The design with the metro has just this design's sites of these kinds."""
    if unknown := list(_unknown(case, design)):
        remedy = "Give rows of case.entries, and ids of case.stations, case.hubs or case.terminals."
        raise InputError(Fault(f"the case has no {first_few(unknown, _SHOWN)}", remedy))
    problem = _problem(case, options)
    return Problems(restrict.to_road(problem), _with_sites(problem, design, kinds))


def _problem(case: Case, options: Options) -> DoorToDoorProblem:
    return build_door_to_door(case, options.objective, float(options.min_parcels or 0))


def _unknown(case: Case, design: Design) -> Iterator[str]:
    usable = set(case.entries.select("depot", "station", "line").rows())
    for entry in design.entries:
        if (entry.depot, entry.station, entry.line) not in usable:
            yield f"entry for {entry.depot} at {entry.station} on line {entry.line}"
    for kind, given, known in (
        ("station", design.stations, case.stations["id"]),
        ("interchange", design.hubs, case.hubs["station"]),
        ("terminal", design.terminals, case.terminals["id"]),
    ):
        yield from (f"{kind} {site}" for site in sorted(set(given) - set(known)))


def _with_sites(
    problem: DoorToDoorProblem, design: Design, kinds: Iterable[str]
) -> DoorToDoorProblem:
    is_given = np.zeros(len(problem.sites), bool)
    for kind in kinds:
        is_given[getattr(problem.kinds, kind)] = True
    is_open = sites_of(problem, design)
    if broken := "".join(f"\n  {rule}" for rule in _broken(problem, design, is_open, is_given)):
        raise InfeasibleError(f"These sites break the rules of the case:{broken}")
    return restrict.to_sites(problem, is_open, is_given)


def _broken(
    problem: DoorToDoorProblem, design: Design, is_open: Flags, is_given: Flags
) -> Iterator[str]:
    depots = [entry.depot for entry in design.entries]
    for depot in dict.fromkeys(depots):
        if depots.count(depot) > 1:
            yield f"depot {depot} may use one entry only"
    case, kinds, sites = problem.case, problem.kinds, problem.sites
    for kind, ids, rows in (
        ("station", case.stations["id"], kinds.stations),
        ("hub", case.hubs["station"], kinds.hubs),
        ("terminal", case.terminals["id"], kinds.terminals),
    ):
        for site in ids.filter((is_given & ~is_open & sites.must_open)[rows]):
            yield f"{kind} {site} must be open, by its status"
        for site in ids.filter((is_given & is_open & ~sites.may_open)[rows]):
            yield f"{kind} {site} must stay closed, by its status"
