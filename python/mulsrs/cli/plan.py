"""`mulsrs plan`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.plan import save_plan
from mulsrs.api.planning import plan
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import (
    Interrupted,
    PlanData,
    check_folder,
    check_not_overwritten,
    summarise,
    summary_data,
)


@click.command("plan")
@options.case
@options.out("out")
@options.scenario
@options.method
@options.service
@options.overrides
@options.keep
@options.seed
@options.threads
@options.time_limit()
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Plan a case, and write plan.json, its tables and report.html.

    CASE is a case folder, a workbook, or the name of a bundled example, such as nanjing.
    """
    case = options.load_case(source)
    check_folder(out, case)
    if choices["from_plan"]:
        check_not_overwritten(choices["from_plan"], out)
    try:
        with progress_bar() as progress:
            result = plan(case, progress=progress, **choices)
    except Interrupted as stop:
        if stop.plan:
            _deliver(stop.plan, out, figures, as_json)
        raise
    _deliver(result, out, figures, as_json)


def _deliver(result: PlanData, out: Path, figures: str, as_json: bool) -> None:
    options.echo_notes(save_plan(result, out, figures))
    if as_json:
        options.echo_json(summary_data(result) | {"out": str(out)})
    else:
        click.echo(summarise(result))
        click.echo(f"\nWrote plan.json and its tables to {out}. Open {out / 'report.html'}.")
