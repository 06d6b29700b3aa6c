"""`mulsrs demand`: a case's customers and demand from population, or a carrier's records."""

from pathlib import Path
from typing import Any

import click

from mulsrs.case import DATUMS, load_without_roads, table_files
from mulsrs.cli import options
from mulsrs.cli.pointers import point_to_the_map
from mulsrs.errors import InputError
from mulsrs.files import printable
from mulsrs.importers.demand import CELL_KM, MERGE_KM, PARCELS_PER_PERSON, estimate_demand
from mulsrs.tables import MARKS


def _roles(_: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    """An empty header says that no column plays the role."""
    given: dict[str, str] = {}
    for text in texts:
        role, sign, header = map(str.strip, text.partition("="))
        if not sign or role in given:
            raise click.BadParameter(f"write {option.metavar}, once for each role")
        given[role] = header
    return given


def _shares(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, float]:
    given = options.assignments(context, option, texts)
    try:
        return {depot: float(share.removesuffix("%")) for depot, share in given.items()}
    except ValueError:
        advice = "write one depot and a number in each, as in --share north=0.6"
        raise click.BadParameter(advice) from None


@click.command("demand", context_settings={"show_default": True})
@click.argument("case", type=options.UserPath())
@click.option(
    "--zones",
    required=True,
    multiple=True,
    type=options.UserPath(),
    help="A table, GeoJSON, GeoPackage, shapefile or raster, or a folder or zip of them. "
    "Repeat for more.",
)
@click.option(
    "--boundaries",
    multiple=True,
    type=options.UserPath(),
    help="The places or shapes of a table that has only their codes or names.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    callback=_roles,
    help="Say which column is lon, lat, geometry, key, name, area_km2, parcels and so on.",
)
@click.option(
    "--parcels-per-person", type=float, default=PARCELS_PER_PERSON, metavar="N", help="Per day."
)
@click.option(
    "--share",
    "shares",
    multiple=True,
    metavar="DEPOT=SHARE",
    callback=_shares,
    help="Repeat for each depot. Default: the depots' column `share`, or else equal shares.",
)
@click.option(
    "--where",
    multiple=True,
    metavar="COLUMN=A,B",
    callback=options.assignments,
    help="Keep only these rows.",
)
@click.option(
    "--within-km", type=float, metavar="KM", help="Keep only zones this near to a station."
)
@click.option(
    "--merge-below", type=float, metavar="PEOPLE", help="Merge smaller zones into their neighbours."
)
@click.option(
    "--merge-km",
    type=float,
    default=MERGE_KM,
    metavar="KM",
    help="The farthest that merging moves a zone.",
)
@click.option("--id-columns", metavar="A,B", help="The columns that together make a zone's id.")
@click.option(
    "--population-column",
    multiple=True,
    metavar="NAME",
    help="The column to count. Repeat to add up several.",
)
@click.option(
    "--nodata", multiple=True, metavar="VALUE", help="The population that stands for no data."
)
@click.option(
    "--crs", metavar="EPSG:N", help="The file's coordinate system, if it lacks or mistakes it."
)
@click.option(
    "--layer", metavar="NAME", help="A GeoPackage's layer, a raster's band or a zip's file."
)
@click.option(
    "--cell-km",
    type=float,
    default=CELL_KM,
    metavar="KM",
    help="The side of a zone made from a raster, or from records without areas.",
)
@click.option(
    "--per-parcel", is_flag=True, help="The file is a carrier's records, a row for each parcel."
)
@click.option(
    "--days", type=float, metavar="N", help="That the records cover. Default: their distinct dates."
)
@click.option("--day-column", metavar="NAME", help="The records' dates, if their name is unusual.")
@click.option(
    "--coordinates",
    type=click.Choice(DATUMS),
    help="The zones' datum. Default, for a table: the case's.",
)
@click.option("--encoding", metavar="NAME", help="The file's encoding, where it is unclear.")
@click.option(
    "--decimal", type=click.Choice(MARKS), help="The table's decimal mark, where it is unclear."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
def command(case: Path, zones: tuple[Path, ...], **given: Any) -> None:
    """Estimate a case's demand from where people live, or from a carrier's records.

    Writes customers.csv and demand.csv into the folder CASE, which needs its stations, links and
    depots. Tables that they replace are kept in CASE/replaced.
    """
    estimate = estimate_demand(case, zones, **given)
    replaced = estimate.save(case)
    click.echo(estimate.summary())
    click.echo(
        f"Wrote customers.csv, demand.csv and zone_customers.csv to {printable(str(case))}, "
        "and noted the estimate in case.toml."
    )
    if replaced:
        click.echo(f"The tables that they replace are kept in {printable(str(replaced))}.")
    point_to_the_map(case)
    _warn_of_the_rest(case)


def _warn_of_the_rest(case: Path) -> None:
    for roads in table_files(case, "roads"):
        advice = "Run `mulsrs roads` again, or delete it."
        click.echo(f"Warning: {roads.name} is of the earlier customers. {advice}", err=True)
    try:
        options.echo_warnings(load_without_roads(case))
    except InputError:
        click.echo("Warning: the case has faults. `mulsrs check` lists them.", err=True)
