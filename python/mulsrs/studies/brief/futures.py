"""The futures: every uncertain input drawn at once, on the sites that are planned."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from mulsrs.case import DEMAND_FACTOR, VEHICLES, Value
from mulsrs.studies.brief import inputs
from mulsrs.studies.brief.planner import Planner
from mulsrs.studies.runs import Outcome, Task
from mulsrs.studies.sweep.futures import uniforms

SPREADS = {"demand": 1.3, "vehicles": 1.2, "doors": 1.5, "sites": 1.5}
"""An input is up to so many times what the case says, or as many times less. All are assumed."""


class _Uncertainty(NamedTuple):
    """Settings that move together."""

    kind: str
    settings: tuple[str, ...]


_AT_A_DOOR = ("direct.door_min", "direct.parcel_min", "last_mile.door_min", "last_mile.parcel_min")
_UNCERTAINTIES = (
    _Uncertainty("demand", (DEMAND_FACTOR,)),
    *(_Uncertainty("vehicles", (f"{vehicle}.parcels_per_vehicle",)) for vehicle in VEHICLES),
    *(_Uncertainty("vehicles", (f"{vehicle}.kmh",)) for vehicle in VEHICLES),
    *(_Uncertainty("vehicles", inputs.prices_of(vehicle)) for vehicle in VEHICLES),
    _Uncertainty("doors", _AT_A_DOOR),
    _Uncertainty("sites", inputs.METRO_SITE_COSTS),
    _Uncertainty("sites", inputs.TRAIN_COSTS),
    _Uncertainty("sites", inputs.TERMINAL_COSTS),
)


def future(seed: int, number: int) -> dict[str, Value]:
    """Its overrides. Each factor is as likely as its inverse, so the draws favour no side."""
    overrides: dict[str, Value] = {}
    for kind, settings in _UNCERTAINTIES:
        [share] = uniforms(seed, settings[0], number, 1)
        overrides |= inputs.scaled(settings, SPREADS[kind] ** (2 * share - 1))
    return overrides


@dataclass(frozen=True)
class FuturesJob:
    planner: Planner
    count: int

    def __len__(self) -> int:
        return self.count

    def identity(self) -> dict[str, Any]:
        """Without the count, so that more futures add to those that are stored."""
        return {"kind": "futures", **self.planner.identity()}

    def starts(self) -> Mapping[int, int]:
        return {}

    def run(self, task: Task, threads: int) -> Outcome:
        overrides = future(int(self.planner.options.seed), task.number)
        gain = 0.0
        if self._designs_differ():
            gain = self.planner.with_its_sites(overrides, threads).gain
        return Outcome({"gain": gain, "overrides": overrides})

    def _designs_differ(self) -> bool:
        """With the same sites, the two are one design in every future."""
        metro, road = self.planner.plan.with_metro.design, self.planner.plan.by_road.design
        has_metro_sites = any((metro.entries, metro.stations, metro.hubs))
        return has_metro_sites or set(metro.terminals) != set(road.terminals)
