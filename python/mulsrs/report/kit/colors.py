"""The report's colours."""

INK = "#1c2733"
MUTED = "#5b6876"
GREY = "#a9b2bc"
GRID = "#e3e7eb"
WHITE = "#ffffff"

RAIL = "#0072b2"
PALE_RAIL = "#8fc6e8"
ROAD = "#e69f00"
VAN = "#8a5a1c"
ALERT = "#c8401e"

# From Okabe and Ito's and Paul Tol's palettes for colour-blind readers.
_SAFE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#882255",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#cc79a7",
    "#999933",
)
# No palette keeps more than nine apart for every reader, so whatever uses these must be named too.
_FURTHER = (
    "#555555",
    "#ee6677",
    "#115522",
    "#ddcc77",
    "#aa4499",
    "#44bbaa",
    "#663311",
    "#9988dd",
    "#aacc44",
)
_CATEGORIES = _SAFE + _FURTHER

_COOL = "#fbdc8e"
_WARM = "#e8702a"
_HOT = "#7a1212"
_LIGHT_FROM = 145
"""The brightness, out of 255, from which dark letters read better than white ones."""


def category(index: int) -> str:
    """The colour of a series. Past the palette's end it starts again."""
    return _CATEGORIES[index % len(_CATEGORIES)]


def blend(start: str, end: str, share: float) -> str:
    channels = zip(_channels(start), _channels(end), strict=True)
    mixed = bytes(round(first + (last - first) * share) for first, last in channels)
    return f"#{mixed.hex()}"


def heat(share: float) -> str:
    """From pale yellow at 0 to dark red at 1. It darkens all the way, so it also reads in grey."""
    if share < 0.5:
        return blend(_COOL, _WARM, 2 * share)
    return blend(_WARM, _HOT, 2 * share - 1)


def ink_on(background: str) -> str:
    red, green, blue = _channels(background)
    brightness = 0.3 * red + 0.59 * green + 0.11 * blue
    return INK if brightness > _LIGHT_FROM else WHITE


def _channels(color: str) -> bytes:
    return bytes.fromhex(color.removeprefix("#"))
