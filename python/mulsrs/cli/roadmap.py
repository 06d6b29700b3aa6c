"""`mulsrs roadmap`."""

import re
from pathlib import Path
from typing import Any

import click

from mulsrs.api.roadmap import RoadmapInterrupted, data_of, roadmap
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.studies.roadmap import check_folders, roadmap_document, save_roadmap

_GROUP_OF_THOUSANDS = r"0\d\d"


def _years(ctx: click.Context, param: click.Parameter, given: str) -> list[int]:
    try:
        return [int(year) for year in given.split(",")]
    except ValueError:
        raise click.BadParameter(f"{given!r} must be years, as in 2028,2032,2036.") from None


def _growth(ctx: click.Context, param: click.Parameter, given: str) -> float:
    try:
        return float(given[:-1]) / 100 if given.endswith("%") else float(given)
    except ValueError:
        raise click.BadParameter(f"{given!r} must be a share a year, as in 0.06.") from None


def _budget(ctx: click.Context, param: click.Parameter, given: str | None) -> list[float] | None:
    if given is None:
        return None
    amounts = [amount.strip() for amount in given.split(",")]
    remedy = "Write amounts as 500000000 or 5e8. Commas part the stages."
    if any(re.fullmatch(_GROUP_OF_THOUSANDS, amount) for amount in amounts):
        raise click.BadParameter(f"{given!r} seems to have commas between thousands. {remedy}")
    try:
        return [float(amount) for amount in amounts]
    except ValueError:
        raise click.BadParameter(f"{given!r} cannot be read. {remedy}") from None


@click.command("roadmap")
@options.case
@options.out("out/roadmap")
@click.option(
    "--years",
    required=True,
    callback=_years,
    metavar="YEAR,...",
    help="The year in which each stage starts.",
)
@click.option("--until", required=True, type=int, metavar="YEAR", help="The last year that counts.")
@click.option(
    "--growth",
    default="0",
    show_default=True,
    callback=_growth,
    metavar="SHARE",
    help="Of demand, a year: 0.06 or 6%.",
)
@click.option(
    "--budget",
    callback=_budget,
    metavar="AMOUNT,...",
    help="The most capital that a stage may add: one amount for every stage, or one for each.",
)
@options.any_scenario
@options.objective
@options.max_terminals
@options.overrides
@options.seed
@options.threads
@options.time_limit("all stages together")
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Choose what to build in which stage, and see if it repays its capital.

    Writes roadmap.json, roadmap.xlsx and report.html, and each stage's plan in a folder named
    after its year.
    """
    case = options.load_case(source, choices["scenario"])
    check_folders(out, case, choices["years"])
    try:
        with progress_bar() as progress:
            result = roadmap(case, progress=progress, **choices)
    except RoadmapInterrupted as stop:
        options.echo_notes(save_roadmap(data_of(stop.roadmap), out, figures))
        click.echo(f"Wrote the best roadmap so far to {out}.", err=True)
        raise
    options.echo_notes(save_roadmap(data_of(result), out, figures))
    if as_json:
        options.echo_json(roadmap_document(data_of(result)) | {"out": str(out)})
    else:
        click.echo(result.summary())
        click.echo(f"\nWrote the roadmap and its plans to {out}. Open {out / 'report.html'}.")
