"""What a way's tags say: whether and which way a van may drive it, or what water it is.

The meanings are those of the pages Key:highway, Key:access and Key:oneway of OpenStreetMap's wiki.
"""

import polars as pl

MAIN_ROADS = ("motorway", "trunk", "primary", "secondary")
MINOR_ROADS = ("tertiary", "unclassified", "residential", "living_street", "road")
_SLIP_ROADS = tuple(f"{kind}_link" for kind in (*MAIN_ROADS, "tertiary"))
HIGHWAYS = (*MAIN_ROADS, *MINOR_ROADS, *_SLIP_ROADS, "service")

WATER_AREAS = (("natural", "water"), ("waterway", "riverbank"), ("landuse", "reservoir"))
_RIVERS = (("waterway", "river"), ("waterway", "canal"))
_COAST = ("natural", "coastline")
WANTED = (*(("highway", kind) for kind in HIGHWAYS), *WATER_AREAS, *_RIVERS, _COAST)

_ACCESS_KEYS = ("goods", "motorcar", "motor_vehicle", "vehicle", "access")
"""From the most specific, which overrules the rest."""
_OPEN_TO_VANS = r"(^|;)(yes|designated|permissive|destination|delivery|customers|unknown)($|;)"
_CLOSED_TO_VANS = r"^(no|private|permit|agricultural|forestry|emergency|military|psv|bus|taxi)"
_TRUE = ("yes", "true", "1")
_AGAINST = ("-1", "reverse")
_ROUNDABOUTS = ("roundabout", "circular")


def meanings() -> list[pl.Expr]:
    """The columns of a table of ways, from their `tags` as OPL writes them."""
    return [
        _tag("highway").alias("highway"),
        _is_drivable().alias("is_drivable"),
        *_directions(),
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


def _is_drivable() -> pl.Expr:
    access = pl.coalesce(_tag(key) for key in _ACCESS_KEYS).fill_null("yes")
    is_closed = access.str.contains(_CLOSED_TO_VANS) & ~access.str.contains(_OPEN_TO_VANS)
    is_a_square = _has("area", "yes")
    is_for_emergencies = _has("service", "emergency_access")
    return _has("highway", *HIGHWAYS) & ~is_closed & ~is_a_square & ~is_for_emergencies


def _directions() -> list[pl.Expr]:
    """A street whose direction changes with the hour counts as open both ways."""
    is_one_way_by_nature = _has("highway", "motorway") | _has("junction", *_ROUNDABOUTS)
    implied = pl.when(is_one_way_by_nature).then(pl.lit("yes")).otherwise(pl.lit("no"))
    one_way = pl.coalesce(_tag("oneway"), implied)
    return [
        one_way.is_in(_AGAINST).not_().alias("forward"),
        one_way.is_in(_TRUE).not_().alias("backward"),
    ]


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
