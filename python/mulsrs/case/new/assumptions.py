"""The figures that we offer a door-to-door case, and which of them it still has."""

import math
from dataclasses import dataclass

import numpy as np

from mulsrs.case.data import CaseData
from mulsrs.case.distances import plane_km
from mulsrs.case.new.regions import REGIONS
from mulsrs.case.new.vehicles import SourcedValue
from mulsrs.case.overrides import cells_under
from mulsrs.case.setting import Setting, Value, plain_number
from mulsrs.case.settings import SETTINGS

OF_THE_REGULAR_SERVICE = ("trains.every_min", "trains.hours")

_LEAST_ENTRY_KM = 10
_ENTRY_MARGIN_KM = 3
_NEIGHBOURS = 4  # on a square grid, each is one side away
_DEFAULT = "Assumption: the default, since the case gives none."


@dataclass(frozen=True)
class Assumption:
    """A figure of a case that is ours, and not its user's."""

    setting: Setting
    value: Value
    source: str

    @property
    def key(self) -> str:
        return self.setting.key

    @property
    def is_published(self) -> bool:
        """Whether it has a source. It is still not the city's own."""
        return self.source.startswith("Source")


@dataclass(frozen=True)
class PriceSet:
    """A region's figures, in a currency of which `rate` units are one of the region's."""

    region: str
    rate: float = 1.0

    @staticmethod
    def of(case: CaseData) -> "PriceSet | None":
        """The one that the case's key `prices` names, as in "europe" or "europe x6.2"."""
        region, _, factor = case._origin.texts.get("prices", "").partition(" x")
        return PriceSet(region, plain_number(factor) or 1.0) if region in REGIONS else None

    def __str__(self) -> str:
        return self.region if self.rate == 1 else f"{self.region} x{self.rate!r}"

    def figures(self, case: CaseData) -> dict[str, SourcedValue]:
        """By setting. Two follow from where the case's places are."""
        figures = REGIONS[self.region].figures | {"depots.entry_km": _entry_km(case)}
        if area := _area_km2(case):
            figures["delivery.area_km2"] = area
        return {key: self._converted(key, figures[key]) for key in SETTINGS if key in figures}

    def _converted(self, key: str, figure: SourcedValue) -> SourcedValue:
        if self.rate == 1 or "money" not in SETTINGS[key].unit:
            return figure
        value = float(f"{float(figure.value) * self.rate:.4g}")
        return SourcedValue(value, f"{figure.source} Converted at {self.rate:g}.")


def assumptions(case: CaseData) -> list[Assumption]:
    """The figures that door to door rests on, and that `prepare` or a default has supplied.

    A figure of the user's that happens to equal the prepared one is among them.
    """
    prices = PriceSet.of(case)
    offered = prices.figures(case) if prices else {}
    relevant = {*REGIONS["europe"].figures, "delivery.area_km2", *offered}
    found = []
    for key, setting in SETTINGS.items():
        value = setting.get(case.settings)
        if key not in relevant or key in case.overrides or not _counts(case, setting):
            continue
        if key in offered and value == offered[key].value:
            found.append(Assumption(setting, value, offered[key].source))
        elif key not in case._origin.keys and key not in OF_THE_REGULAR_SERVICE:
            found.append(Assumption(setting, value, _DEFAULT))
    return found


def _counts(case: CaseData, setting: Setting) -> bool:
    value = setting.get(case.settings)
    if setting.is_optional and value == setting.default:
        return False
    if setting.section == "trains" and setting.name != "ready" and case.trains is None:
        return False
    if setting.section in ("terminals", "lockers"):
        kind = "lockers" if setting.section == "lockers" else "rounds"
        return value in case.terminals.filter(kind=kind)[setting.name]
    if setting.key == "delivery.window_h":
        return case.demand["window_h"].has_nulls()
    cells = cells_under(case, setting)
    return value in cells or not cells


def _entry_km(case: CaseData) -> SourcedValue:
    """Far enough for every depot to have a choice."""
    from scipy.spatial import KDTree

    straight_km, _ = KDTree(plane_km(case, "stations")).query(plane_km(case, "depots"))
    farthest_km = float(np.max(straight_km)) * case.settings.costs.detour
    reach_km = max(_LEAST_ENTRY_KM, math.ceil(farthest_km + _ENTRY_MARGIN_KM))
    return SourcedValue(reach_km, "Assumption: every depot has a choice of stations.")


def _area_km2(case: CaseData) -> SourcedValue | None:
    from scipy.spatial import KDTree

    points = np.unique(plane_km(case, "customers"), axis=0)
    if len(points) <= _NEIGHBOURS:
        return None
    km, _ = KDTree(points).query(points, k=list(range(2, _NEIGHBOURS + 2)))
    area_km2 = float(f"{np.median(np.mean(km, axis=1)) ** 2:.2g}")
    return SourcedValue(area_km2, "Assumption: from how far apart the customers are.")
