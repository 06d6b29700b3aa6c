"""`mulsrs import-gtfs`: a case's stations, links and lines from a transit feed."""

from pathlib import Path
from typing import Any

import click

from mulsrs.importers.gtfs import import_gtfs


@click.command("import-gtfs")
@click.argument("feed", type=click.Path(path_type=Path))
@click.option(
    "--out",
    required=True,
    metavar="CASE",
    type=click.Path(path_type=Path),
    help="The case folder to write.",
)
@click.option("--routes", multiple=True, metavar="A,B", help="Only these routes, by id or name.")
@click.option(
    "--route-types",
    multiple=True,
    metavar="N,M",
    help="0 tram, 1 metro (default), 2 rail, 12 monorail.",
)
@click.option(
    "--join", multiple=True, metavar="STOP,STOP", help="Stops that are one station. Repeatable."
)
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
    help="With --headway-min, sets each link's capacity.",
)
@click.option(
    "--date",
    metavar="YYYY-MM-DD",
    help="The day whose timetable counts. Default: a typical weekday.",
)
@click.option(
    "--freight-hours",
    metavar="HH:MM-HH:MM",
    help="When freight may run. Default: while the metro does.",
)
@click.option("--colors", is_flag=True, help="Keep the feed's line colours, for maps.")
@click.option("--encoding", metavar="NAME", help="The feed's encoding, if it is not UTF-8.")
def command(
    feed: Path, out: Path, routes: tuple[str, ...], route_types: tuple[str, ...], **options: Any
) -> None:
    """Write a case's network from a GTFS zip or folder.

    Writes stations.csv, links.csv and lines.csv. Tables that they replace are kept in CASE/replaced.
    """
    network = import_gtfs(
        feed, routes=",".join(routes), route_types=",".join(route_types), **options
    )
    replaced = network.save(out)
    click.echo(network.summary())
    click.echo(f"Wrote stations.csv, links.csv and lines.csv to {out}.")
    if replaced:
        click.echo(f"The tables that they replace are kept in {replaced}.")
    if not any(out.glob("demand.*")):
        click.echo(
            "Next: add depots.csv (id, lon, lat), then your own customers and demand, or run `mulsrs demand`."
        )
