"""Writing a plan of any scenario, with its report."""

import warnings
from collections.abc import Iterable
from pathlib import Path

from mulsrs.files import results_folder
from mulsrs.plans import AnyPlan, check_folder, save_any_tables
from mulsrs.report import NO_GEOJSON, write_report


def save_plan(
    plan: AnyPlan,
    folder: str | Path,
    figures: str,
    keep: Iterable[str] = (),
) -> list[str]:
    """Writes a plan's results. Returns notes on what could not be exported.

    `keep` has patterns for earlier results that are to stay.
    """
    check_folder(folder, plan.case)
    with results_folder(folder, keep) as stage:
        save_any_tables(plan, stage)
        return write_report(plan, stage, figures=figures)


def warn_of(notes: Iterable[str]) -> None:
    """Passes a report's notes on to whoever called the `save` method that calls this."""
    for note in notes:
        if note != NO_GEOJSON:  # as a case without longitudes must expect
            warnings.warn(note, stacklevel=3)
