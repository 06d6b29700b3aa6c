"""Plans in several stages, of which each keeps what the earlier ones built."""

from mulsrs.solver.staging.door_to_door import plan_door_to_door_stages
from mulsrs.solver.staging.pipeline import StagedPlans, plan_stages

__all__ = ["StagedPlans", "plan_door_to_door_stages", "plan_stages"]
