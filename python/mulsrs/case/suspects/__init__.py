"""Warnings: what is legal in a case but probably not meant."""

from mulsrs.case.data import CaseData
from mulsrs.case.suspects.lengths import link_lengths, plane_units, road_lengths
from mulsrs.case.suspects.network import idle_stations, split_lines, split_network, stations_astray
from mulsrs.case.suspects.places import far_places, no_demand, unreached_customers
from mulsrs.errors import Fault

_CHECKS = (
    plane_units,
    link_lengths,
    road_lengths,
    no_demand,
    idle_stations,
    split_lines,
    split_network,
    stations_astray,
    far_places,
    unreached_customers,
)


def all_warnings(case: CaseData) -> tuple[Fault, ...]:
    """Those from reading its files, then those of each check."""
    return (*case._origin.warnings, *(warning for check in _CHECKS for warning in check(case)))
