"""`mulsrs frontier`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from mulsrs.api.frontier import FrontierInterrupted, frontier, save_frontier
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import check_folder
from mulsrs.studies.frontier import MAX_POINTS


def _factor(flag: str, help: str) -> Callable[[options.F], options.F]:
    return click.option(flag, type=options.Amount(0), help=f"{help}  [default: the case's]")


@click.command("frontier")
@options.case
@options.out("out/frontier")
@click.option(
    "--points",
    type=click.IntRange(2, MAX_POINTS),
    default=10,
    show_default=True,
    help="Levels of relief, or of parcels by metro.",
)
@options.any_scenario
@options.objective
@options.max_terminals
@options.overrides
@_factor("--parcels-per-van", "Sets parcels_per_vehicle for all vehicles but the truck.")
@_factor("--van-co2-g-per-km", "Sets co2_g_per_km for all vehicles but the truck.")
@_factor("--rail-co2-g-per-parcel-km", "Sets costs.rail_co2_g_per_parcel_km.")
@options.seed
@options.threads
@options.time_limit("all points together")
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Find the least system cost for each level of road relief.

    Door to door, the levels are of parcels by metro. Writes frontier.csv and report.html, and each
    point's plan in a folder of its own.
    """
    case = options.load_case(source, choices["scenario"])
    check_folder(out, case)
    try:
        with progress_bar() as progress:
            result = frontier(case, progress=progress, **choices)
    except FrontierInterrupted as stop:
        options.echo_notes(save_frontier(stop.frontier, out, figures))
        click.echo(f"Wrote the points found so far to {out}.", err=True)
        raise
    options.echo_notes(save_frontier(result, out, figures))
    if as_json:
        options.echo_json({"points": result.points.to_dicts(), "out": str(out)})
    else:
        click.echo(result.summary())
        click.echo(f"\nWrote frontier.csv and the plans to {out}. Open {out / 'report.html'}.")
