"""The files of a report."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files import replacing, write_text
from mulsrs.plans import PlanData
from mulsrs.report.exports.geojson import plan_geojson
from mulsrs.report.exports.sheets import chart_sheet, map_sheet
from mulsrs.report.exports.workbook import plan_workbook
from mulsrs.report.kit import Figure, Map, Page
from mulsrs.report.kit.drawing import Drawing
from mulsrs.report.kit.svg import to_svg
from mulsrs.report.pages import CHART_NAMES, comparison_page, plan_page

FIGURE_FORMATS = ("svg", "png", "pdf")
_QUICK_ROWS = 20_000


def check_format(figures: str) -> None:
    if figures not in FIGURE_FORMATS:
        raise InputError(
            Fault(
                f"figures cannot be written as {figures!r}", f"Choose {', '.join(FIGURE_FORMATS)}."
            )
        )


def write_report(
    plan: PlanData, folder: Path, *, figures: str = "svg", every_row: bool = False
) -> list[str]:
    """Writes report.html, plan.xlsx, plan.geojson and figures/. Returns notes on whatever had to be left out.

    The workbook takes a table of many rows only with `every_row`, since that costs seconds.
    """
    check_format(figures)
    workbook, source = folder / "plan.xlsx", plan.case.source
    if source and source.resolve() == workbook.resolve():
        remedy = "Choose another folder for the results."
        raise InputError(
            Fault("is the case, which the results would overwrite", remedy, str(workbook))
        )
    page = plan_page(plan)
    page.write(folder / "report.html")
    content, too_long = plan_workbook(plan, math.inf if every_row else _QUICK_ROWS)
    _write_bytes(workbook, content)
    notes = [
        f"To save time, plan.xlsx leaves the {name} to {name}.csv. `mulsrs report` includes them."
        for name in too_long
    ]
    notes += write_figures(page, folder / "figures", figures)
    drawn = _sheets(page)
    undrawn = [
        folder / "figures" / f"{name}.{figures}" for name in CHART_NAMES if name not in drawn
    ]
    _remove_stale(undrawn if plan.case.geographic else [*undrawn, folder / "plan.geojson"])
    if plan.case.geographic:
        write_text(folder / "plan.geojson", plan_geojson(plan))
    else:
        notes.append(
            "No GeoJSON was written: it needs longitudes and latitudes, and the case has x_km and y_km."
        )
    return notes


def write_comparison(plans: Sequence[PlanData], folder: Path) -> None:
    """Writes report.html for one case's plans in both scenarios."""
    comparison_page(plans).write(folder / "report.html")


def write_figures(page: Page, folder: Path, format: str = "svg") -> list[str]:
    """Writes a page's map and charts, each to a file of its own."""
    missing: set[str] = set()
    for name, (title, sheet) in _sheets(page).items():
        path = folder / f"{name}.{format}"
        if format == "svg":
            write_text(path, to_svg(sheet, title, standalone=True))
        else:
            from mulsrs.report.exports.canvas import paint

            content, unknown = paint(sheet, format)
            _write_bytes(path, content)
            missing |= unknown
    letters = " ".join(sorted(missing)[:5])
    return [
        f"The figures lack letters that no installed font has ({letters}). Install one, or use SVG."
    ] * bool(missing)


def _sheets(page: Page) -> dict[str, tuple[str, Drawing]]:
    sheets = {}
    for block in (block for section in page.sections for block in section.blocks):
        if isinstance(block, Figure):
            sheets[block.name] = (block.title, chart_sheet(block.chart))
        elif isinstance(block, Map):
            sheets["map"] = (block.title, map_sheet(block))
    return sheets


def _remove_stale(paths: Iterable[Path]) -> None:
    """A file that an earlier plan left in the same folder would pass for this plan's."""
    for path in paths:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            problem = f"is left from an earlier plan, and cannot be removed ({error.strerror})"
            raise InputError(
                Fault(problem, "Remove it, or choose another folder.", str(path))
            ) from error


def _write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
