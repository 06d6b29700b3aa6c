"""What the names of routes say about the line that they belong to."""

import re
from collections.abc import Sequence

from mulsrs.errors import Fault, InputError
from mulsrs.importers.network.model import PublishedRoute
from mulsrs.tables import did_you_mean, fold, listed, quoted

_ARROW = r"\bto\b|\bnach\b|\bvers\b|[>→↔⇒⇔至]"
# A line's name, then a journey: "RED_Rithala to Dilshad Garden", "U1: A - B", "1号线(甲-乙)".
_NAME_THEN_JOURNEY = re.compile(
    rf"(.+?)\s*(?:[_:|(\uff08\uff1a].*(?:{_ARROW}|[-–—~])|\s[-–]\s.*(?:{_ARROW}))", re.IGNORECASE
)
_DIRECTION = re.compile(
    r"[\s_:/(\uff08-]+"
    r"(?:[nsew]b?|r|rev|reverse|up|down|dn|ida|volta|vuelta|aller|retour|上行|下行"
    r"|(?:north|south|east|west|in|out)bound|(?:anti|counter)?-?clockwise)[)\uff09]?$",
    re.IGNORECASE,
)
# Names that a whole network may give to every one of its lines.
_GENERIC = frozenset(
    fold(name)
    for name in ("metro", "subway", "underground", "u-bahn", "tram", "train", "rail", "line")
) | {"mrt", "lrt", "subte", "地铁", "地下鉄", ""}
_MOST_NAMES_SHOWN = 30
_MAX_CHARACTERS = 200


def routes_named(
    routes: Sequence[PublishedRoute], name: str, file: str | None = None
) -> list[PublishedRoute]:
    """The route with this id, or else those with this name."""
    found = [route for route in routes if route.id == name] or [
        route
        for route in routes
        if name.casefold() in (route.short_name.casefold(), route.long_name.casefold())
    ]
    found = found or [route for route in routes if name.casefold() == stem(route).casefold()]
    if not found:
        known = list(dict.fromkeys(route.short_name or route.id for route in routes))
        remedy = f"{did_you_mean(name, known)}Choose from {listed(known, _MOST_NAMES_SHOWN)}."
        subject = "has" if file else "There is"
        raise InputError(Fault(f"{subject} no route {quoted(name)}", remedy, file))
    return found


def stem(route: PublishedRoute) -> str:
    """The line's name that stands before a journey in the long name, or else nothing."""
    match = _NAME_THEN_JOURNEY.match(route.long_name[:_MAX_CHARACTERS])
    return match[1] if match and not is_generic(match[1]) else ""


def without_direction(label: str) -> str:
    """Turns "Yellow-N" into "Yellow"."""
    return _DIRECTION.sub("", label[:_MAX_CHARACTERS]) or label


def is_generic(name: str) -> bool:
    return fold(name) in _GENERIC


def name_one_line(a: PublishedRoute, b: PublishedRoute) -> bool:
    """Whether the two have one line's name, and differ only in journey or direction."""
    label = without_direction(a.label)
    if label == without_direction(b.label):
        return not is_generic(label)
    if not stem(a) or fold(stem(a)) != fold(stem(b)):
        return False
    # Short names that are codes of one family ("R_RD", "R_RS") do not tell lines apart.
    families = {route.short_name.partition("_")[0] for route in (a, b)} - {""}
    return len(families) <= 1


def line_name(routes: Sequence[PublishedRoute]) -> str:
    """What the routes of one line have in common, or else the first one's label."""
    short_names = {route.short_name for route in routes}
    stems = {stem(route) for route in routes}
    labels = {without_direction(route.label) for route in routes} if len(routes) > 1 else set()
    for names in (short_names, stems, labels):
        if len(names) == 1 and all(names):
            return names.pop()
    return routes[0].label
