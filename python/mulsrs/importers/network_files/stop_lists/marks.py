"""What lists write after a stop's name: "Welcome [Conn: Red]", "Rithala (last station)"."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from mulsrs.importers.network import Edge, Stop, edge, name_key
from mulsrs.tables import fold

_OPEN = r"[\[(\uff08【]"
_CLOSE = r"[\])\uff09】]"
_CHANGE = r"(?:conn(?:ections?|ects)?|interchange|transfer|change|可?换乘站?)"
_INTERCHANGE = re.compile(
    rf"\s*(?:{_OPEN}\s*{_CHANGE}(?![a-z])(?:\s+(?:for|to|with)\b)?[\s:.\uff1a]*(?P<within>.*?){_CLOSE}"
    rf"|\s{_CHANGE}\s*[:\uff1a](?P<after>.*))\s*$",
    re.IGNORECASE,
)
_TERMINUS = re.compile(
    rf"\s*{_OPEN}\s*(?:(?:first|last) (?:station|stop)|terminus|起点站?|终点站?)\s*{_CLOSE}",
    re.IGNORECASE,
)
_MAX_CHARACTERS = 200


class Call(NamedTuple):
    line: str
    stop: Stop
    changes_to: tuple[str, ...] | None  # None if its name has no mark


def split_mark(text: str) -> tuple[str, tuple[str, ...] | None]:
    """The name alone, and the lines that its mark of an interchange names."""
    name = _TERMINUS.sub("", text[:_MAX_CHARACTERS]) or text
    mark = _INTERCHANGE.search(name)
    if mark is None or mark.start() == 0:
        return name, None
    lines = re.split(r"[,/&、\uff0c]", mark["within"] or mark["after"] or "")
    return name[: mark.start()], tuple(filter(None, map(fold, lines)))


def marked_pairs(calls: Iterable[Call]) -> frozenset[Edge]:
    """Marked stops of one name and, of the rest, two that alone name each other's line."""
    by_name: dict[str, list[Call]] = defaultdict(list)
    for call in dict.fromkeys(calls):
        if call.changes_to is not None:
            by_name[name_key(call.stop.name)].append(call)
    pairs = [
        (a, b) for own in by_name.values() for a, b in combinations(own, 2) if a.line != b.line
    ]

    unmatched = [own[0] for own in by_name.values() if len(own) == 1]
    mutual: dict[frozenset[str], list[tuple[Call, Call]]] = defaultdict(list)
    for a, b in combinations(unmatched, 2):
        if a.line != b.line and _names_line(a, b.line) and _names_line(b, a.line):
            mutual[frozenset((a.line, b.line))].append((a, b))
    pairs += [own[0] for own in mutual.values() if len(own) == 1]
    return frozenset(edge(a.stop.id, b.stop.id) for a, b in pairs if a.stop != b.stop)


def _names_line(call: Call, line: str) -> bool:
    words = {fold(line), *map(fold, line.split())} - {"line"}
    return not words.isdisjoint(call.changes_to or ())
