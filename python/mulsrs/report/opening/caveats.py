"""What a reader should know before believing a plan's figures."""

from dataclasses import replace
from pathlib import Path

from mulsrs.case import Case, Value, warnings_for
from mulsrs.errors import Fault
from mulsrs.plans import PlanData, Run, method_sentence, verdict_of
from mulsrs.report.kit import Notes, Paragraph, plain
from mulsrs.report.maps import base_map_faults
from mulsrs.words import counted


def case_warnings(case: Case, *scenarios: str) -> Notes | None:
    """A box near the top of every page about the case, if anything in the case is suspect."""
    faults = [*warnings_for(case, *scenarios), *base_map_faults(case)]
    if not faults:
        return None
    texts = [str(_without_its_folder(fault)) for fault in faults]
    return Notes("Warnings about the case", texts, alert=True)


def pointer_to(warnings: Notes | None) -> Paragraph | None:
    """For the first screen, which is the answer's and the map's."""
    if warnings is None:
        return None
    return Paragraph(f"Mind the {counted(len(warnings.items), 'warning')} below the map.")


def default_prices(*plans: PlanData) -> Notes | None:
    """The prices that the verdict rests on, and that are ours and not the user's."""
    prices: dict[str, Value] = {}
    for plan in plans:
        prices |= verdict_of(plan).default_prices
    valued = [f"{key} {_as_text(value)}" for key, value in prices.items() if value != 0]
    zero = [key for key, value in prices.items() if value == 0]
    items = []
    if valued:
        items.append(f"Put in your own: {', '.join(valued)}.")
    if zero:
        items.append(f"Counted as 0: {', '.join(zero)}.")
    stands_beside_a_chart = any(plan.metrics.parcels_served for plan in plans)
    return Notes("Prices still at our defaults", items, stands_beside_a_chart) if items else None


def caveats(plan: PlanData) -> list[str]:
    notes = []
    if plan.run.objective == "social":
        notes.append("The parcels were chosen for the least cost with external costs counted.")
    if methods := method_sentence(plan):
        notes.append(methods.replace("`", ""))
    return [*notes, *run_caveats(plan.case, plan.run)]


def run_caveats(case: Case, run: Run) -> list[str]:
    """Those that a plan of any scenario may have."""
    notes = []
    if run.interrupted:
        notes.append("The run was interrupted. This is the best valid plan found by then.")
    if case.overrides:
        overrides = ", ".join(f"{key}={value}" for key, value in case.overrides.items())
        notes.append(f"The case's settings were overridden: {overrides}.")
    return [*notes, *case.notes]


def _without_its_folder(fault: Fault) -> Fault:
    """A report is mailed on, and a full path is private."""
    return replace(fault, file=fault.file and Path(fault.file).name)


def _as_text(value: Value) -> str:
    return value if isinstance(value, str) else plain(value)
