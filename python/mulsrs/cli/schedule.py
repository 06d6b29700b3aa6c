"""`mulsrs schedule`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.schedule import Schedule, ScheduleInterrupted, save_schedule, schedule
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import check_folder, load_plan
from mulsrs.scheduling import summary_data


@click.command("schedule")
@options.case
@click.argument("plan", type=options.UserPath())
@options.out("out/schedule")
@options.overrides
@options.seed
@options.threads
@options.time_limit("the search")
@options.figures
@options.as_json
def command(
    source: str, plan: Path, out: Path, figures: str, as_json: bool, **choices: Any
) -> None:
    """Put a plan's parcels on trains, and write schedule.json, its tables and report.html.

    The trains are those of the case's trains.csv, or else a regular service. The setting
    trains.capacity is needed, as in --set trains.capacity=600.
    """
    case = options.load_case(source)
    check_folder(out, case)
    planned = load_plan(case, plan)
    try:
        with progress_bar() as progress:
            result = schedule(planned, progress=progress, **choices)
    except ScheduleInterrupted as stop:
        _deliver(stop.schedule, out, figures, as_json)
        raise
    _deliver(result, out, figures, as_json)


def _deliver(result: Schedule, out: Path, figures: str, as_json: bool) -> None:
    options.echo_notes(save_schedule(result, out, figures))
    if as_json:
        options.echo_json(summary_data(result) | {"out": str(out)})
    else:
        click.echo(result.summary())
        click.echo(f"\nWrote schedule.json and its tables to {out}. Open {out / 'report.html'}.")
