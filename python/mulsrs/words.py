"""Numbers and lists as sentences give them. An amount that is not 0 never reads as 0."""

import math
import textwrap
from collections.abc import Iterable, Sequence

_WHOLE_FROM = 100
_SIGNIFICANT_DIGITS = 3
_MOST_DECIMALS = 9
_MONEY_DECIMALS = 2
_PAGE_WIDTH = 100
_LABEL_WIDTH = 11
_SCREEN_LINES = 17
"""Of a screen's 24, what a summary's title and the lines on its files leave."""


def amount(value: float) -> str:
    """Parcels, km or tonnes: 1,234, 12.5, 0.0035."""
    return _with_decimals(value, at_least=0)


def money(currency: str, value: float) -> str:
    """A sum or a price: 1,234 EUR, 1.31 EUR, 0.10 EUR, 0.00131 EUR."""
    return f"{_with_decimals(value, at_least=_MONEY_DECIMALS)} {currency}".rstrip()


def percent(share: float, decimals: int = 1) -> str:
    """A share, which reads as none or as all only if it is: 12.5%, 0.004%, 99.97%."""
    is_all_or_none = round(share, _MOST_DECIMALS) in (0, 1)
    while not is_all_or_none and round(100 * share, decimals) in (0, 100):
        decimals += 1
    return f"{share:z.{decimals}%}"


def counted(number: int, noun: str) -> str:
    """1 hub, 2 hubs."""
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return f"{noun[:-1]}ies" if noun.endswith("ry") else f"{noun}s"


def series(items: Sequence[str]) -> str:
    """a, b and c."""
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def first_few(phrases: Sequence[str], most: int) -> str:
    """a; b; and 7 more."""
    shown = list(phrases[:most])
    if len(phrases) > most:
        shown.append(f"and {len(phrases) - most:,} more")
    return "; ".join(shown)


def paragraphs(labelled: Iterable[tuple[str, str]]) -> str:
    """Wraps each text beside its label, and drops those that are empty."""
    wrapper = textwrap.TextWrapper(
        width=_PAGE_WIDTH,
        subsequent_indent=" " * _LABEL_WIDTH,
        break_long_words=False,
        break_on_hyphens=False,
    )
    lines = (f"{label:<{_LABEL_WIDTH}}{text}" for label, text in labelled if text)
    return "\n".join(map(wrapper.fill, lines))


def one_screen(labelled: Sequence[tuple[str, str]], wanted: Sequence[str]) -> list[tuple[str, str]]:
    """As many paragraphs as fit one screen, in their order. `wanted` ranks their labels."""
    shown: list[tuple[str, str]] = []
    for paragraph in (one for label in wanted for one in labelled if one[0] == label):
        if not shown or len(paragraphs([*shown, paragraph]).splitlines()) <= _SCREEN_LINES:
            shown.append(paragraph)
    return sorted(shown, key=labelled.index)


def _with_decimals(value: float, at_least: int) -> str:
    if not math.isfinite(value) or abs(value) >= _WHOLE_FROM:
        return f"{value:,.0f}"
    if value == 0:
        return f"{0:.{at_least}f}"
    decimals = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(value)))
    if decimals > _MOST_DECIMALS:
        return f"{value:.{_SIGNIFICANT_DIGITS}g}"
    while decimals > at_least and round(value, decimals) == round(value, decimals - 1):
        decimals -= 1
    return f"{value:.{max(decimals, at_least)}f}"
