"""The location problem as the core takes it."""

from dataclasses import dataclass, field

import numpy as np

from mulsrs.model import Arcs, Facilities, Floats


@dataclass(frozen=True)
class LocationData:
    """Single-source capacitated facility location. Hubs and the mix are for one on a railway."""

    arcs: Arcs
    demand: Floats
    capacity: Floats
    sites: Facilities
    hubs: Facilities = field(default_factory=lambda: Facilities.candidates(np.empty(0)))
    mix: Floats = field(default_factory=lambda: np.empty(0))
    """By client, then depot: the share of the client's demand that comes from there."""
