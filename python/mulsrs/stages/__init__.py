"""The planner: screening, terminal cover, location and routing, and the feedback between them."""

from mulsrs.stages.planning import plan
from mulsrs.stages.rerouting import reroute

__all__ = ["plan", "reroute"]
