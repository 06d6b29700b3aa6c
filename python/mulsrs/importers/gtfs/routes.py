"""Which of a feed's routes to import."""

from collections import Counter
from collections.abc import Iterable, Sequence

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import number, parse, unique
from mulsrs.importers.network import PublishedRoute, hex_color, routes_named

METRO = 1
BUS = 3

# Each basic route type, with the extended types that refine it.
_MODES: dict[int, tuple[str, Sequence[int]]] = {
    0: ("tram", range(900, 1000)),
    METRO: ("metro", [*range(400, 406), 500, 600]),
    2: ("rail", [*range(100, 200), 300]),
    BUS: ("bus", [*range(200, 300), *range(700, 800)]),
    4: ("ferry", [*range(1000, 1100), 1200]),
    5: ("cable tram", []),
    6: ("aerial lift", range(1300, 1400)),
    7: ("funicular", range(1400, 1500)),
    11: ("trolleybus", [800]),
    12: ("monorail", [405]),
}
_BASIC_TYPE = {
    extended: basic for basic, (_, family) in _MODES.items() for extended in (basic, *family)
}
BUS_TYPES = frozenset(kind for kind, basic in _BASIC_TYPE.items() if basic == BUS)


def read_routes(feed: Feed) -> list[PublishedRoute]:
    """Every route, in file order."""
    file = "routes.txt"
    optional = ["agency_id", "route_short_name", "route_long_name", "route_color"]
    table = unique(feed.read(file, ["route_id", "route_type"], optional), file, ["route_id"])
    table = parse(table, file, route_type=number(0, 99_999, "a route type, such as 1 for a metro"))
    return [
        PublishedRoute(route_id, short_name, long_name, hex_color(color), agency, int(kind))
        for route_id, kind, agency, short_name, long_name, color, _ in table.rows()
    ]


def choose_routes(
    routes: list[PublishedRoute], names: Sequence[str], types: Sequence[int]
) -> list[PublishedRoute]:
    """The routes with these names, these types or, given both, both. Given neither, the metro's."""
    if types or not names:
        routes = _of_types(routes, set(types or [METRO]))
    if not names:
        return routes
    chosen = {route for name in names for route in routes_named(routes, name, "routes.txt")}
    return [route for route in routes if route in chosen]


def others_of_their_mode(
    chosen: Sequence[PublishedRoute], routes: Sequence[PublishedRoute]
) -> list[PublishedRoute]:
    """The routes that were not chosen, but whose trains could run on the same track."""
    modes = {_mode(route) for route in chosen} - {BUS}
    chosen_ids = {route.id for route in chosen}
    return [route for route in routes if _mode(route) in modes and route.id not in chosen_ids]


def count_by_type(routes: Iterable[PublishedRoute]) -> str:
    """Such as "7 of type 2 (rail), 6 of type 3 (bus)"."""
    counts = sorted(Counter(route.type for route in routes).items())
    return ", ".join(f"{count} of type {_type_name(kind)}" for kind, count in counts)


def _of_types(routes: list[PublishedRoute], wanted: set[int]) -> list[PublishedRoute]:
    covered = wanted.union(*(_MODES[kind][1] for kind in wanted & _MODES.keys()))
    found = [route for route in routes if route.type in covered]
    if not found:
        problem = f"has no route of type {', '.join(map(_type_name, sorted(wanted)))}"
        present = count_by_type(routes) or "none at all"
        remedy = f"It has {present}. Choose with --route-types or --routes."
        raise InputError(Fault(problem, remedy, "routes.txt"))
    return found


def _mode(route: PublishedRoute) -> int:
    return _BASIC_TYPE.get(route.type, route.type)


def _type_name(kind: int) -> str:
    if kind not in _BASIC_TYPE:
        return str(kind)
    name, _ = _MODES[_BASIC_TYPE[kind]]
    return f"{kind} ({name})"
