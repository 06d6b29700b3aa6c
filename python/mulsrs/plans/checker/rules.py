"""The rules of the model, one function to a rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from mulsrs.plans.checker.ledger import Ledger
from mulsrs.plans.checker.names import route_name
from mulsrs.plans.checker.tolerance import RELATIVE, differs, exceeds, figure
from mulsrs.plans.checker.world import Record, World
from mulsrs.plans.decisions import REASONS, Decisions

Faults = Iterator[str]


def _unserved_pairs_have_a_reason(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    unserved = plan.pairs.filter(served=False).select("depot", "customer", "reason")
    for depot, customer, reason in unserved.iter_rows():
        if reason not in REASONS:
            needed = f"one of the reasons {', '.join(REASONS)}"
            yield f"pair {depot} to {customer} is not served, and needs {needed}"


def _only_connected_depots_send(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    for depot in ledger.sent:
        if depot not in ledger.connected:
            yield f"depot {depot} has a served pair, but is not connected"


def _the_scenario_has_only_its_own_parts(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    if ledger.scenario.has_terminals:
        foreign = {"deliveries": plan.deliveries.height}
    else:
        foreign = {"hubs": len(plan.hubs), "terminals": plan.terminals.height}
    for part, count in foreign.items():
        if count:
            yield f"the {plan.scenario} scenario has no {part}, but the plan lists {count}"


def _sites_are_listed_once(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    listed = {
        "depot": Counter(plan.depots),
        "station": Counter(plan.stations),
        "hub": Counter(plan.hubs),
        "terminal": Counter(plan.terminals["site"]),
    }
    for kind, sites in listed.items():
        for site, times in sites.items():
            if times > 1:
                yield f"{kind} {site} is listed {times} times"


def _no_hub_is_a_freight_station(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    for hub in plan.hubs:
        if hub in plan.stations:
            yield f"{hub} is open both as a hub and as a freight station"


def _statuses_hold(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    yield from _against_their_status("station", world.stations, set(plan.stations))
    if ledger.scenario.has_hubs:
        yield from _against_their_status("hub", world.hubs, set(plan.hubs))


def _against_their_status(kind: str, sites: dict[str, Record], opened: set[str]) -> Faults:
    for site, record in sites.items():
        if record["status"] == "open" and site not in opened:
            yield f"{kind} {site} must be open, but is not"
        if record["status"] == "closed" and site in opened:
            yield f"{kind} {site} must stay closed, but is open"


def _terminals_share_out_each_customer(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    if not ledger.scenario.has_terminals:
        return
    total = defaultdict[str, float](float)
    for site, customer, share in plan.shares.select("site", "customer", "share").iter_rows():
        total[customer] += share
        if share < 0:
            yield f"terminal {site} has a negative share of customer {customer}"
    for customer in ledger.served:
        if not abs(total[customer] - 1) <= RELATIVE:
            yield f"the shares of customer {customer} add up to {figure(total[customer])}, not 1"


def _one_station_delivers_for_each_line(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    if ledger.scenario.has_terminals:
        return
    deliveries = plan.deliveries.select("customer", "line", "station").rows()
    counts = Counter((customer, line) for customer, line, _ in deliveries)
    for (customer, line), count in counts.items():
        if count > 1:
            yield f"customer {customer} has {count} deliveries for line {line}, and may have one"
    for customer, line, station in deliveries:
        if (line, station) not in world.stops:
            yield (
                f"customer {customer} gets the parcels of line {line} from {station}, "
                "which is not on that line"
            )
    for customer, by_depot in ledger.served.items():
        for depot in by_depot:
            if (customer, world.depots[depot]["line"]) not in counts:
                yield f"pair {depot} to {customer} is served, but no station delivers it"


def _customers_are_within_reach(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    if ledger.scenario.has_terminals:
        kind = "terminal"
        setting = "terminals.radius_km"
        limit_km = world.settings.terminals.radius_km
    else:
        kind = "station"
        setting = "stations.reach_km"
        limit_km = world.settings.stations.reach_km
    for trip in ledger.last_miles:
        if exceeds(trip.km, limit_km):
            yield (
                f"customer {trip.end} is {figure(trip.km)} km from {kind} {trip.start}, "
                f"beyond {setting} = {figure(limit_km)}"
            )


def _only_open_stations_handle_freight(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    used = plan.terminals["station"].to_list()
    used += [station for _, station in [*ledger.due, *ledger.arriving]]
    opened = set(plan.stations)
    for station in used:
        if station not in opened:
            yield f"station {station} handles freight, but is not open"


def _routes_lead_from_depot_to_station(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    for number, route in enumerate(plan.routes, 1):
        name = route_name(number, route)
        depot = world.depots[route.depot]
        if route.parcels < 0:
            yield f"{name} carries a negative number of parcels"
        if route.legs[0].line != depot["line"] or route.legs[0].stops[0] != depot["station"]:
            yield f"{name} must start at {depot['station']} on line {depot['line']}"
        if route.legs[-1].stops[-1] != route.station:
            yield f"{name} ends at {route.legs[-1].stops[-1]}"
        for left, joined in pairwise(route.legs):
            if left.stops[-1] != joined.stops[0]:
                yield f"{name} jumps from {left.stops[-1]} to {joined.stops[0]}"


def _routes_change_line_only_as_allowed(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    allowed = world.settings.hubs.max_transfers if ledger.scenario.has_hubs else 0
    for number, route in enumerate(plan.routes, 1):
        transfers = len(route.legs) - 1
        if transfers > allowed:
            name = route_name(number, route)
            yield f"{name} has too many transfers: {transfers}, where {allowed} are allowed"
    for hub in ledger.changing:
        if hub not in plan.hubs:
            yield f"parcels change line at {hub}, which is no open hub"


def _routes_bring_what_the_vans_take(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    for depot, station in sorted({*ledger.due, *ledger.arriving}):
        arriving = ledger.arriving.get((depot, station), 0.0)
        due = ledger.due.get((depot, station), 0.0)
        if differs(arriving, due):
            yield (
                f"routes bring {arriving:,.2f} parcels from depot {depot} to {station}, "
                f"where {due:,.2f} are due"
            )


def _intakes_hold(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    taken = defaultdict[str, float](float)
    for depot, parcels in ledger.sent.items():
        taken[world.depots[depot]["line"]] += parcels
    for line, parcels in taken.items():
        yield from _over(f"line {line} takes in", parcels, world.lines[line]["intake"], "intake")


def _rail_capacities_hold(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    for line, parcels in ledger.boarding.items():
        yield from _over(f"line {line} boards", parcels, world.lines[line]["capacity"])
    for hub, parcels in ledger.changing.items():
        yield from _over(f"hub {hub} transfers", parcels, world.hubs[hub]["capacity"])
    for (line, start, end), parcels in ledger.on_track.items():
        link = f"the link of line {line} from {start} to {end}"
        yield from _over(f"{link} carries", parcels, world.tracks[line, start, end]["capacity"])


def _site_capacities_hold(world: World, plan: Decisions, ledger: Ledger) -> Faults:
    handled = defaultdict[str, float](float)
    for (_, station), parcels in ledger.due.items():
        handled[station] += parcels
    column = "capacity" if ledger.scenario.has_terminals else "direct_capacity"
    for station, parcels in handled.items():
        capacity = world.stations[station][column]
        yield from _over(f"station {station} handles", parcels, capacity, column)
    for trip in ledger.feeders:
        capacity = world.settings.terminals.capacity
        yield from _over(f"terminal {trip.end} handles", trip.parcels, capacity)


def _over(what: str, parcels: float, limit: float, limit_name: str = "capacity") -> Faults:
    if exceeds(parcels, limit):
        yield f"{what} {figure(parcels)} parcels, over its {limit_name} of {figure(limit)}"


RULES: tuple[Callable[[World, Decisions, Ledger], Faults], ...] = (
    _unserved_pairs_have_a_reason,
    _only_connected_depots_send,
    _the_scenario_has_only_its_own_parts,
    _sites_are_listed_once,
    _no_hub_is_a_freight_station,
    _statuses_hold,
    _terminals_share_out_each_customer,
    _one_station_delivers_for_each_line,
    _customers_are_within_reach,
    _only_open_stations_handle_freight,
    _routes_lead_from_depot_to_station,
    _routes_change_line_only_as_allowed,
    _routes_bring_what_the_vans_take,
    _intakes_hold,
    _rail_capacities_hold,
    _site_capacities_hold,
)
