"""`mulsrs report`."""

from pathlib import Path

import click

from mulsrs.cli import options
from mulsrs.files import results_folder
from mulsrs.plans import check_folder, files_of_plan, load_plan
from mulsrs.report import write_report


@click.command("report")
@options.case
@click.argument("plan_path", metavar="PLAN", type=options.UserPath())
@options.out("out")
@options.figures
def command(source: str, plan_path: Path, out: Path, figures: str) -> None:
    """Draw the report of a saved plan again.

    PLAN is a plan.json, or the folder that holds it. Writes report.html, plan.xlsx, plan.geojson
    and figures/.
    """
    case = options.load_case(source)
    check_folder(out, case)
    plan = load_plan(case, plan_path)
    with results_folder(out, keep=files_of_plan(plan_path, out)) as stage:
        notes = write_report(plan, stage, figures=figures, every_row=True)
    options.echo_notes(notes)
    click.echo(f"Wrote the report and its exports to {out}. Open {out / 'report.html'}.")
