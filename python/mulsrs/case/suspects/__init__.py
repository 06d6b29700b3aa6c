"""Warnings: what is legal in a case but probably not meant."""

from mulsrs.case.data import CaseData
from mulsrs.case.reader.config import SCENARIOS
from mulsrs.case.suspects import lengths, network, places, service
from mulsrs.errors import Fault

_OF_THE_PAPER = ("networked", "independent")

# Each with the scenarios that it matters to.
_CHECKS = {
    lengths.plane_units: SCENARIOS,
    lengths.link_lengths: SCENARIOS,
    lengths.road_lengths: SCENARIOS,
    places.no_demand: SCENARIOS,
    network.idle_stations: SCENARIOS,
    network.split_lines: SCENARIOS,
    network.split_network: SCENARIOS,
    network.stations_astray: SCENARIOS,
    places.far_places: SCENARIOS,
    places.all_stations_closed: _OF_THE_PAPER,
    places.unreached_customers: ("independent",),
    service.train_speeds: SCENARIOS,
    service.unconverted_prices: SCENARIOS,
    service.hours_not_priced: _OF_THE_PAPER,
    service.closed_entries: _OF_THE_PAPER,
    service.depots_without_entry: ("door-to-door",),
    service.short_windows: ("door-to-door",),
    service.terminals_at_two_places: ("door-to-door",),
}


def warnings_for(case: CaseData, *scenarios: str) -> tuple[Fault, ...]:
    """Those from reading its files, then those that matter to a run of any of these scenarios.

    With none, it is the case's own.
    """
    wanted = set(scenarios or [case.scenario])
    if case.format < 2:  # it lacks what door to door's checks read, and a run will say so
        wanted.discard("door-to-door")
    checks = [check for check, where in _CHECKS.items() if wanted & set(where)]
    return (*case._origin.warnings, *(warning for check in checks for warning in check(case)))


def all_warnings(case: CaseData) -> tuple[Fault, ...]:
    """For the case's own scenario. A case for one of the paper's is for the other too."""
    if case.scenario in _OF_THE_PAPER:
        return warnings_for(case, *_OF_THE_PAPER)
    return warnings_for(case)
