"""The location problem of some pairs and their terminals."""

from functools import cached_property

import numpy as np

from mulsrs import _core
from mulsrs.errors import InfeasibleError
from mulsrs.model import Arcs, Flags
from mulsrs.solver.instance import Instance, LocationData, Terminals


class LocationProblem:
    """For at least one pair. Its costs leave out `sunk_cost`, which no choice here changes."""

    def __init__(self, instance: Instance, served: Flags, terminals: Terminals) -> None:
        self.instance = instance
        consignments = instance.consignments(np.flatnonzero(served), terminals)
        self.keys, client = np.unique(consignments.key, return_inverse=True)
        self.parcels = instance.by_depot(consignments, client, len(self.keys))
        """Client × depot."""
        self.price = instance.client_prices(self.keys)
        """Station × client."""
        self.sunk_cost = instance.sunk_cost(served, terminals)

        is_allowed = np.isfinite(self.price)
        self._refuse_stranded(is_allowed)
        demand = self.parcels.sum(axis=1)
        self.data = LocationData(
            arcs=Arcs.where(is_allowed, self.price),
            demand=demand,
            capacity=instance.station_capacity,
            sites=instance.stations,
            hubs=instance.hubs,
            mix=(self.parcels / demand[:, None]).ravel(),
        )

    @cached_property
    def core(self) -> _core.LocationProblem:
        return _core.LocationProblem(self.data, self.instance.railway.network)

    def _refuse_stranded(self, is_allowed: Flags) -> None:
        is_stranded = ~is_allowed.any(axis=0)
        if is_stranded.any():
            places = self.instance.distribution.place_of(self.keys[is_stranded])
            customer = self.instance.case.customers["id"][int(places[0])]
            raise InfeasibleError(
                f"The kept pairs cannot be carried: no station may serve customer {customer}."
            )
