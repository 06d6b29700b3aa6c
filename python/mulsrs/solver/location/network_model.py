"""The part of a MILP that opens stations and hubs and routes parcels to them."""

import numpy as np

from mulsrs.model import Arrivals, Floats, Ints, Program, add_rail_flows
from mulsrs.solver.instance import Instance


def add_network(
    model: Program, instance: Instance, arrivals: Arrivals, supply: Floats
) -> tuple[Ints, Ints]:
    """Adds what brings the arrivals, and returns the columns that open the stations and the hubs.

    `supply` is the most that each depot sends.
    """
    railway = instance.railway
    station = instance.stations.add_to(model, "open_station", railway.station_axis)
    hub = instance.hubs.add_to(model, "open_hub", railway.hub_axis)
    each_hub = np.arange(len(hub))
    roles = [(each_hub, hub, 1.0), (each_hub, station[railway.layout.hub_station], 1.0)]
    model.rows("one_role", [railway.hub_axis], roles, upper=1)

    unit = supply.max()
    room = np.minimum(instance.station_capacity, supply.sum()) / unit
    load = (arrivals.station, arrivals.column, arrivals.parcels / unit)
    once_open = (np.arange(len(station)), station, -room)
    model.rows("station_capacity", [railway.station_axis], [load, once_open], upper=0)
    add_rail_flows(model, railway, hub, arrivals, supply)
    return station, hub
