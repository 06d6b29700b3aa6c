"""Which of a feed's routes to import."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import number, parse, unique
from mulsrs.tables import did_you_mean, listed, quoted

METRO = 1

# Each basic route type, with the extended types that refine it.
_MODES: dict[int, tuple[str, Sequence[int]]] = {
    0: ("tram", range(900, 1000)),
    1: ("metro", [*range(400, 406), 500, 600]),
    2: ("rail", [*range(100, 200), 300]),
    3: ("bus", [*range(200, 300), *range(700, 800)]),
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


@dataclass(frozen=True)
class Route:
    """A row of routes.txt."""

    id: str
    agency: str
    short_name: str
    long_name: str
    type: int
    color: str | None

    @property
    def label(self) -> str:
        """The short name, as maps show it."""
        return self.short_name or self.long_name or self.id

    @property
    def name(self) -> str:
        """Both names, unless the long one says it all."""
        if self.short_name in self.long_name.split() or self.short_name == self.long_name:
            return self.long_name or self.id
        return f"{self.short_name} {self.long_name}".strip()


def read_routes(feed: Feed) -> list[Route]:
    """Every route, in file order."""
    optional = ["agency_id", "route_short_name", "route_long_name", "route_color"]
    table = unique(
        feed.read("routes.txt", ["route_id", "route_type"], optional), "routes.txt", "route_id"
    )
    table = parse(
        table, "routes.txt", route_type=number(0, 99_999, "a route type, such as 1 for a metro")
    )
    return [
        Route(route_id, agency, short_name, long_name, int(kind), _color(color))
        for route_id, kind, agency, short_name, long_name, color, _ in table.rows()
    ]


def choose_routes(routes: list[Route], names: Sequence[str], types: Sequence[int]) -> list[Route]:
    """The routes with these names, these types or, given both, both. Given neither, the metro's."""
    if types or not names:
        wanted = set(types or [METRO])
        covered = wanted.union(*(_MODES[kind][1] for kind in wanted & _MODES.keys()))
        of_type = [route for route in routes if route.type in covered]
        if not of_type:
            problem = f"has no route of type {', '.join(map(_type_name, sorted(wanted)))}"
            remedy = f"It has {count_by_type(routes) or 'none at all'}. Choose with --route-types or --routes."
            raise InputError(Fault(problem, remedy, "routes.txt"))
        routes = of_type
    if not names:
        return routes
    chosen = {route for name in names for route in _named(routes, name)}
    return [route for route in routes if route in chosen]


def count_by_type(routes: list[Route]) -> str:
    """Such as "7 of type 2 (rail), 6 of type 3 (bus)"."""
    counts = Counter(route.type for route in routes)
    return ", ".join(
        f"{count} of type {_type_name(kind)}" for kind, count in sorted(counts.items())
    )


def _named(routes: list[Route], name: str) -> list[Route]:
    found = [route for route in routes if route.id == name] or [
        route
        for route in routes
        if name.casefold() in (route.short_name.casefold(), route.long_name.casefold())
    ]
    if not found:
        known = list(dict.fromkeys(route.short_name or route.id for route in routes))
        remedy = f"{did_you_mean(name, known)}Choose from {listed(known, 30)}."
        raise InputError(Fault(f"has no route {quoted(name)}", remedy, "routes.txt"))
    return found


def _type_name(kind: int) -> str:
    return f"{kind} ({_MODES[_BASIC_TYPE[kind]][0]})" if kind in _BASIC_TYPE else str(kind)


def _color(text: str) -> str | None:
    return f"#{text[-6:].lower()}" if re.fullmatch(r"#?[0-9a-fA-F]{6}", text) else None
