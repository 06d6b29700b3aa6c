"""What a list's cells say of lines: several in one cell, two spellings, a journey after a name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from mulsrs.importers.network import Ids, PublishedRoute, hex_color, stem

_BETWEEN_LINES = r"[,;/|、\uff0c\uff1b]"
# These also stand within one name, as in "Hammersmith & City".
_BETWEEN_OR_WITHIN = rf"{_BETWEEN_LINES}|[&+]|\s(?:and|und|et|y|e)\s"
_AROUND_A_NAME = " []'\""
_SHORT_NAME = 2  # letters, as in "N-Q-R" and "1 5"
_MOST_INTERCHANGES = 2  # of the very same lines
_JOURNEY_SIGN = r"\s*(?:[-–—~\uff5e<=>→↔⇒⇔至/]+|\sto\s)\s*"
_MAX_CHARACTERS = 200


def lines_in(cells: Iterable[str]) -> dict[str, list[str]]:
    """The lines of each cell. "Red, Blue" is two if other cells have a Red and a Blue."""
    rows = Counter(cells)
    lines = {cell: [cell] for cell in rows}
    for separator in (_BETWEEN_LINES, _BETWEEN_OR_WITHIN, r"[\s,/-]"):
        known = {line for own in lines.values() for line in own}
        parts = {cell: _written_out(_parts(cell, separator), known) for cell in rows}
        seen = Counter(part for own in parts.values() for part in own)
        for cell, own in parts.items():
            is_list = len(own) > 1 or (bool(own) and cell.startswith("["))
            are_lines = all(seen[part] > 1 for part in own)
            if separator == _BETWEEN_LINES:
                # An interchange may also name a line that the file does not list.
                are_lines |= rows[cell] <= _MOST_INTERCHANGES and not known.isdisjoint(own)
            else:
                are_lines &= all(part in known or len(part) <= _SHORT_NAME for part in own)
            if lines[cell] == [cell] and is_list and are_lines:
                lines[cell] = own
    return lines


def usual_spellings(lines: Iterable[str]) -> dict[str, str]:
    """Red, RED and Red. are one line, which keeps its commonest spelling."""
    usual: dict[str, str] = {}
    spellings = {}
    for line, _ in Counter(lines).most_common():
        key = "".join(unicodedata.normalize("NFKC", line).casefold().split()).rstrip(".")
        spellings[line] = usual.setdefault(key, line)
    return spellings


def routes_of(
    stops: Mapping[str, Collection[str]], colors: Mapping[str, str]
) -> dict[str, PublishedRoute]:
    """A route for each line, given the names of its stops. Its journeys share a short name."""
    ids = Ids()
    return {
        line: PublishedRoute(
            ids.new(line), _before_journey(line, names), line, hex_color(colors.get(line, ""))
        )
        for line, names in stops.items()
    }


def _parts(cell: str, separator: str) -> list[str]:
    parts = (part.strip(_AROUND_A_NAME) for part in re.split(separator, cell))
    return list(dict.fromkeys(filter(None, parts)))


def _written_out(parts: list[str], known: Collection[str]) -> list[str]:
    """The parts of "Line 1/2" or "1、2号线", each as its line is written elsewhere."""
    if len(parts) < 2:
        return parts
    before = re.split(r"\d", parts[0])[0]
    after = re.split(r"\d", parts[-1])[-1]
    return [
        next((form for form in (part, before + part, part + after) if form in known), part)
        for part in parts
    ]


def _before_journey(line: str, stops: Collection[str]) -> str:
    """The "Line 1" of "Line 1 Alder - Elm", if those are two of its stops; or else nothing."""
    if len(line) > _MAX_CHARACTERS or stem(PublishedRoute("", long_name=line)):
        return ""
    named = "|".join(re.escape(stop) for stop in stops if stop in line)
    journey = named and re.search(rf"({named}){_JOURNEY_SIGN}({named})\W*$", line)
    return line[: journey.start()].rstrip(" -–:,(\uff08\uff1a") if journey else ""
