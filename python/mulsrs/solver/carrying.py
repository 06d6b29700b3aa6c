"""Which pairs of a ranking a given network can carry.

A pair is carried if it fits together with all that are carried before it. The railway's limits are not linear in the
pairs, since parcels can be rerouted, so they are learnt: each routing that overloads gives a linear limit that every
valid plan obeys, and the ranking is gone through again.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs.solver.admission import ADMITTED, Limits
from mulsrs.solver.arrays import Flags, Floats, Ints, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.clients import Parts
from mulsrs.solver.draft import UNFED, Draft
from mulsrs.solver.location import locate
from mulsrs.solver.metro import Flows

_MOST_ROUTINGS = 40
# A search for one pair's sake pays only where pairs are few: so many searches times the case's pairs and stations,
# each at this effort.
_SQUEEZING_WORK, _SQUEEZING_EFFORT = 50_000, 0.1


@dataclass(frozen=True)
class Carried:
    pairs: Flags
    beyond_intake: Flags
    """The pairs of the ranking for which their line's intake had no room."""
    limits: set[str]
    """What kept the other pairs out."""


def carry(
    city: City, draft: Draft, ranking: Ints, budget: Budget, terminal_room: float | None = None
) -> Carried:
    """Goes down the ranking over the draft's terminals, stations and hubs. `terminal_room` replaces their capacity."""
    network = _Network(city, draft, ranking, terminal_room)
    for routings in range(_MOST_ROUTINGS + 1):
        blockers = network.limits.admit(ranking)
        carried = network.flags(ranking[blockers == ADMITTED])
        parcels = totals(
            network.consignment, network.parts.parcels * carried[network.parts.pair], network.size
        )
        flows = city.metro.route(draft.hubs, parcels)
        if not flows.overload:
            break
        if routings == _MOST_ROUTINGS or budget.spent:
            network.ration(flows)
            blockers = network.limits.admit(ranking)
            break
        network.learn(flows)
    by_intake = (blockers != ADMITTED) & (blockers < len(city.intake))
    names = network.limits.named(blockers[~by_intake])
    return Carried(
        network.flags(ranking[blockers == ADMITTED]), network.flags(ranking[by_intake]), names
    )


def squeeze_in(city: City, draft: Draft, ranking: Ints, budget: Budget) -> Draft:
    """Adds to a draft that fits each pair of the ranking for which other stations, hubs or assignments make room."""
    searches = _SQUEEZING_WORK // max(len(city.parcels) * city.case.stations.height, 1)
    for pair in ranking.tolist():
        if not searches or budget.spent:
            break
        served = draft.served | (np.arange(len(city.parcels)) == pair)
        terminals = (
            draft.terminals.reaching(city.customer[[pair]]) if city.networked else draft.terminals
        )
        fits_intake = (
            city.parcels[served & (city.line == city.line[pair])].sum()
            <= city.intake[city.line[pair]]
        )
        if fits_intake and terminals.can_hold(city, served):
            searches -= 1
            trial = locate(
                city, served, terminals, budget.part(0.2, _SQUEEZING_EFFORT), start=draft
            )
            draft = trial if trial.fits else draft
    return draft


class _Network:
    def __init__(
        self, city: City, draft: Draft, ranking: Ints, terminal_room: float | None
    ) -> None:
        case, parts = city.case, Parts.of(city, ranking, draft.terminals)
        self.city, self.hubs, self.parts = city, draft.hubs, parts
        station = draft.feeding(city, np.unique(parts.key)).feeds[parts.key]
        self.size = case.stations.height * case.depots.height
        self.consignment = np.maximum(station, 0) * case.depots.height + city.depot[parts.pair]
        self.limits, self.learnt = Limits.of_intake(city), set[int]()

        has_way = (station != UNFED) & np.isfinite(
            city.metro.prices(draft.hubs).ravel()[self.consignment]
        )
        stranded = np.setdiff1d(ranking, np.setdiff1d(parts.pair, parts.pair[~has_way]))
        cause = self._why_stranded(np.isin(parts.pair, stranded) & (station != UNFED), has_way)
        self.limits.add(stranded, 0 * stranded, city.parcels[stranded], np.zeros(1), [cause])
        names: list[tuple[str, ...]] = [
            (f"capacity of station {name}",) for name in case.stations["id"]
        ]
        self.limits.add(
            parts.pair, np.maximum(station, 0), parts.parcels, city.station_capacity, names
        )
        if city.networked:
            room = np.full(
                case.customers.height, terminal_room or case.settings.terminals.capacity, float
            )
            self.limits.add(
                parts.pair, parts.key, parts.parcels, room, [("capacity of terminals",)] * len(room)
            )

    def _why_stranded(self, stranded: Flags, has_way: Flags) -> tuple[str, ...]:
        """A search closes a hub beyond which all is full. These are the limits that the stranded parts would meet."""
        city, names = self.city, tuple[str, ...]()
        if stranded.any():
            parcels = totals(self.consignment, self.parts.parcels * (stranded | has_way), self.size)
            flows = city.metro.route(city.hubs.may_open, parcels)
            if flows.overload:
                names = tuple(
                    map(city.metro.limit_name, np.flatnonzero(_telling(flows.tolls)).tolist())
                )
        return names or ("reach of the open stations and hubs",)

    def flags(self, pairs: Ints) -> Flags:
        return np.bincount(pairs, minlength=self.limits.pairs) > 0

    def learn(self, flows: Flows) -> None:
        """Under any tolls, the least that the parcels must pay is at most what all capacity would earn."""
        metro, scale = self.city.metro, flows.tolls.max()
        alone = set(np.flatnonzero(flows.tolls >= scale * (1 - 1e-9)).tolist()) - self.learnt
        self.learnt |= alone
        each = np.arange(len(flows.tolls))
        for tolls in [
            _telling(flows.tolls) / scale,
            *((each == resource) * 1.0 for resource in sorted(alone)),
        ]:
            least_toll = np.nan_to_num(metro.least_tolls(self.hubs, tolls).ravel(), posinf=0.0)
            tolled, parts = np.flatnonzero(tolls), self.parts
            room = np.array([tolls[tolled] @ metro.layout.capacity[tolled]])
            names = tuple(metro.limit_name(resource) for resource in tolled.tolist())
            self.limits.add(
                parts.pair,
                0 * parts.pair,
                parts.parcels * least_toll[self.consignment],
                room,
                [names],
            )

    def ration(self, flows: Flows) -> None:
        """Holds each consignment to what its routes keep when all on an overloaded resource are cut alike."""
        metro, load = self.city.metro, np.zeros(len(flows.tolls))
        uses = [metro.resources_of(platforms) for _, _, platforms in flows.paths]
        for used, (_, parcels, _) in zip(uses, flows.paths, strict=True):
            np.add.at(load, used, parcels)
        kept = np.minimum(1, (1 - 1e-9) * metro.layout.capacity / np.where(load > 0, load, 1))
        quota = np.zeros((metro.layout.stations, self.city.case.depots.height))
        for used, (depot, parcels, platforms) in zip(uses, flows.paths, strict=True):
            quota[metro.layout.platform_station[platforms[-1]], depot] += parcels * kept[used].min()
        names = tuple(metro.limit_name(resource) for resource in np.flatnonzero(kept < 1).tolist())
        self.limits.add(
            self.parts.pair,
            self.consignment,
            self.parts.parcels,
            quota.ravel(),
            [names] * self.size,
        )


def _telling(tolls: Floats) -> Floats:
    """Tolls far below the largest are what rerouting costs, and have no part in what overloads."""
    return np.where(tolls > 0.01 * tolls.max(), tolls, 0)
