"""Whether everything that a design names exists in the case."""

from collections.abc import Container, Iterable, Iterator
from itertools import pairwise

from mulsrs.plans.door_to_door.checker.city import City, TrainStop
from mulsrs.plans.door_to_door.design import Consignment, Design, Entry, Ride
from mulsrs.plans.door_to_door.document import clock

Faults = Iterator[str]


def consignment_name(index: int, consignment: Consignment) -> str:
    return f"consignment {index} (depot {consignment.depot} to station {consignment.station})"


def entry_name(entry: Entry) -> str:
    return f"entry of depot {entry.depot} at {entry.station} on line {entry.line}"


def lot_name(depot: str, customer: str, ready: float) -> str:
    return f"lot {depot} to {customer} of {clock(ready)}"


def unknown_names(city: City, design: Design) -> Faults:
    yield from _known("stations", design.stations, "station", city.stations)
    yield from _known("hubs", design.hubs, "interchange", city.hubs)
    yield from _known("terminals", design.terminals, "terminal", city.terminals)
    terminals = design.flows["terminal"].unique(maintain_order=True)
    yield from _known("flows", terminals, "terminal", city.terminals)
    yield from _lots_exist(city, design)
    for entry in design.entries:
        if entry not in city.entries:
            yield f"entries: there is no {entry_name(entry)}"
    for index in design.flows["consignment"].drop_nulls().unique().sort():
        if not 0 <= index < len(design.consignments):
            yield f"flows: there is no consignment {index}"
    trains = city.trains({ride.train for one in design.consignments for ride in one.rides})
    for index, one in enumerate(design.consignments):
        for fault in (*_leaves_the_network(city, one), *_has_no_trains(city, one, trains)):
            yield f"{consignment_name(index, one)} {fault}"


def _known(table: str, names: Iterable[str], kind: str, known: Container[str]) -> Faults:
    yield from (f"{table}: there is no {kind} {name}" for name in names if name not in known)


def _lots_exist(city: City, design: Design) -> Faults:
    for depot, customer, ready in design.flows.select("depot", "customer", "ready").iter_rows():
        if (depot, customer) not in city.demand:
            yield f"flows: pair {depot} to {customer} has no demand in the case"
        elif round(60 * ready) not in city.ready_shares[depot]:
            yield f"flows: nothing is ready at depot {depot} at {clock(ready)}"


def _leaves_the_network(city: City, consignment: Consignment) -> Faults:
    if consignment.entry not in city.entries:
        yield f"cannot start: there is no {entry_name(consignment.entry)}"
    for leg in consignment.legs:
        if len(leg.stops) < 2:
            yield f"has a leg of one stop on line {leg.line}"
        for start, end in pairwise(leg.stops):
            if (leg.line, start, end) not in city.tracks:
                yield f"goes from {start} to {end} on line {leg.line}, which has no such link"
    for hub in consignment.hubs:
        if hub not in city.hubs:
            yield f"changes line at {hub}, which is no interchange"


def _has_no_trains(
    city: City, consignment: Consignment, trains: dict[str, list[TrainStop]]
) -> Faults:
    if not city.has_trains:
        if consignment.rides:
            yield "rides trains, but the case has no trains.csv"
        return
    if len(consignment.rides) != len(consignment.legs):
        yield "needs one ride for each leg"
    for ride in consignment.rides:
        yield from _is_no_ride(ride, trains.get(ride.train))


def _is_no_ride(ride: Ride, stops: list[TrainStop] | None) -> Faults:
    if stops is None:
        yield f"rides train {ride.train}, which the case does not have"
    elif not 0 <= ride.board < ride.alight < len(stops):
        way = f"from stop {ride.board} to stop {ride.alight}"
        yield f"rides train {ride.train} {way}, and its stops run from 0 to {len(stops) - 1}"
