"""`mulsrs prepare`: makes a case a door-to-door one."""

from pathlib import Path
from typing import Any

import click

from mulsrs.case import REGIONS
from mulsrs.cli import options
from mulsrs.preparation import prepare


@click.command("prepare")
@click.argument("case", type=options.UserPath())
@click.option(
    "--prices",
    required=True,
    type=click.Choice(list(REGIONS), case_sensitive=False),
    help="Whose vehicles, sites and cages to start from: in EUR, or in CNY.",
)
@click.option(
    "--exchange-rate",
    type=float,
    metavar="RATE",
    help="What one EUR or CNY is in the case's own currency.",
)
@click.option(
    "--headway-min",
    type=float,
    metavar="MINUTES",
    help="Write trains.csv anew, with a train this often.",
)
@click.option(
    "--hours", metavar="SPANS", help="Write trains.csv anew, with trains within 09:30-16:00, say."
)
@click.option(
    "--no-trucks",
    type=options.UserPath(),
    metavar="FILE",
    help="Polygons within which no truck may go to a terminal: GeoJSON, a shapefile or the like.",
)
def command(case: Path, **choices: Any) -> None:
    """Make a case, such as an imported one, a door-to-door case.

    Adds to case.toml each figure that you have not given, with its source, and writes a regular
    service as trains.csv if there is none. It keeps your values and comments, and can be run again.
    """
    preparation = prepare(case, **choices)
    options.echo_warnings(preparation.case)
    click.echo(preparation.summary())
