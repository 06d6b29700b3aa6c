"""The rules of door to door, one function to a rule."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from mulsrs.plans.checker.tolerance import RELATIVE, figure
from mulsrs.plans.checker.world import Record
from mulsrs.plans.door_to_door.checker.city import DAY_MIN, City
from mulsrs.plans.door_to_door.checker.names import entry_name, lot_name
from mulsrs.plans.door_to_door.checker.tally import Carried, Flow, Tally
from mulsrs.plans.door_to_door.design import Design, Ride
from mulsrs.plans.door_to_door.document import clock

Faults = Iterator[str]
Rule = Callable[[City, Design, Tally], Faults]

# What rounding may add. A file may give its parcels to a few decimals.
_SLACK_PARCELS = 0.01
_SLACK_MIN = 1e-6
_SLACK_KM = 1e-9


def _sites_are_listed_once(city: City, design: Design, tally: Tally) -> Faults:
    listed = {"station": design.stations, "hub": design.hubs, "terminal": design.terminals}
    for kind, sites in listed.items():
        for site, times in Counter(sites).items():
            if times > 1:
                yield f"{kind} {site} is listed {times} times"


def _terminals_keep_their_status(city: City, design: Design, tally: Tally) -> Faults:
    yield from _against_their_status("terminal", city.terminals, design.terminals)


def _flows_have_parcels(city: City, design: Design, tally: Tally) -> Faults:
    for flow in tally.flows:
        if not flow.parcels > 0:
            yield f"{_flow_name(flow)} has {figure(flow.parcels)} parcels"


def _no_lot_sends_more_than_it_has(city: City, design: Design, tally: Tally) -> Faults:
    for lot, parcels in tally.of_lot.items():
        if _is_over(parcels, size := _size_of(city, *lot)):
            yield f"{lot_name(*lot)} sends {figure(parcels)} parcels, and has {figure(size)}"


def _lockers_take_only_their_share(city: City, design: Design, tally: Tally) -> Faults:
    for lot, parcels in tally.fetched_of_lot.items():
        most = _size_of(city, *lot) * city.customers[lot[1]]["pickup_share"]
        yield from _over(f"{lot_name(*lot)} leaves in lockers", parcels, "pickup_share", most)


def _flows_pass_open_terminals(city: City, design: Design, tally: Tally) -> Faults:
    for terminal in sorted(tally.at_terminal.keys() - set(design.terminals)):
        yield f"terminal {terminal} has parcels, but is not open"


def _terminals_have_room(city: City, design: Design, tally: Tally) -> Faults:
    for name, parcels in tally.at_terminal.items():
        capacity = city.terminals[name]["capacity"]
        yield from _over(f"terminal {name} handles", parcels, "capacity", capacity)


def _terminals_serve_within_their_radius(city: City, design: Design, tally: Tally) -> Faults:
    for name, customer in dict.fromkeys((name, customer) for name, _, customer in tally.of_way):
        km = city.road_km(city.terminal_places[name], ("customers", customer))
        if km > (radius_km := city.terminals[name]["radius_km"]) + _SLACK_KM:
            beyond = f"beyond its radius_km of {figure(radius_km)}"
            yield f"terminal {name} serves customer {customer} at {figure(km)} km, {beyond}"


def _trucks_go_only_where_they_may(city: City, design: Design, tally: Tally) -> Faults:
    for depot, terminal in tally.on_truck:
        if not city.terminals[terminal]["by_truck"]:
            yield f"depot {depot} sends a truck to terminal {terminal}, where no truck may go"


def _every_parcel_is_on_time(city: City, design: Design, tally: Tally) -> Faults:
    for flow, arrives in _at_their_terminals(city, tally):
        delivered = _delivered(city, flow, arrives)
        due = flow.ready + 60 * city.window_h[flow.depot, flow.customer]
        if delivered == math.inf:
            yield f"{_flow_name(flow)} is late: its round is longer than delivery.hours"
        elif delivered > due + _SLACK_MIN:
            times = f"it is delivered at {clock(delivered)}, and due at {clock(due)}"
            yield f"{_flow_name(flow)} is late: {times}"


def _stations_and_hubs_keep_their_status(city: City, design: Design, tally: Tally) -> Faults:
    yield from _against_their_status("station", city.stations, design.stations)
    yield from _against_their_status("hub", city.hubs, design.hubs)


def _a_depot_has_one_entry_at_most(city: City, design: Design, tally: Tally) -> Faults:
    for depot, entries in Counter(entry.depot for entry in design.entries).items():
        if entries > 1:
            yield f"depot {depot} has {entries} entries"


def _no_entry_is_at_a_closed_station(city: City, design: Design, tally: Tally) -> Faults:
    for entry in design.entries:
        if city.stations[entry.station]["status"] == "closed":
            yield f"the {entry_name(entry)} is at a closed station"


def _consignments_start_at_their_entry(city: City, design: Design, tally: Tally) -> Faults:
    for entry in tally.at_entry:
        if entry not in design.entries:
            yield f"the {entry_name(entry)} has parcels, but is not in use"


def _consignments_end_at_an_open_station(city: City, design: Design, tally: Tally) -> Faults:
    for one in tally.carried.values():
        if one.consignment.station not in design.stations:
            yield f"{one.name} ends at a station that is not open"
        if one.consignment.station == one.consignment.entry.station:
            yield f"{one.name} ends where it boards"


def _lines_are_changed_at_open_hubs(city: City, design: Design, tally: Tally) -> Faults:
    for one in tally.carried.values():
        for before, after in pairwise(one.consignment.legs):
            hub = after.stops[0]
            if before.stops[-1] != hub:
                yield f"{one.name} leaves a line at {before.stops[-1]}, and goes on from {hub}"
            if before.line == after.line:
                yield f"{one.name} changes from line {before.line} to itself"
            if hub not in design.hubs:
                yield f"{one.name} changes line at {hub}, which is not an open hub"


def _changes_are_few_enough(city: City, design: Design, tally: Tally) -> Faults:
    most = city.settings.hubs.max_transfers
    for one in tally.carried.values():
        if len(one.consignment.hubs) > most:
            yield f"{one.name} changes line more often than max_transfers, which is {most}"


def _flows_join_their_own_depots_consignments(city: City, design: Design, tally: Tally) -> Faults:
    for flow in tally.flows:
        if flow.consignment is not None:
            carried = tally.carried[flow.consignment]
            if carried.consignment.depot != flow.depot:
                yield f"{_flow_name(flow)} is in {carried.name}, which is another depot's"


def _terminals_are_within_reach(city: City, design: Design, tally: Tally) -> Faults:
    reach_km = city.settings.stations.reach_km
    for station, terminal in tally.on_feeder:
        km = city.road_km(("stations", station), city.terminal_places[terminal])
        if km > reach_km + _SLACK_KM:
            beyond = f"beyond the reach_km of {figure(reach_km)}"
            yield f"station {station} feeds terminal {terminal} at {figure(km)} km, {beyond}"


def _stations_and_hubs_have_room(city: City, design: Design, tally: Tally) -> Faults:
    for name, parcels in tally.at_station.items():
        capacity = city.stations[name]["capacity"]
        yield from _over(f"station {name} handles", parcels, "capacity", capacity)
    for name, parcels in tally.at_hub.items():
        yield from _over(f"hub {name} handles", parcels, "capacity", city.hubs[name]["capacity"])


def _lines_and_links_have_room(city: City, design: Design, tally: Tally) -> Faults:
    for line, parcels in tally.into_line.items():
        yield from _over(f"line {line} takes in", parcels, "intake", city.lines[line]["intake"])
    for line, parcels in tally.onto_line.items():
        yield from _over(f"line {line} carries", parcels, "capacity", city.lines[line]["capacity"])
    for (line, start, end), parcels in tally.on_track.items():
        link = f"the link from {start} to {end} on line {line} carries"
        yield from _over(link, parcels, "capacity", city.tracks[line, start, end]["capacity"])


def _enough_parcels_ride(city: City, design: Design, tally: Tally) -> Faults:
    riding = sum(tally.at_entry.values())
    if _is_over(tally.min_parcels, riding):
        yield f"{figure(riding)} parcels ride, and min_parcels is {figure(tally.min_parcels)}"


def _trains_run_their_legs(city: City, design: Design, tally: Tally) -> Faults:
    for one in tally.carried.values():
        for leg, ride in zip(one.consignment.legs, one.consignment.rides, strict=False):
            stops = tally.trains[ride.train][ride.board : ride.alight + 1]
            if (stops[0].line, tuple(stop.station for stop in stops)) != (leg.line, leg.stops):
                yield f"{one.name} rides train {ride.train}, which does not run that leg"


def _trains_call_where_parcels_get_on_and_off(city: City, design: Design, tally: Tally) -> Faults:
    for train, at in tally.moved_at_call:
        if not (stop := tally.trains[train][at]).calls:
            yield f"train {train} does not call at {stop.station}, where parcels get on or off"


def _rides_are_today_or_tomorrow(city: City, design: Design, tally: Tally) -> Faults:
    for one in tally.carried.values():
        for ride in one.consignment.rides:
            if ride.day not in (0, 1):
                yield f"{one.name} rides train {ride.train} on day {ride.day}, not 0 or 1"


def _lots_catch_their_first_train(city: City, design: Design, tally: Tally) -> Faults:
    last_ready = {
        index: _times(tally, one.consignment.rides[0])[0] - _access_min(city, one)
        for index, one in tally.carried.items()
        if one.consignment.rides
    }
    for flow in tally.flows:
        if (
            flow.consignment in last_ready
            and flow.ready > last_ready[flow.consignment] + _SLACK_MIN
        ):
            yield f"{_flow_name(flow)} misses the train of {tally.carried[flow.consignment].name}"


def _changes_have_time(city: City, design: Design, tally: Tally) -> Faults:
    for one in tally.carried.values():
        for before, after in pairwise(one.consignment.rides):
            wait_min = _times(tally, after)[0] - _times(tally, before)[1]
            if wait_min < city.settings.trains.transfer_min - _SLACK_MIN:
                yield f"{one.name} has no time to change from train {before.train} to {after.train}"


def _trains_have_room(city: City, design: Design, tally: Tally) -> Faults:
    for (train, at), taken in tally.on_board.items():
        stop = tally.trains[train][at]
        what = f"train {train} leaves {stop.station} with"
        yield from _over(what, taken, "capacity", city.settings.trains.capacity)
        yield from _over(what, taken, "room", stop.room)


def _calls_are_long_enough(city: City, design: Design, tally: Tally) -> Faults:
    for (train, at), moved in tally.moved_at_call.items():
        stops = tally.trains[train]
        if at not in (0, len(stops) - 1):
            station = stops[at].station
            most = city.stations[station]["parcels_per_stop"]
            yield from _over(f"train {train} at {station} moves", moved, "parcels_per_stop", most)


def _lifts_keep_up(city: City, design: Design, tally: Tally) -> Faults:
    lifted: dict[tuple[str, int], float] = defaultdict(float)
    for (train, at), moved in tally.moved_at_call.items():
        stop = tally.trains[train][at]
        lifted[stop.station, int(stop.minute % DAY_MIN // 60)] += moved
    for (station, hour), moved in lifted.items():
        what = f"station {station}, in the hour from {hour:02}:00, moves"
        yield from _over(
            what, moved, "parcels_per_hour", city.stations[station]["parcels_per_hour"]
        )


ROAD_RULES: tuple[Rule, ...] = (
    _sites_are_listed_once,
    _terminals_keep_their_status,
    _flows_have_parcels,
    _no_lot_sends_more_than_it_has,
    _lockers_take_only_their_share,
    _flows_pass_open_terminals,
    _terminals_have_room,
    _terminals_serve_within_their_radius,
    _trucks_go_only_where_they_may,
    _every_parcel_is_on_time,
)
"""They hold with the metro too."""
METRO_RULES: tuple[Rule, ...] = (
    _stations_and_hubs_keep_their_status,
    _a_depot_has_one_entry_at_most,
    _no_entry_is_at_a_closed_station,
    _consignments_start_at_their_entry,
    _consignments_end_at_an_open_station,
    _lines_are_changed_at_open_hubs,
    _changes_are_few_enough,
    _flows_join_their_own_depots_consignments,
    _terminals_are_within_reach,
    _stations_and_hubs_have_room,
    _lines_and_links_have_room,
    _enough_parcels_ride,
    _trains_run_their_legs,
    _trains_call_where_parcels_get_on_and_off,
    _rides_are_today_or_tomorrow,
    _lots_catch_their_first_train,
    _changes_have_time,
    _trains_have_room,
    _calls_are_long_enough,
    _lifts_keep_up,
)


def _at_their_terminals(city: City, tally: Tally) -> Iterator[tuple[Flow, float]]:
    """Each flow, and the minute at which it is there."""
    truck_min = {way: city.truck(*way).minutes for way in tally.on_truck}
    feeders = {way: city.feeder(*way) for way in tally.on_feeder}
    exits = {
        index: (one.consignment.station, _in_the_street(city, tally, one))
        for index, one in tally.carried.items()
    }
    for flow in tally.flows:
        if flow.consignment is None:
            yield flow, flow.ready + truck_min[flow.depot, flow.terminal]
            continue
        station, minute = exits[flow.consignment]
        if not city.has_trains:
            minute += flow.ready
        feeder = feeders[station, flow.terminal]
        yield flow, minute + (feeder.minutes if feeder else 0.0)


def _in_the_street(city: City, tally: Tally, one: Carried) -> float:
    """The minute at which it is out of its last station; without trains, counted from ready."""
    trains = city.settings.trains
    if city.has_trains:
        return _times(tally, one.consignment.rides[-1])[1] + trains.exit_min
    changes_min = trains.transfer_min * len(one.consignment.hubs)
    return _access_min(city, one) + city.rail_minutes(one.km) + changes_min + trains.exit_min


def _delivered(city: City, flow: Flow, arrives: float) -> float:
    """The minute of the last door, on the first round that fits into a day's hours."""
    if city.terminals[flow.terminal]["kind"] == "lockers":
        return arrives
    round_min = city.round(flow.terminal, flow.depot, flow.customer).minutes
    opens, closes = city.delivery_hours
    midnight = arrives // DAY_MIN * DAY_MIN
    for day in (midnight, midnight + DAY_MIN):
        last_door = max(arrives, day + opens) + round_min
        if last_door <= day + closes + _SLACK_MIN:
            return last_door
    return math.inf


def _times(tally: Tally, ride: Ride) -> tuple[float, float]:
    """The minutes at which it leaves and arrives, from today's midnight."""
    first, last = tally.ends_of(ride)
    return ride.day * DAY_MIN + first.minute, ride.day * DAY_MIN + last.minute


def _access_min(city: City, one: Carried) -> float:
    entry = one.consignment.entry
    truck = city.access(entry)
    return truck.minutes if truck else city.rail_minutes(city.tunnel_km(entry))


def _size_of(city: City, depot: str, customer: str, ready: float) -> float:
    return city.demand[depot, customer] * city.ready_shares[depot][round(60 * ready)]


def _flow_name(flow: Flow) -> str:
    return f"{lot_name(flow.depot, flow.customer, flow.ready)} through terminal {flow.terminal}"


def _against_their_status(kind: str, sites: dict[str, Record], listed: Iterable[str]) -> Faults:
    opened = set(listed)
    for site, record in sites.items():
        if record["status"] == "open" and site not in opened:
            yield f"{kind} {site} must be open, but is not"
        if record["status"] == "closed" and site in opened:
            yield f"{kind} {site} must stay closed, but is open"


def _is_over(parcels: float, limit: float) -> bool:
    return not parcels <= limit * (1 + RELATIVE) + _SLACK_PARCELS


def _over(what: str, parcels: float, name: str, limit: float | None) -> Faults:
    if limit is not None and _is_over(parcels, limit):
        yield f"{what} {figure(parcels)} parcels, above the {figure(limit)} that {name} allows"
