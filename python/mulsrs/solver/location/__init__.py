"""Stage 3: choose the stations and hubs, assign the clients, and route."""

from mulsrs.solver.location.exact import Design, LocationModel
from mulsrs.solver.location.facility import Location, solve_location
from mulsrs.solver.location.network_model import add_network
from mulsrs.solver.location.problem import LocationProblem
from mulsrs.solver.location.search import locate, lower_bound, place_stations

__all__ = [
    "Design",
    "Location",
    "LocationModel",
    "LocationProblem",
    "add_network",
    "locate",
    "lower_bound",
    "place_stations",
    "solve_location",
]
