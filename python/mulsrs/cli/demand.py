"""`mulsrs demand`: a case's customers and demand from a population table."""

from pathlib import Path
from typing import Any

import click

from mulsrs.case import DATUMS
from mulsrs.importers.demand.estimate import MERGE_KM, PARCELS_PER_PERSON, estimate_demand
from mulsrs.tables import MARKS


def _assignments(
    _: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    pairs = [
        (key.strip(), value.strip()) for key, _, value in (text.partition("=") for text in texts)
    ]
    if not all(key and value for key, value in pairs) or len(dict(pairs)) < len(pairs):
        raise click.BadParameter(f"write {option.metavar}, once for each")
    return dict(pairs)


def _shares(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, float]:
    given = _assignments(context, option, texts)
    try:
        return {depot: float(share.removesuffix("%")) for depot, share in given.items()}
    except ValueError:
        raise click.BadParameter(
            "write one depot and a number in each, as in --share north=0.6"
        ) from None


@click.command("demand", context_settings={"show_default": True})
@click.argument("case", type=click.Path(path_type=Path))
@click.option(
    "--zones",
    required=True,
    type=click.Path(path_type=Path),
    help="A table of coordinates and population.",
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
    callback=_assignments,
    help="Keep only these zones.",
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
    "--population-column", metavar="NAME", help="The column to count, if its name is unusual."
)
@click.option(
    "--coordinates", type=click.Choice(DATUMS), help="The zones' datum. Default: the case's."
)
@click.option("--encoding", metavar="NAME", help="The table's encoding, where it is unclear.")
@click.option(
    "--decimal", type=click.Choice(MARKS), help="The table's decimal mark, where it is unclear."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
def command(case: Path, zones: Path, **options: Any) -> None:
    """Estimate a case's demand from where people live.

    Writes customers.csv and demand.csv into the folder CASE, which needs its stations, links and depots. Tables that
    they replace are kept in CASE/replaced.
    """
    estimate = estimate_demand(case, zones, **options)
    replaced = estimate.save(case)
    click.echo(estimate.summary())
    click.echo(
        f"Wrote customers.csv, demand.csv and zone_customers.csv to {case}, and noted the estimate in case.toml."
    )
    if replaced:
        click.echo(f"The tables that they replace are kept in {replaced}.")
