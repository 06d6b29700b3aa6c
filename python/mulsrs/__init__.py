"""Plan parcel freight on a city's metro. The names in `__all__` are the public interface; submodules are not."""

from mulsrs._core import VERSION as __version__
from mulsrs.case import Case, load
from mulsrs.errors import Fault, InfeasibleError, InputError, MulsrsError
from mulsrs.plans import Interrupted, Plan, check_plan, load_plan
from mulsrs.stages import plan
from mulsrs.stages.alone import cover, locate, screen
from mulsrs.stages.facility import solve_location

__all__ = [
    "Case",
    "Fault",
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "MulsrsError",
    "Plan",
    "__version__",
    "check_plan",
    "cover",
    "load",
    "load_plan",
    "locate",
    "plan",
    "screen",
    "solve_location",
]
