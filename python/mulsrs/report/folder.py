"""The files of a report. The caller gives an empty folder, from `results_folder`."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from mulsrs.case import Case
from mulsrs.files import write_bytes, write_text
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report import door_to_door
from mulsrs.report.exports.geojson import Feature, collection, plan_features
from mulsrs.report.exports.layers import credit_of, layers_of
from mulsrs.report.exports.workbook import plan_workbook
from mulsrs.report.kit import Page
from mulsrs.report.maps import base_map_faults
from mulsrs.report.pages import comparison_page, plan_page
from mulsrs.report.pictures import check_format, missing_letters, sheets_of

NO_GEOJSON = (
    "No GeoJSON was written: it needs longitudes and latitudes, and the case has x_km and y_km."
)

_QUICK_ROWS = 20_000


def write_report(
    plan: PlanData | DoorToDoorData, folder: Path, *, figures: str = "svg", every_row: bool = False
) -> list[str]:
    """Writes report.html, plan.xlsx, plan.geojson, layers/ and figures/, and notes what it omits.

    The workbook takes a table of many rows only with `every_row`, since that costs seconds.
    """
    check_format(figures)
    most_rows = math.inf if every_row else _QUICK_ROWS
    page, (workbook, too_long), features = _results(plan, most_rows)
    page.write(folder / "report.html")
    notes = [str(fault) for fault in base_map_faults(plan.case)]

    write_bytes(folder / "plan.xlsx", workbook)
    notes += [
        f"To save time, plan.xlsx leaves the {name} to {name}.csv. `mulsrs report` includes them."
        for name in too_long
    ]

    notes += write_figures(page, folder / "figures", figures)
    if plan.case.geographic:
        _write_layers(plan.case, features(), folder)
    else:
        notes.append(NO_GEOJSON)
    return notes


def _results(
    plan: PlanData | DoorToDoorData, most_rows: float
) -> tuple[Page, tuple[bytes, list[str]], Callable[[], list[Feature]]]:
    """The page, the workbook, and what makes the map's features."""
    if isinstance(plan, PlanData):
        return plan_page(plan), plan_workbook(plan, most_rows), partial(plan_features, plan)
    return (
        door_to_door.plan_page(plan),
        door_to_door.plan_workbook(plan, most_rows),
        partial(door_to_door.plan_features, plan),
    )


def write_comparison(plans: Sequence[PlanData], folder: Path) -> None:
    """Writes report.html for one case's plans in both scenarios."""
    comparison_page(plans).write(folder / "report.html")


def write_figures(page: Page, folder: Path, format: str = "svg") -> list[str]:
    """Writes a page's map and charts, each to a file. Returns a note if they lack letters."""
    missing: set[str] = set()
    for sheet in sheets_of(page):
        content, missing_here = sheet.rendered(format)
        write_bytes(folder / f"{sheet.name}.{format}", content)
        missing |= missing_here
    return missing_letters(missing)


def _write_layers(case: Case, features: Sequence[Feature], folder: Path) -> None:
    credit = credit_of(case)
    write_text(folder / "plan.geojson", collection(features, attribution=credit))
    for kind, text in layers_of(features, credit).items():
        write_text(folder / "layers" / f"{kind}.geojson", text)
