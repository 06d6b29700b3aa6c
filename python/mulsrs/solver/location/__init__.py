"""Stage 3: choose the stations and hubs, assign the clients, and route."""

from mulsrs.solver.location.facility import Location, solve_location
from mulsrs.solver.location.search import as_it_stands, lower_bound, place_stations, probe

__all__ = ["Location", "as_it_stands", "lower_bound", "place_stations", "probe", "solve_location"]
