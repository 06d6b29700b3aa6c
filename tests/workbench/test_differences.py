import pytest

import mulsrs
from mulsrs.plans.door_to_door import Design, build_plan
from mulsrs.report.door_to_door import design_map
from mulsrs.workbench.differences import marked
from mulsrs.workbench.edits import Edits


@pytest.fixture(scope="module")
def pilot():
    return mulsrs.load("nanjing-pilot")


@pytest.mark.parametrize(
    ("stations", "terminals", "shown", "waiting"), [(2, 10, 12, 0), (2, 11, 2, 11), (13, 1, 0, 14)]
)
def test_marks_that_would_bury_the_map_wait_in_a_layer_of_their_own(
    pilot, stations, terminals, shown, waiting
):
    built = Design(
        stations=tuple(pilot.stations["id"][:stations]),
        terminals=tuple(pilot.terminals["id"][:terminals]),
    )
    before, after = (build_plan(pilot, design, Design()) for design in (built, Design()))
    drawn = marked(design_map(after), after, Edits(scenario="door-to-door"), before)
    marks = {group.layer: len(group.shapes) for group in drawn.drawing.shapes}
    assert (marks.get("changes", 0), marks.get("more-changes", 0)) == (shown, waiting)
