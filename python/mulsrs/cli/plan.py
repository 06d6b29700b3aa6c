"""`mulsrs plan`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.planning import plan
from mulsrs.api.saving import save_plan
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import (
    Interrupted,
    PlanData,
    check_folder,
    check_not_overwritten,
    files_of_plan,
    summarise,
    summary_data,
)


@click.command("plan")
@options.case
@options.out("out")
@options.scenario
@options.method
@options.service
@options.objective
@options.overrides
@options.keep
@options.start
@options.seed
@options.threads
@options.time_limit()
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Plan a case, and write plan.json, its tables and report.html.

    CASE is a case folder, a workbook, or the name of a bundled example, such as nanjing.
    """
    case = options.load_case(source, choices["scenario"])
    check_folder(out, case)
    inputs: list[str] = []
    for earlier_plan in filter(None, [choices["from_plan"], choices["start"]]):
        check_not_overwritten(earlier_plan, out)
        inputs += files_of_plan(earlier_plan, out)

    def deliver(result: PlanData) -> None:
        options.echo_notes(save_plan(result, out, figures, keep=inputs))
        _print_summary(result, out, as_json)

    try:
        with progress_bar() as progress:
            result = plan(case, progress=progress, **choices)
    except Interrupted as stop:
        if stop.plan:
            deliver(stop.plan)
        raise
    deliver(result)


def _print_summary(result: PlanData, out: Path, as_json: bool) -> None:
    if as_json:
        options.echo_json(summary_data(result) | {"out": str(out)})
    else:
        click.echo(summarise(result))
        click.echo(f"\nWrote plan.json and its tables to {out}. Open {out / 'report.html'}.")
