"""Which page each result shows in a notebook, and takes its figures from."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from mulsrs.api.brief import Brief
from mulsrs.api.comparison import Comparison
from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.frontier import Frontier
from mulsrs.api.plan import Plan
from mulsrs.api.roadmap import Roadmap
from mulsrs.api.schedule import Schedule
from mulsrs.api.stress import Stress
from mulsrs.api.sweep import Sweep
from mulsrs.case import Case
from mulsrs.report import case_page, door_to_door, findings_of
from mulsrs.report.kit import Page
from mulsrs.report.notebook import in_a_frame, page_in_a_notebook
from mulsrs.report.pages import comparison_page, plan_html, plan_page
from mulsrs.report.pictures import sheets_of
from mulsrs.report.schedule import schedule_page
from mulsrs.report.stages import cover_page, screening_page
from mulsrs.results import View, view_of
from mulsrs.solver import Cover, Screening
from mulsrs.studies.roadmap import roadmap_page

R = TypeVar("R")


def _show(
    kind: type[R], page_of: Callable[[R], Page], short_html: Callable[[R], str] | None = None
) -> None:
    """`short_html` stands in a notebook for a page that would be too long there."""
    html = short_html or (lambda result: page_in_a_notebook(page_of(result)))

    def view(result: R) -> View:
        return View(
            partial(html, result),
            lambda: {sheet.name: sheet.picture() for sheet in sheets_of(page_of(result))},
        )

    view_of.register(kind, view)


_show(Case, lambda case: case_page(case, findings_of(case, ())))
_show(Screening, screening_page)
_show(Cover, cover_page)
_show(Plan, plan_page, plan_html)
_show(DoorToDoorPlan, door_to_door.plan_page, door_to_door.plan_html)
_show(Comparison, lambda both: comparison_page([both.networked, both.independent]))
_show(Schedule, schedule_page)
_show(Sweep, lambda sweep: sweep._study.page())
_show(Stress, lambda stress: stress._study.page())
_show(Frontier, lambda frontier: frontier._study.page())
_show(Roadmap, lambda roadmap: roadmap_page(roadmap._data))


@view_of.register
def _(brief: Brief) -> View:
    return View(lambda: in_a_frame(brief._data.html(brief._language)))
