"""What a way's tags say: whether and which way a van may drive it, or what water it is.

The meanings are those of the pages Key:highway, Key:access and Key:oneway of OpenStreetMap's wiki.
"""

from itertools import product

import polars as pl

MAIN_ROADS = ("motorway", "trunk", "primary", "secondary")
MINOR_ROADS = ("tertiary", "unclassified", "residential", "living_street", "road")
_SLIP_ROADS = tuple(f"{kind}_link" for kind in (*MAIN_ROADS, "tertiary"))
HIGHWAYS = (*MAIN_ROADS, *MINOR_ROADS, *_SLIP_ROADS, "service")
# Closed to a van unless a tag opens them to it.
_OTHER_WAYS = ("track", "pedestrian", "footway", "path", "cycleway", "bridleway", "busway")

_MODES = ("goods", "motorcar", "motor_vehicle", "vehicle")
"""Those of a van, from the most specific, which overrules the rest."""
_FOR_ALL = ("yes", "designated", "permissive")
_FOR_ACCESS = ("destination", "delivery", "customers")
_CLOSED_TO_VANS = r"^(no|private|permit|agricultural|forestry|emergency|military|psv|bus|taxi)"
_TRUE = ("yes", "true", "1")
_AGAINST = ("-1", "reverse")
_ROUNDABOUTS = ("roundabout", "circular")

WATER_AREAS = (("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir"))
_RIVERS = (("waterway", "river"), ("waterway", "canal"))
_COAST = ("natural", "coastline")
WANTED = (
    *(("highway", kind) for kind in (*HIGHWAYS, "track", "pedestrian")),
    *product(_MODES, (*_FOR_ALL, *_FOR_ACCESS)),
    *WATER_AREAS,
    *_RIVERS,
    _COAST,
)


def meanings() -> list[pl.Expr]:
    """The columns of a table of ways, from their `tags` as OPL writes them.

    `forward` and `backward` say whether a van may drive it so, and `through_…` whether it may on
    its way to somewhere else.
    """
    forward = _is_open("forward", unless_one_way=_AGAINST)
    backward = _is_open("backward", unless_one_way=_TRUE)
    return [
        _tag("highway").alias("highway"),
        (forward | backward).alias("is_drivable"),
        forward.alias("forward"),
        backward.alias("backward"),
        (forward & ~_is_for_access_only("forward")).alias("through_forward"),
        (backward & ~_is_for_access_only("backward")).alias("through_backward"),
        _is_off_the_ground().alias("is_off_the_ground"),
        _water().alias("water"),
    ]


def _tag(key: str) -> pl.Expr:
    """Its value, or nothing. OPL escapes the commas inside values."""
    return pl.col("tags").str.extract(f"(?:^|,){key}=([^,]+)")


def _has(key: str, *values: str) -> pl.Expr:
    return _tag(key).is_in(values).fill_null(False)


def _has_any(tags: tuple[tuple[str, str], ...]) -> pl.Expr:
    return pl.any_horizontal(_has(key, value) for key, value in tags)


def _lists(access: pl.Expr, *values: str) -> pl.Expr:
    return access.str.contains(f"(^|;)({'|'.join(values)})($|;)").fill_null(False)


def _access(direction: str, keys: tuple[str, ...] = (*_MODES, "access")) -> pl.Expr:
    return pl.coalesce(_tag(name) for key in keys for name in (f"{key}:{direction}", key))


def _is_open(direction: str, unless_one_way: tuple[str, ...]) -> pl.Expr:
    access = _access(direction)
    is_closed = access.str.contains(_CLOSED_TO_VANS).fill_null(False)
    is_closed &= ~_lists(access, *_FOR_ALL, *_FOR_ACCESS, "unknown")
    # On a footway, access=yes speaks only of those who may use a footway.
    stated = pl.when(_has("highway", "track")).then(access).otherwise(_access(direction, _MODES))
    is_opened = _has("highway", *_OTHER_WAYS) & _lists(stated, *_FOR_ALL, *_FOR_ACCESS)
    is_a_street = (_has("highway", *HIGHWAYS) & ~is_closed) | is_opened
    return is_a_street & ~_is_unusable() & ~_one_way().is_in(unless_one_way)


def _is_for_access_only(direction: str) -> pl.Expr:
    access = _access(direction)
    return _lists(access, *_FOR_ACCESS) & ~_lists(access, *_FOR_ALL)


def _is_unusable() -> pl.Expr:
    """A reversible street turns round for hours at a time, so no drive can count on it."""
    return pl.any_horizontal(
        _has("area", "yes"),
        _has("service", "emergency_access"),
        _has("impassable", "yes"),
        _has("smoothness", "impassable"),
        _has("status", "impassable"),
        _one_way() == "reversible",
    )


def _one_way() -> pl.Expr:
    is_one_way_by_nature = _has("highway", "motorway") | _has("junction", *_ROUNDABOUTS)
    implied = pl.when(is_one_way_by_nature).then(pl.lit("yes")).otherwise(pl.lit("no"))
    return pl.coalesce(*(_tag(f"oneway:{mode}") for mode in _MODES), _tag("oneway"), implied)


def _is_off_the_ground() -> pl.Expr:
    """Whether no door opens onto it: a motorway, a slip road, a bridge or a tunnel."""
    is_bridge = _tag("bridge").fill_null("no") != "no"
    is_tunnel = _has("tunnel", "yes")
    return _has("highway", "motorway", "motorway_link", "trunk_link") | is_bridge | is_tunnel


def _water() -> pl.Expr:
    """`area`, `river`, `coast`, or nothing."""
    is_in_the_open = _tag("tunnel").fill_null("no") == "no"
    return (
        pl.when(_has_any(WATER_AREAS))
        .then(pl.lit("area"))
        .when(_has_any(_RIVERS) & is_in_the_open)
        .then(pl.lit("river"))
        .when(_has(*_COAST))
        .then(pl.lit("coast"))
    )
