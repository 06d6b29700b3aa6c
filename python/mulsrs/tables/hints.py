"""The wording that fault messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import islice

_LONGEST_VALUE = 60
_MOST_CANDIDATES = 20_000  # keeps a hint quick in the largest case
_LEAST_LIKENESS = 0.7


def quoted(value: object) -> str:
    """A user's value as a message shows it: on one line, and cut if long."""
    text = str(value)
    if len(text) > _LONGEST_VALUE:
        text = f"{text[:_LONGEST_VALUE]}..."
    return repr(text) if isinstance(value, str) else text


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A question that names the closest known word, and a space; empty if none is close."""
    folded = {_fold(name): name for name in islice(known, _MOST_CANDIDATES)}
    word = _fold(word)[:_LONGEST_VALUE]
    close = [word] if word in folded else get_close_matches(word, folded, 1, _LEAST_LIKENESS)
    return f"Did you mean {quoted(folded[close[0]])}? " if close else ""


def listed(names: Sequence[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def first_line(error: BaseException) -> str:
    """What a library's error says, without its details."""
    return str(error).partition("\n")[0]


def _fold(name: str) -> str:
    # Spreadsheets drop leading zeros, so 7 is the likeliest misspelling of 007.
    return name.casefold().lstrip("0") or name
