"""`mulsrs plan`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan import Plan
from mulsrs.api.plan_files import save_plan
from mulsrs.api.planning import plan
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import (
    Interrupted,
    check_folder,
    check_not_overwritten,
    door_to_door,
    files_of_plan,
    summary_data,
)


@click.command("plan")
@options.case
@options.out("out")
@options.any_scenario
@options.method
@options.service
@options.objective
@options.min_parcels
@options.overrides
@options.keep
@options.start
@options.seed
@options.threads
@options.time_limit()
@options.figures
@options.as_json
@click.option("--verbose", is_flag=True, help="Print the whole summary, not just one screen.")
def command(
    source: str, out: Path, figures: str, as_json: bool, verbose: bool, **choices: Any
) -> None:
    """Plan a case, and write plan.json, its tables and report.html.

    CASE is a case folder, a workbook, or the name of a bundled example, such as nanjing.
    """
    case = options.load_case(source, choices["scenario"])
    check_folder(out, case)
    inputs: list[str] = []
    for earlier_plan in filter(None, [choices["from_plan"], choices["start"]]):
        check_not_overwritten(earlier_plan, out)
        inputs += files_of_plan(earlier_plan, out)

    def deliver(result: Plan | DoorToDoorPlan) -> None:
        options.echo_notes(save_plan(result, out, figures, keep=inputs))
        _print_summary(result, out, as_json, verbose)

    try:
        with progress_bar() as progress:
            result = plan(case, progress=progress, **choices)
    except Interrupted as stop:
        if stop.plan:
            deliver(stop.plan)
        raise
    deliver(result)


def _print_summary(result: Plan | DoorToDoorPlan, out: Path, as_json: bool, verbose: bool) -> None:
    if as_json:
        if isinstance(result, Plan):
            data = summary_data(result)
        else:
            data = door_to_door.summary_data(result)
        options.echo_json(data | {"out": str(out)})
        return
    click.echo(f"{result.summary(verbose=verbose)}\n")
    if not verbose:
        click.echo("`--verbose` prints the whole summary.")
    click.echo(f"Wrote plan.json and its tables to {out}.\nOpen {out / 'report.html'}.")
