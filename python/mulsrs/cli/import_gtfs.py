"""`mulsrs import-gtfs`: a case's stations, links, lines and trains from a transit feed."""

from pathlib import Path
from typing import Any

import click

from mulsrs.cli import networks
from mulsrs.cli.options import UserPath
from mulsrs.importers.gtfs import TRAIN_KINDS, import_gtfs


@click.command("import-gtfs")
@click.argument("feed", type=UserPath())
@networks.out
@networks.routes
@click.option(
    "--route-types",
    multiple=True,
    metavar="N,M",
    help="0 tram, 1 metro (default), 2 rail, 12 monorail.",
)
@networks.join
@networks.merge_routes
@networks.own_line
@click.option(
    "--headway-min",
    type=float,
    metavar="MINUTES",
    help="The least time between two trains on a track.",
)
@click.option(
    "--parcels-per-train",
    type=float,
    metavar="N",
    help="With --headway-min, sets each link's capacity; with --trains, trains.capacity.",
)
@click.option(
    "--trains",
    type=click.Choice(TRAIN_KINDS),
    help="Write trains.csv: the passenger trains (shared), or paths between them (dedicated).",
)
@click.option(
    "--date",
    metavar="YYYY-MM-DD",
    help="The day whose timetable counts. Default: a typical weekday.",
)
@click.option(
    "--freight-hours",
    metavar="HH:MM-HH:MM",
    help="When freight may run; several spans with commas. Default: while the metro does.",
)
@click.option(
    "--shared-track",
    multiple=True,
    metavar="FROM,TO[,LINES]",
    help="The lines between these stations run on one track. Repeatable.",
)
@click.option(
    "--separate-track",
    multiple=True,
    metavar="FROM,TO[,LINES]",
    help="Each line between these stations has its own track. Repeatable.",
)
@click.option("--colors", is_flag=True, help="Keep the feed's line colours, for maps.")
@networks.encoding
def command(feed: Path, out: Path, **options: Any) -> None:
    """Write a case's network from a GTFS zip or folder.

    Writes stations.csv, links.csv and lines.csv. Tables that they replace are kept in
    CASE/replaced.
    """
    for name in ("routes", "route_types", "own_line"):
        options[name] = ",".join(options[name])
    networks.save_and_tell(import_gtfs(feed, **options), out)
