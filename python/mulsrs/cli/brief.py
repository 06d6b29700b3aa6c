"""`mulsrs brief`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.brief import brief
from mulsrs.cli import options
from mulsrs.cli.progress import study_progress
from mulsrs.plans import check_not_overwritten
from mulsrs.plans.door_to_door import SCENARIO
from mulsrs.studies.brief import PAGE, PLAN_FOLDER, languages


@click.command("brief")
@options.case
@options.out("out/brief")
@click.option(
    "--futures",
    type=int,
    default=50,
    show_default=True,
    metavar="N",
    help="In how many random futures to try the plan.",
)
@click.option(
    "--tariff",
    type=options.Amount(0),
    metavar="PRICE",
    help="Say what each side makes at this price for a parcel.",
)
@click.option(
    "--language",
    type=click.Choice(languages()),
    default="en",
    show_default=True,
    help="Of the pages.",
)
@options.method
@options.objective
@options.min_parcels
@options.overrides
@options.start
@options.seed
@options.threads
@options.time_limit("each run")
@options.many_runs
@options.as_json
def command(source: str, out: Path, as_json: bool, **choices: Any) -> None:
    """Say on two pages whether the metro pays, door to door.

    Writes brief.html, brief.json and plan/. The same command resumes; with another --tariff or
    --language it plans nothing again. `mulsrs prepare` makes a case ready for it.
    """
    case = options.load_case(source, SCENARIO)
    if choices["start"]:
        check_not_overwritten(choices["start"], out / PLAN_FOLDER)
    with study_progress(out) as progress:
        result = brief(case, out=out, progress=progress, **choices)
    if as_json:
        options.echo_json(result.record | {"out": str(out)})
    else:
        click.echo(f"{result.summary()}\n\nOpen {out / PAGE}, and print it on two pages.")
