"""`mulsrs import-network`: a case's stations, links and lines from a map or a list of stops."""

from pathlib import Path
from typing import Any

import click

from mulsrs.case import DATUMS
from mulsrs.cli import networks
from mulsrs.cli.options import UserPath
from mulsrs.importers.network_files import import_network
from mulsrs.tables import MARKS


@click.command("import-network")
@click.argument("file", type=UserPath())
@networks.out
@click.option(
    "--route-types",
    multiple=True,
    metavar="A,B",
    help="Of OpenStreetMap: subway (default), light_rail, tram, monorail, train.",
)
@networks.routes
@click.option("--line-column", metavar="NAME", help="The column of a list that holds the line.")
@networks.join
@networks.merge_routes
@networks.own_line
@click.option(
    "--coordinates",
    type=click.Choice(DATUMS),
    help="Default: wgs84 for a list, gcj02 for an Amap file.",
)
@networks.encoding
@click.option("--decimal", type=click.Choice(MARKS), help="A list's decimal mark, if unclear.")
@click.option("--sheet", metavar="NAME", help="Only this sheet of a workbook.")
def command(file: Path, out: Path, **options: Any) -> None:
    """Write a case's network from OpenStreetMap, Amap or a list of stops.

    FILE is an OpenStreetMap extract or Overpass answer, an Amap subway file, or a table with a
    row for each stop of each line. Writes stations.csv, links.csv and lines.csv. Tables that they
    replace are kept in CASE/replaced.
    """
    for name in ("routes", "route_types", "own_line"):
        options[name] = ",".join(options[name])
    networks.save_and_tell(import_network(file, **options), out)
