"""The files of a report. The caller gives an empty folder, from `results_folder`."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files import write_bytes, write_text
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report import door_to_door
from mulsrs.report.exports.geojson import plan_geojson
from mulsrs.report.exports.sheets import chart_sheet, map_sheet
from mulsrs.report.exports.workbook import plan_workbook
from mulsrs.report.kit import Figure, Map, Page, Slider
from mulsrs.report.kit.drawing import Drawing
from mulsrs.report.kit.svg import to_svg
from mulsrs.report.maps import base_map_faults
from mulsrs.report.pages import comparison_page, plan_page

FIGURE_FORMATS = ("svg", "png", "pdf")
NO_GEOJSON = (
    "No GeoJSON was written: it needs longitudes and latitudes, and the case has x_km and y_km."
)

_QUICK_ROWS = 20_000
_LETTERS_SHOWN = 5


def check_format(figures: str) -> None:
    if figures not in FIGURE_FORMATS:
        remedy = f"Choose {', '.join(FIGURE_FORMATS)}."
        raise InputError(Fault(f"figures cannot be written as {figures!r}", remedy))


def write_report(
    plan: PlanData | DoorToDoorData, folder: Path, *, figures: str = "svg", every_row: bool = False
) -> list[str]:
    """Writes report.html, plan.xlsx, plan.geojson and figures/. Returns notes on what is left out.

    The workbook takes a table of many rows only with `every_row`, since that costs seconds.
    """
    check_format(figures)
    most_rows = math.inf if every_row else _QUICK_ROWS
    page, (workbook, too_long), geojson = _results(plan, most_rows)
    page.write(folder / "report.html")
    notes = [str(fault) for fault in base_map_faults(plan.case)]

    write_bytes(folder / "plan.xlsx", workbook)
    notes += [
        f"To save time, plan.xlsx leaves the {name} to {name}.csv. `mulsrs report` includes them."
        for name in too_long
    ]

    notes += write_figures(page, folder / "figures", figures)
    if plan.case.geographic:
        write_text(folder / "plan.geojson", geojson())
    else:
        notes.append(NO_GEOJSON)
    return notes


def _results(
    plan: PlanData | DoorToDoorData, most_rows: float
) -> tuple[Page, tuple[bytes, list[str]], Callable[[], str]]:
    """The page, the workbook, and what makes the GeoJSON."""
    if isinstance(plan, PlanData):
        return plan_page(plan), plan_workbook(plan, most_rows), partial(plan_geojson, plan)
    return (
        door_to_door.plan_page(plan),
        door_to_door.plan_workbook(plan, most_rows),
        partial(door_to_door.plan_geojson, plan),
    )


def write_comparison(plans: Sequence[PlanData], folder: Path) -> None:
    """Writes report.html for one case's plans in both scenarios."""
    comparison_page(plans).write(folder / "report.html")


def write_figures(page: Page, folder: Path, format: str = "svg") -> list[str]:
    """Writes a page's map and charts, each to a file. Returns a note if they lack letters."""
    if format == "svg":
        for name, title, sheet in _sheets(page):
            write_text(folder / f"{name}.svg", to_svg(sheet, title, standalone=True))
        return []

    # Imported here, since loading Matplotlib takes longer than the rest of a report.
    from mulsrs.report.exports.canvas import paint

    missing: set[str] = set()
    for name, _, sheet in _sheets(page):
        content, missing_here = paint(sheet, format)
        write_bytes(folder / f"{name}.{format}", content)
        missing |= missing_here
    if not missing:
        return []
    letters = " ".join(sorted(missing)[:_LETTERS_SHOWN])
    problem = f"The figures lack letters that no installed font has ({letters})"
    return [f"{problem}. Install one, or use SVG."]


def _sheets(page: Page) -> Iterator[tuple[str, str, Drawing]]:
    """Each figure's name, title and sheet."""
    for section in page.sections:
        for block in section.blocks:
            if isinstance(block, Figure):
                yield block.name, block.title, chart_sheet(block.chart)
            elif isinstance(block, Map):
                yield block.name, block.title, map_sheet(block)
            elif isinstance(block, Slider):
                for label, slide in block.blocks.items():
                    if isinstance(slide, Map):
                        yield f"map-{label}", slide.title, map_sheet(slide)
