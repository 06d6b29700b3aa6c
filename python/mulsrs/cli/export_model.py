"""`mulsrs export-model`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.model import export_model
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar


@click.command("export-model")
@options.case
@click.option(
    "--out",
    type=options.UserPath(dir_okay=False),
    default="model.mps",
    show_default=True,
    metavar="FILE",
    help="Where to write. Its ending, .mps or .lp, chooses the format.",
)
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
@options.time_limit("the run that settles the pairs and terminals")
def command(source: str, out: Path, **choices: Any) -> None:
    """Write the MILP of a run, with named rows and columns, for another solver.

    With ranked service it chooses stations, hubs and routes for the pairs and terminals that
    `mulsrs plan` ends with. With optimal service it chooses those too. Door to door, it is the
    design with the metro.
    """
    case = options.load_case(source)
    with progress_bar() as progress:
        export_model(case, out, progress=progress, **choices)
    click.echo(f"Wrote {out}. Its objective is a cost a day, to be minimised.")
