"""What the optimal service minimises, as studies name and measure it."""

from mulsrs.plans import PlanData

SOCIAL = "social"


def social_cost(plan: PlanData) -> float:
    """The system cost, less what the plan spares others in congestion, crashes, air and noise."""
    return plan.metrics.system_cost - plan.metrics.external_cost_saved


def minimised_cost(plan: PlanData, objective: str) -> float:
    return social_cost(plan) if objective == SOCIAL else plan.metrics.system_cost


def cost_name(objective: str) -> str:
    return "social cost" if objective == SOCIAL else "system cost"
