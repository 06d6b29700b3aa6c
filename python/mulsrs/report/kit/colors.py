"""The report's colours. The first nine for series are from Okabe and Ito's and Paul Tol's colour-blind palettes."""

INK = "#1c2733"
MUTED = "#5b6876"
GREY = "#a9b2bc"
GRID = "#e3e7eb"
WHITE = "#ffffff"

RAIL = "#0072b2"
ROAD = "#e69f00"
VAN = "#8a5a1c"
ALERT = "#c8401e"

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
# No palette keeps more than nine apart for every reader, so whatever uses these must be named as well.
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


def category(index: int) -> str:
    """The colour of a series. Past the palette's end it starts again."""
    return _CATEGORIES[index % len(_CATEGORIES)]


def blend(start: str, end: str, share: float) -> str:
    mixed = (
        round(a + (b - a) * share) for a, b in zip(_channels(start), _channels(end), strict=True)
    )
    return "#" + bytes(mixed).hex()


def heat(share: float) -> str:
    """From pale yellow at 0 to dark red at 1, darkening all the way so that it also reads in grey."""
    return (
        blend("#fbdc8e", "#e8702a", 2 * share)
        if share < 0.5
        else blend("#e8702a", "#7a1212", 2 * share - 1)
    )


def ink_on(background: str) -> str:
    red, green, blue = _channels(background)
    return INK if 0.3 * red + 0.59 * green + 0.11 * blue > 145 else WHITE


def _channels(color: str) -> bytes:
    return bytes.fromhex(color[1:])
