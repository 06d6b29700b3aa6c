"""Names that other folders have yet to move from."""

from typing import Any

from mulsrs.case import Case
from mulsrs.plans import PlanData, checked_case
from mulsrs.solver.instance import Instance
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import solve
from mulsrs.solver.single_stages import locate_pairs

City = Instance
a_case = checked_case
locate = locate_pairs


def plan(case: Case, **keywords: Any) -> PlanData:
    names = ("overrides", "from_plan", "start", "progress", "cancel")
    inputs = {name: keywords.pop(name) for name in names if name in keywords}
    return solve(case, Options(**keywords), **inputs)
