"""Stage 3: choose the stations and hubs, assign the clients, and route."""

from mulsrs.solver.location.facility import Location, solve_location
from mulsrs.solver.location.search import locate, lower_bound, place_stations

__all__ = ["Location", "locate", "lower_bound", "place_stations", "solve_location"]
