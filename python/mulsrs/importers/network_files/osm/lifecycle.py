"""Whether a route, stop or way is open, by OpenStreetMap's ways of tagging a life cycle."""

import re
from collections.abc import Mapping
from datetime import date
from enum import Enum

_PLANNED = ("proposed", "planned", "construction")
_CLOSED = ("disused", "abandoned", "razed", "demolished", "removed", "was")
_MAIN_KEYS = ("route", "route_master", "railway", "public_transport")
_NOT_CLOSING = ("no", "minor", "widening")
_DATE = re.compile(r"\d{4}(-\d\d){0,2}")


class Lifecycle(Enum):
    OPEN = "open"
    UNOPENED = "planned or being built"
    CLOSED = "disused"


def stage_of(tags: Mapping[str, str]) -> Lifecycle:
    """As `railway=construction`, `construction:railway=*`, `state=*` or a date to come say."""
    for stage, words in ((Lifecycle.UNOPENED, _PLANNED), (Lifecycle.CLOSED, _CLOSED)):
        if any(_is_tagged(tags, word) for word in words):
            return stage
    is_to_come = _is_to_come(tags.get("opening_date", "")) or _is_after_today(
        tags.get("start_date", "")
    )
    return Lifecycle.UNOPENED if is_to_come else Lifecycle.OPEN


def route_type(tags: Mapping[str, str], key: str) -> str | None:
    """The value of `route` or `route_master`, or the one that it will have."""
    value = tags.get(key)
    if value in _PLANNED:
        return tags.get(f"{value}:{key}") or tags.get(value)
    return value or next((tags[each] for w in _PLANNED if (each := f"{w}:{key}") in tags), None)


def _is_tagged(tags: Mapping[str, str], word: str) -> bool:
    if word in (tags.get(key) for key in ("state", *_MAIN_KEYS)):
        return True
    # Beside a live railway tag, these tell of a rebuilding, or of what stood there before.
    is_live = "railway" in tags and "route" not in tags
    if tags.get(word) == "yes":
        return True
    if is_live:
        return False
    is_prefixed = any(f"{word}:{key}" in tags and key not in tags for key in _MAIN_KEYS)
    return is_prefixed or tags.get(word, "no") not in _NOT_CLOSING


def _is_to_come(text: str) -> bool:
    """An opening that is dated only by its year or month may come until their end."""
    found = _DATE.search(text)
    return _is_after_today(text) or (found is not None and _today().startswith(f"{found[0]}-"))


def _is_after_today(text: str) -> bool:
    found = _DATE.search(text)
    return found is not None and found[0] > _today()


def _today() -> str:
    return date.today().isoformat()
