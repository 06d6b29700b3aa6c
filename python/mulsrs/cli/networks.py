"""What `import-gtfs` and `import-network` share: some options, and writing what they found."""

from pathlib import Path

import click

from mulsrs.cli.options import UserPath
from mulsrs.cli.pointers import point_to_the_map
from mulsrs.importers.network import ImportedNetwork

out = click.option(
    "--out", required=True, metavar="CASE", type=UserPath(), help="The case folder to write."
)
routes = click.option(
    "--routes", multiple=True, metavar="A,B", help="Only these routes, by id or name."
)
join = click.option(
    "--join", multiple=True, metavar="STOP,STOP", help="Stops that are one station. Repeatable."
)
merge_routes = click.option(
    "--merge-routes", multiple=True, metavar="A,B", help="Routes that are one line. Repeatable."
)
own_line = click.option(
    "--own-line", multiple=True, metavar="ROUTE", help="A route to merge with no other. Repeatable."
)
encoding = click.option("--encoding", metavar="NAME", help="The code page, if it is not Unicode.")


def save_and_tell(network: ImportedNetwork, folder: Path) -> None:
    replaced = network.save(folder)
    click.echo(network.summary())
    if network.trains is None:
        click.echo(f"Wrote stations.csv, links.csv and lines.csv to {folder}.")
    else:
        click.echo(f"Wrote stations.csv, links.csv, lines.csv and trains.csv to {folder}.")
    if replaced:
        click.echo(f"The tables that they replace are kept in {replaced}.")
    if replaced and network.trains is None and any(folder.glob("trains.*")):
        click.echo("The table of trains is as it was, and may not fit the new network.")
    point_to_the_map(folder)
    if not any(folder.glob("demand.*")):
        click.echo(
            "Next: add depots.csv (id, lon, lat), then your own customers and demand, "
            "or run `mulsrs demand`."
        )
