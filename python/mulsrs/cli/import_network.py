"""`mulsrs import-network`: a case's stations, links and lines from a map or a list of stops."""

from pathlib import Path
from typing import Any

import click

from mulsrs.case import DATUMS
from mulsrs.cli import columns, networks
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
@columns.where("Only the rows, features or routes with these values of a column or a tag.")
@click.option("--unopened", is_flag=True, help="Take in what is planned or being built.")
@columns.column("line, name, lon, lat, order, distance, branch and so on")
@click.option("--line-column", metavar="NAME", help="The same as --column line=NAME.")
@click.option(
    "--unordered", is_flag=True, help="Join stops that are in no order to their nearest neighbours."
)
@click.option(
    "--track", type=UserPath(), metavar="FILE", help="A map in which the lines are drawn."
)
@click.option("--layer", multiple=True, metavar="A,B", help="Only these layers of a map.")
@click.option("--crs", metavar="EPSG:N", help="The coordinate system, if the file lacks it.")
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
    """Write a case's network from a map or a list of stops.

    FILE is an OpenStreetMap extract or Overpass answer; an Amap subway file; GeoJSON, a shapefile
    or a GeoPackage; or a table with a row for each stop of each line. Writes stations.csv,
    links.csv and lines.csv. Tables that they replace are kept in CASE/replaced.
    """
    for name in ("routes", "route_types", "own_line", "layer"):
        options[name] = ",".join(options[name])
    networks.save_and_tell(import_network(file, **options), out)
