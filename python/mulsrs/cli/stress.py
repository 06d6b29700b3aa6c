"""`mulsrs stress`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.plan import load_plan
from mulsrs.api.stress import saving_notes, stress
from mulsrs.cli import options
from mulsrs.cli.progress import study_progress
from mulsrs.errors import InfeasibleError


def _share(ctx: click.Context, param: click.Parameter, text: str) -> float:
    try:
        return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a share such as 0.3 or 30%.") from None


@click.command("stress")
@options.case
@click.argument("plan", type=options.UserPath())
@options.out("out/stress")
@click.option(
    "--surge",
    default="30%",
    show_default=True,
    callback=_share,
    metavar="SHARE",
    help="How many more parcels a surge brings, as in 50% or 0.5.",
)
@options.seed
@options.threads
@options.many_runs
@options.as_json
def command(source: str, plan: Path, out: Path, as_json: bool, **choices: Any) -> None:
    """Fail each part of a plan in turn, and see what is lost.

    Fails every open station and hub and every link and line in use, and gives each depot a surge.
    Door to door, it fails every open site and every lift, train and line in use. Parcels are
    rerouted over what is built. Writes failures.csv and report.html. The same command resumes a
    test.
    """
    intact = load_plan(options.load_case(source), plan)
    with study_progress(out) as progress:
        result = stress(intact, out=out, progress=progress, **choices)
    if as_json:
        options.echo_notes(saving_notes(result))
        options.echo_json({"failures": result.failures.to_dicts(), "out": str(out)})
    else:
        click.echo(result.summary())
        click.echo(f"\nWrote the table of failures to {out}. Open {out / 'report.html'}.")
    if not result.failures["error"].null_count():
        raise InfeasibleError("every run failed; the column `error` of failures.csv says why.")
