"""The rules of the model, one function to a rule."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from mulsrs.plans.checker.ledger import Ledger
from mulsrs.plans.checker.names import route_name
from mulsrs.plans.checker.world import World
from mulsrs.plans.decisions import REASONS, Decisions

TOLERANCE = 1e-6


def exceeds(value: float, limit: float) -> bool:
    return not value <= limit * (1 + TOLERANCE) + 1e-9


def differs(value: float, other: float) -> bool:
    """For parcels and money, of which a hundredth is rounding."""
    return not abs(value - other) <= TOLERANCE * min(abs(value), abs(other)) + 0.01


def figure(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def _over(what: str, parcels: float, limit: float, limit_name: str = "capacity") -> Iterator[str]:
    if exceeds(parcels, limit):
        yield f"{what} {figure(round(parcels, 3))} parcels, over its {limit_name} of {figure(limit)}"


def _unserved_pairs_have_a_reason(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    for depot, customer, reason in (
        plan.pairs.filter(served=False).select("depot", "customer", "reason").iter_rows()
    ):
        if reason not in REASONS:
            yield f"pair {depot} to {customer} is not served, and needs one of the reasons {', '.join(REASONS)}"


def _the_scenario_has_only_its_own_parts(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    if plan.scenario == "networked":
        foreign = {"deliveries": plan.deliveries.height}
    else:
        foreign = {"hubs": len(plan.hubs), "terminals": plan.terminals.height}
    for part, count in foreign.items():
        if count:
            yield f"the {plan.scenario} scenario has no {part}, but the plan lists {count}"


def _sites_are_listed_once(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    for kind, sites in (
        ("station", plan.stations),
        ("hub", plan.hubs),
        ("terminal", plan.terminals["site"]),
    ):
        yield from (
            f"{kind} {site} is listed {times} times"
            for site, times in Counter(sites).items()
            if times > 1
        )


def _no_hub_is_a_freight_station(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    yield from (
        f"{hub} is open both as a hub and as a freight station"
        for hub in plan.hubs
        if hub in plan.stations
    )


def _statuses_hold(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    hubs = world.hubs if plan.scenario == "networked" else {}
    for kind, sites, opened in (
        ("station", world.stations, set(plan.stations)),
        ("hub", hubs, set(plan.hubs)),
    ):
        for site, record in sites.items():
            if record["status"] == "open" and site not in opened:
                yield f"{kind} {site} must be open, but is not"
            if record["status"] == "closed" and site in opened:
                yield f"{kind} {site} must stay closed, but is open"


def _terminals_share_out_each_served_customer(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    if plan.scenario != "networked":
        return
    total = defaultdict[str, float](float)
    for site, customer, share in plan.shares.select("site", "customer", "share").iter_rows():
        total[customer] += share
        if share < 0:
            yield f"terminal {site} has a negative share of customer {customer}"
    for customer in ledger.served:
        if not abs(total[customer] - 1) <= TOLERANCE:
            yield f"the shares of customer {customer} add up to {figure(total[customer])}, not 1"


def _one_station_delivers_for_each_line(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    if plan.scenario != "independent":
        return
    stations = Counter(plan.deliveries.select("customer", "line").iter_rows())
    for (customer, line), count in stations.items():
        if count > 1:
            yield f"customer {customer} has {count} deliveries for line {line}, and may have one"
    for customer, line, station in plan.deliveries.select(
        "customer", "line", "station"
    ).iter_rows():
        if (line, station) not in world.stops:
            yield f"customer {customer} gets the parcels of line {line} from {station}, which is not on that line"
    for customer, by_depot in ledger.served.items():
        for depot in by_depot:
            if (customer, world.depots[depot]["line"]) not in stations:
                yield f"pair {depot} to {customer} is served, but no station delivers it"


def _customers_are_within_reach(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    if plan.scenario == "networked":
        kind, setting, limit = "terminal", "terminals.radius_km", world.settings.terminals.radius_km
    else:
        kind, setting, limit = "station", "stations.reach_km", world.settings.stations.reach_km
    for start, customer, _, km in ledger.last_miles:
        if exceeds(km, limit):
            yield f"customer {customer} is {figure(km)} km from {kind} {start}, beyond {setting} = {figure(limit)}"


def _only_open_stations_handle_freight(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    used = [
        *plan.terminals["station"],
        *(station for _, station in (*ledger.due, *ledger.arriving)),
    ]
    opened = set(plan.stations)
    yield from (
        f"station {station} handles freight, but is not open"
        for station in used
        if station not in opened
    )


def _routes_lead_from_depot_to_station(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    for number, route in enumerate(plan.routes, 1):
        name, depot = route_name(number, route), world.depots[route.depot]
        if route.parcels < 0:
            yield f"{name} carries a negative number of parcels"
        if route.legs[0].line != depot["line"] or route.legs[0].stops[0] != depot["station"]:
            yield f"{name} must start at {depot['station']} on line {depot['line']}"
        if route.legs[-1].stops[-1] != route.station:
            yield f"{name} ends at {route.legs[-1].stops[-1]}"
        for left, joined in pairwise(route.legs):
            if left.stops[-1] != joined.stops[0]:
                yield f"{name} jumps from {left.stops[-1]} to {joined.stops[0]}"


def _routes_change_line_only_as_allowed(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    allowed = world.settings.hubs.max_transfers if plan.scenario == "networked" else 0
    for number, route in enumerate(plan.routes, 1):
        if (transfers := len(route.legs) - 1) > allowed:
            yield f"{route_name(number, route)} has too many transfers: {transfers}, where {allowed} are allowed"
    yield from (
        f"parcels change line at {hub}, which is no open hub"
        for hub in ledger.changing
        if hub not in plan.hubs
    )


def _routes_bring_what_the_vans_take(
    world: World, plan: Decisions, ledger: Ledger
) -> Iterator[str]:
    for depot, station in sorted({*ledger.due, *ledger.arriving}):
        arriving, due = (
            ledger.arriving.get((depot, station), 0.0),
            ledger.due.get((depot, station), 0.0),
        )
        if differs(arriving, due):
            yield f"routes bring {arriving:,.2f} parcels from depot {depot} to {station}, where {due:,.2f} are due"


def _intakes_hold(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    taken = defaultdict[str, float](float)
    for by_depot in ledger.served.values():
        for depot, parcels in by_depot.items():
            taken[world.depots[depot]["line"]] += parcels
    for line, parcels in taken.items():
        yield from _over(f"line {line} takes in", parcels, world.lines[line]["intake"], "intake")


def _rail_capacities_hold(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    for line, parcels in ledger.boarding.items():
        yield from _over(f"line {line} boards", parcels, world.lines[line]["capacity"])
    for hub, parcels in ledger.changing.items():
        yield from _over(f"hub {hub} transfers", parcels, world.hubs[hub]["capacity"])
    for (line, start, end), parcels in ledger.on_track.items():
        capacity = world.tracks[line, start, end]["capacity"]
        yield from _over(
            f"the link of line {line} from {start} to {end} carries", parcels, capacity
        )


def _site_capacities_hold(world: World, plan: Decisions, ledger: Ledger) -> Iterator[str]:
    handled = defaultdict[str, float](float)
    for (_, station), parcels in ledger.due.items():
        handled[station] += parcels
    column = "capacity" if plan.scenario == "networked" else "direct_capacity"
    for station, parcels in handled.items():
        yield from _over(
            f"station {station} handles", parcels, world.stations[station][column], column
        )
    for trip in ledger.feeders:
        yield from _over(
            f"terminal {trip.end} handles", trip.parcels, world.settings.terminals.capacity
        )


RULES: tuple[Callable[[World, Decisions, Ledger], Iterator[str]], ...] = (
    _unserved_pairs_have_a_reason,
    _the_scenario_has_only_its_own_parts,
    _sites_are_listed_once,
    _no_hub_is_a_freight_station,
    _statuses_hold,
    _terminals_share_out_each_served_customer,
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
