"""Any map's layers put together, with its names, its scale and the base map's credit."""

from collections.abc import Mapping, Sequence

from mulsrs.case import Case
from mulsrs.report.kit.drawing import Drawing, Group, Line, Marker
from mulsrs.report.kit.page import Layer, Map
from mulsrs.report.maps.base import base_map_credit, credit_in_the_corner
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.lettering import ZOOMS, name_layers
from mulsrs.report.maps.names import InUse, wanted_names

Part = tuple[Group, Layer]
"""Some shapes, and their entry in the legend."""

_TERMINAL_AS_TRACK_WIDTH = 60


def assemble(
    case: Case,
    layout: MapLayout,
    parts: Sequence[Part],
    *,
    tracks: Sequence[Line],
    in_use: InUse,
    places: Mapping[str, object],
    title: str,
    caption: str,
) -> Map:
    """`parts` are given from the bottom up. Names keep off the `tracks`.

    `places` is what the page's script says of each place that is clicked.
    """
    groups = [group for group, _ in parts if group.shapes]
    layers = [layer for group, layer in reversed(parts) if group.shapes]
    shapes = [*groups, *_names(case, layout, groups, tracks, in_use), layout.scale_bar()]
    if credit := base_map_credit(case):
        shapes.append(credit_in_the_corner(credit, layout))
        caption = f"{caption} {credit}.".strip()
    drawing = Drawing(layout.width, layout.height, shapes)
    data = {**places, "kmPerUnit": 1 / layout.per_km, "nameZooms": ZOOMS}
    return Map(title, drawing, [*layers, Layer("names", "Names")], data, caption)


def _names(
    case: Case, layout: MapLayout, groups: list[Group], tracks: Sequence[Line], in_use: InUse
) -> list[Group]:
    symbols = []
    avoided = list(tracks)
    for group in groups:
        markers = [shape for shape in group.shapes if isinstance(shape, Marker)]
        if group.layer == "terminals":
            # Terminals are too many to bar a name, so each counts as a dab of very wide track.
            avoided += [
                Line([one.at, one.at], one.fill, _TERMINAL_AS_TRACK_WIDTH) for one in markers
            ]
        else:
            symbols += markers
    wanted = wanted_names(case, layout, symbols, in_use)
    return name_layers(wanted, symbols, avoided, (layout.width, layout.height))
