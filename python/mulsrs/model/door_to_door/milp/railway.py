"""The MILP's limits on entries, lines, links and hubs, which count parcels."""

import numpy as np

from mulsrs.model.arrays import Floats, Ints, rows_of_groups
from mulsrs.model.door_to_door.milp.frame import MilpFrame, distinct
from mulsrs.model.door_to_door.milp.journeys import JourneyColumns
from mulsrs.model.door_to_door.milp.ways import WayColumns
from mulsrs.model.door_to_door.problem import DoorToDoorProblem
from mulsrs.model.program import Term


def add_rail_limits(frame: MilpFrame, ways: WayColumns, journeys: JourneyColumns) -> Ints:
    """Returns the columns that say which entries carry parcels."""
    problem, labels = frame.problem, frame.labels
    branches = [journeys.branches[branch] for branch in journeys.bundle_branch]
    entry = journeys.of_branches("entry")[journeys.bundle_branch]
    entries = frame.open[problem.kinds.entries]
    access_runs = frame.add_shuttles(
        "access", labels.entry, problem.access, entries, (entry, journeys.carried)
    )
    line = problem.entries.line[entry]
    frame.limit("intake", [labels.line], [line], journeys.carried, problem.lines.intake[line])
    bundle, line = _flattened([[leg.line for leg in one.stretches] for one in branches])
    frame.limit(
        "line", [labels.line], [line], journeys.carried[bundle], problem.lines.capacity[line]
    )
    bundle, track = _flattened(
        [[t for leg in one.stretches for t in leg.tracks] for one in branches]
    )
    frame.limit(
        "link", [labels.track], [track], journeys.carried[bundle], problem.tracks.capacity[track]
    )
    bundle, station = _flattened([[leg.end for leg in one.stretches[:-1]] for one in branches])
    hub = journeys.hub_at[station]
    is_open = frame.open[problem.kinds.hubs][hub]
    frame.limit(
        "hub", [labels.hub], [hub], journeys.carried[bundle], problem.hubs.capacity[hub], is_open
    )

    depot = problem.entries.depot[entry]
    station = np.array([one.stretches[-1].end for one in branches], np.int64)
    most = _most_through(problem, ways)[depot, station]
    axes = [labels.entry, labels.station]
    frame.limit("via_entry", axes, [entry, station], journeys.carried, most, access_runs[entry])
    axes = [labels.hub, labels.depot, labels.station]
    (bundle, hub), once, _ = distinct([bundle, hub])
    keys = [hub, depot[bundle], station[bundle]]
    frame.limit("via_hub", axes, keys, journeys.carried[bundle], most[bundle], is_open[once])
    _tie_lots_to_entries(frame, ways, access_runs)
    return access_runs


def _most_through(problem: DoorToDoorProblem, ways: WayColumns) -> Floats:
    """Depot × station: the most parcels that could leave the metro there."""
    delivery, feeder = ways.metro_ways
    (lot, station), _, _ = distinct(
        [problem.deliveries.lot[delivery], problem.feeders.origin[feeder]]
    )
    most = np.zeros((len(problem.ready_min), len(problem.stations)))
    np.add.at(most, (problem.lots.depot[lot], station), problem.lots.parcels[lot])
    return np.minimum(most, problem.stations.capacity)


def _tie_lots_to_entries(frame: MilpFrame, ways: WayColumns, access_runs: Ints) -> None:
    problem = frame.problem
    order = np.argsort(problem.entries.depot, kind="stable")
    lot, place = rows_of_groups(problem.entries.depot[order], problem.lots.depot)
    terms: list[Term] = [
        (problem.deliveries.lot[ways.metro_ways[0]], ways.by_metro, 1),
        (lot, access_runs[order[place]], -problem.lots.parcels[lot]),
    ]
    frame.program.rows("tie_entry", [frame.labels.lot], terms, upper=0)


def _flattened(lists: list[list[int]]) -> tuple[Ints, Ints]:
    """The list of each item, and the item."""
    items = np.array([item for one in lists for item in one], np.int64)
    return np.repeat(np.arange(len(lists)), [len(one) for one in lists]), items
