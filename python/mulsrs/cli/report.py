"""`mulsrs report`."""

from pathlib import Path

import click

from mulsrs.api.plan import load_plan
from mulsrs.case import load
from mulsrs.cli import options
from mulsrs.plans import check_folder
from mulsrs.report import write_report


@click.command("report")
@options.case
@click.argument("plan", type=click.Path(path_type=Path))
@options.out("out")
@options.figures
def command(source: str, plan: Path, out: Path, figures: str) -> None:
    """Draw the report of a saved plan again.

    PLAN is a plan.json, or the folder that holds it. Writes report.html, plan.xlsx, plan.geojson and figures/.
    """
    case = load(source)
    check_folder(out, case)
    for note in write_report(load_plan(case, plan), out, figures=figures, every_row=True):
        click.echo(note, err=True)
    click.echo(f"Wrote the report and its exports to {out}. Open {out / 'report.html'}.")
