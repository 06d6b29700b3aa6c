"""Units that would change a table's numbers, in its headers, titles and notes."""

import re
import unicodedata
from collections.abc import Iterator

# In a header, where little else stands.
_OTHER_SCALE = re.compile(
    r"thousand|million|000|10\^|%|[万千百亿年月周]|year|annu|month|week|hour"
    r"|^(k|mn|mio|tsd)\b|/(a|h|yr)$",
    re.IGNORECASE,
)
# In a title, which may also hold names, dates and the scale of a map.
_MULTIPLE = r"thousands?|millions?|millionen|milliers?|millones|milhares|tausend|lakhs?"
_STATED_SCALE = re.compile(
    rf"\b({_MULTIPLE}|mio|tsd)\b|(?<![\d:.,])(1[ ,.']?)?000s?(?!\d)|10\^"
    r"|[万千百亿]([人件元户吨个票]|$)"
    r"|(\bper |\ba |/ ?)(year|annum|month|week)\b|\b(annual|yearly|monthly|weekly)$|[/每][年月周]",
    re.IGNORECASE,
)
_UNIT_PHRASE = re.compile(
    r"[(\[【]([^()\[\]【】]*)[)\]】]"
    r"|(?:单位|單位|単位|\bunits?)\W([^|]*)"
    rf"|(?:\b(?:in|en|em)|,) ((?:{_MULTIPLE}|1[ ,.']?000s?)\b[^|,.;(]*)",
    re.IGNORECASE,
)
_UNIT_LABEL = re.compile(r"^(单位|單位|単位|units?|in|en|em)\W+", re.IGNORECASE)


def other_scale(unit: str) -> bool:
    """Whether a header's unit speaks of multiples, or of another period than a day."""
    return bool(_OTHER_SCALE.search(unit))


def unit_phrases(cells: list[str]) -> Iterator[str]:
    """What a title or a note may give as a unit: in brackets, after "Unit:", or "in thousands"."""
    text = unicodedata.normalize("NFKC", " ".join(cells))
    for groups in _UNIT_PHRASE.findall(text):
        yield _UNIT_LABEL.sub("", "".join(groups).strip())


def stated_scale(cells: list[str]) -> str | None:
    """The multiple, or the other period than a day, that a title or a note states."""
    return next(filter(_STATED_SCALE.search, unit_phrases(cells)), None)
