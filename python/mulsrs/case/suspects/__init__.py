"""Warnings: what is legal in a case but probably not meant."""

from mulsrs.case.data import CaseData
from mulsrs.case.suspects import lengths, network, places
from mulsrs.errors import Fault


def reading_warnings(case: CaseData) -> tuple[Fault, ...]:
    """How the files were read, and signs of a wrong unit."""
    return (
        *case._origin.warnings,
        *lengths.plane_units(case),
        *lengths.link_lengths(case),
        *lengths.road_lengths(case),
        *places.no_demand(case),
    )


def all_warnings(case: CaseData) -> tuple[Fault, ...]:
    return (
        *reading_warnings(case),
        *network.idle_stations(case),
        *network.split_lines(case),
        *network.split_network(case),
        *network.stations_astray(case),
        *places.far_places(case),
        *places.unreached_customers(case),
    )
