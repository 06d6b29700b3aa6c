"""Station names without what tells one platform from another, and ids made from names."""

import re
import unicodedata

_PLATFORM_WORDS = (
    "platform|track|gleis|bahnsteig|quai|voie|and[eé]n|v[ií]a|plataforma|binario|spoor|perron"
    "|peron|spår|laituri|line|ligne|l[ií]nea|linha|linie"
)
_PLATFORM = re.compile(
    rf"""(?: \([^()]*\) | \[[^\[\]]*\]
        | [〈《【「\u3014][^〈《【「\u3014]*[〉》】」\u3015] | <[^<>]*>
        | \b(?:north|south|east|west|in|out)bound(?:\ platform)?
        | \b(?:{_PLATFORM_WORDS})\.?\ ?(?:\d+[a-z]?|\b[a-z])
        | \d+(?:番線|番のりば|号线|號線|号站台)
    )$""",
    re.IGNORECASE | re.VERBOSE,
)
_STATION_WORD = re.compile(
    r"\b(?:(?:metro|subway|underground|mrt|lrt) )?(?:station|stn)$"
    r"|^(?:estacao|estacion|stazione|metro) |(?<=\w)(?:駅|地铁站|站|역)$"
)
_ACCENTS = re.compile("[\u0300-\u036f]")
# Letters that publishers write for each other in one name.
_ONE_LETTER = str.maketrans("ヶヵがガノ之臺ıøłđىة", "ケケケケのの台ioldيه")  # noqa: RUF001
_MAX_CHARACTERS = 200
_FORMULA_STARTS = "=+-@' "


def without_platform(name: str) -> str:
    """Turns "Union - Northbound Platform" into "Union"."""
    name = unicodedata.normalize("NFKC", name[:_MAX_CHARACTERS])
    while (shorter := _PLATFORM.sub("", name).rstrip(" -–,:/")) and shorter != name:
        name = shorter
    return name


def name_key(name: str) -> str:
    """Equal for names that differ only in case, accents, punctuation, platform or "station"."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFD", without_platform(name).casefold()))
    plain = unicodedata.normalize("NFC", plain).translate(_ONE_LETTER)
    plain = _STATION_WORD.sub("", plain) or plain
    return "".join(letter for letter in plain if unicodedata.category(letter)[0] in "LMN") or name


class Ids:
    """Ids that a user can read and type, for a source that has none: "Park", "Park (2)"."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._last_number: dict[str, int] = {}

    def new(self, name: str) -> str:
        """Without commas, which separate ids in options, and never a spreadsheet's formula."""
        text = unicodedata.normalize("NFC", name[:_MAX_CHARACTERS]).replace(",", " ")
        words = ("".join(filter(str.isprintable, word)) for word in text.split())
        base = " ".join(filter(None, words)).lstrip(_FORMULA_STARTS) or "unnamed"
        candidate = base
        while candidate in self._taken:
            self._last_number[base] = self._last_number.get(base, 1) + 1
            candidate = f"{base} ({self._last_number[base]})"
        self._taken.add(candidate)
        return candidate
