"""`mulsrs frontier`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mulsrs.case import load
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import check_folder
from mulsrs.studies.frontier import MAX_POINTS, FrontierInterrupted, frontier
from mulsrs.studies.frontier.table import Factors


def _factor(name: str, help: str) -> Callable[[options.F], options.F]:
    flag = f"--{name.replace('_', '-')}"
    return click.option(
        flag, type=options.Amount(0), default=getattr(Factors, name), show_default=True, help=help
    )


@click.command("frontier")
@options.case
@options.out("out/frontier")
@click.option(
    "--points",
    type=click.IntRange(2, MAX_POINTS),
    default=10,
    show_default=True,
    help="Levels of relief.",
)
@options.scenario
@options.max_terminals
@options.overrides
@_factor("parcels_per_van", "A van's mean load.")
@_factor("van_co2_g_per_km", "Grams of CO2 for each van-km.")
@_factor("rail_co2_g_per_parcel_km", "Grams of CO2 for each rail parcel-km.")
@options.seed
@options.threads
@options.time_limit("all points together")
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Find the least system cost for each level of road relief.

    Writes frontier.csv and report.html, and each point's plan in a folder of its own.
    """
    case = load(source)
    check_folder(out, case)
    options.echo_warnings(case)
    try:
        with progress_bar() as progress:
            result = frontier(case, progress=progress, **choices)
    except FrontierInterrupted as stop:
        stop.frontier.save(out, figures=figures)
        click.echo(f"Wrote the points found so far to {out}.", err=True)
        raise
    result.save(out, figures=figures)
    if as_json:
        options.echo_json({"points": result.points.to_dicts(), "out": str(out)})
    else:
        click.echo(
            f"{result.summary()}\n\nWrote frontier.csv and the plans to {out}. Open {out / 'report.html'}."
        )
