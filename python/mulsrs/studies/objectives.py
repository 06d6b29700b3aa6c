"""What the optimal service minimises, as studies name it."""

SOCIAL = "social"


def cost_name(objective: str) -> str:
    return "social cost" if objective == SOCIAL else "system cost"
