"""A map's features in a file for each kind, which a GIS opens as a layer with its own columns."""

from collections import defaultdict
from collections.abc import Iterable

from mulsrs.case import Case
from mulsrs.report.exports.geojson import Feature, collection
from mulsrs.report.maps.base import base_map_credit


def credit_of(case: Case) -> str:
    """What the case says of its sources."""
    texts = case._origin.texts
    return " ".join(filter(None, [texts.get("note"), texts.get("credit"), base_map_credit(case)]))


def layers_of(features: Iterable[Feature], credit: str) -> dict[str, str]:
    """The text of each kind's GeoJSON. Each has the credit, since a layer is passed on alone."""
    by_kind = defaultdict(list)
    for feature in features:
        by_kind[feature["properties"]["kind"]].append(feature)
    return {
        kind: collection(alike, name=kind, attribution=credit, description=credit)
        for kind, alike in by_kind.items()
    }
