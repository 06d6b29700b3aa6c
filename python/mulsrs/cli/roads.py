"""`mulsrs roads`: a case's road distances from the streets of an OpenStreetMap file."""

from pathlib import Path

import click

from mulsrs.cli import options
from mulsrs.cli.pointers import point_to_the_map
from mulsrs.cli.progress import progress_bar
from mulsrs.importers.streets import check_case_folder, measure_roads


@click.command("roads")
@click.argument("case", type=options.UserPath())
@click.option(
    "--osm",
    required=True,
    type=options.UserPath(),
    metavar="FILE",
    help="An OpenStreetMap extract that covers the city: .osm.pbf, .osm or an Overpass answer.",
)
@options.threads
def command(case: Path, osm: Path, threads: int | None) -> None:
    """Measure a case's road distances on real streets.

    Writes roads.csv and basemap.geojson into the folder CASE, and sets costs.detour for the pairs
    that are not measured. Your own rows of roads.csv are kept.
    """
    check_case_folder(case)
    with progress_bar() as progress:
        measured = measure_roads(case, osm, threads=threads, progress=progress)
    replaced = measured.save(case)
    click.echo(measured.summary())
    click.echo(f"\nWrote roads.csv and basemap.geojson to {case}, and costs.detour to case.toml.")
    if replaced:
        click.echo(f"The table that it replaces is kept in {replaced}.")
    point_to_the_map(case)
