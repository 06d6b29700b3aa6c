"""Every public name. `mulsrs` hands them on, as in `mulsrs.plan`."""

from mulsrs._core import VERSION as __version__
from mulsrs.api import views as views  # importing it gives each result its page
from mulsrs.api.brief import Brief, brief, load_brief
from mulsrs.api.comparison import Comparison, compare
from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.frontier import Frontier, frontier
from mulsrs.api.model import evaluate, export_model
from mulsrs.api.plan import Plan, load_plan
from mulsrs.api.planning import locate, plan
from mulsrs.api.roadmap import Roadmap, load_roadmap, roadmap
from mulsrs.api.schedule import Schedule, schedule
from mulsrs.api.stress import Stress, stress
from mulsrs.api.sweep import Sweep, sweep
from mulsrs.case import Case, load
from mulsrs.errors import Fault, InfeasibleError, InputError, MulsrsError
from mulsrs.importers.demand import DemandEstimate, estimate_demand
from mulsrs.importers.gtfs import ImportedNetwork, import_gtfs
from mulsrs.importers.network_files import import_network
from mulsrs.importers.streets import MeasuredRoads, measure_roads
from mulsrs.plans import Interrupted, check_plan
from mulsrs.preparation import Preparation, prepare
from mulsrs.results import Picture
from mulsrs.scheduling import check_schedule
from mulsrs.solver import Cover, Location, Screening, solve_location
from mulsrs.solver import cover_pairs as cover
from mulsrs.solver import screen_pairs as screen

__all__ = [
    "Brief",
    "Case",
    "Comparison",
    "Cover",
    "DemandEstimate",
    "DoorToDoorPlan",
    "Fault",
    "Frontier",
    "ImportedNetwork",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "Location",
    "MeasuredRoads",
    "MulsrsError",
    "Picture",
    "Plan",
    "Preparation",
    "Roadmap",
    "Schedule",
    "Screening",
    "Stress",
    "Sweep",
    "__version__",
    "brief",
    "check_plan",
    "check_schedule",
    "compare",
    "cover",
    "estimate_demand",
    "evaluate",
    "export_model",
    "frontier",
    "import_gtfs",
    "import_network",
    "load",
    "load_brief",
    "load_plan",
    "load_roadmap",
    "locate",
    "measure_roads",
    "plan",
    "prepare",
    "roadmap",
    "schedule",
    "screen",
    "solve_location",
    "stress",
    "sweep",
]
