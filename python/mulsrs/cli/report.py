"""`mulsrs report`."""

from pathlib import Path

import click
from click.core import ParameterSource

from mulsrs.case import load_sound_part
from mulsrs.cli import options
from mulsrs.files import results_folder
from mulsrs.plans import check_folder, files_of_plan, load_any_plan
from mulsrs.report import case_overview, case_page, findings_of, write_figures, write_report

_MAP_FOLDER = Path("out/map")
_MOST_FINDINGS_PRINTED = 10


@click.command("report")
@options.case
@click.argument("plan_path", metavar="[PLAN]", required=False, type=options.UserPath())
@options.out("out")
@options.figures
@click.pass_context
def command(
    ctx: click.Context, source: str, plan_path: Path | None, out: Path, figures: str
) -> None:
    """Draw a case and what is suspect in it, or the report of a saved plan again.

    Without PLAN, it maps whatever tables the case has so far, by default in out/map.

    PLAN is a plan.json, or the folder that holds it. Writes report.html, plan.xlsx, plan.geojson
    and figures/.
    """
    if plan_path:
        _draw_plan(source, plan_path, out, figures)
    elif ctx.get_parameter_source("out") is ParameterSource.DEFAULT:
        _draw_case(source, _MAP_FOLDER, figures)
    else:
        _draw_case(source, out, figures)


def _draw_plan(source: str, plan_path: Path, out: Path, figures: str) -> None:
    case = options.load_case(source)
    check_folder(out, case)
    plan = load_any_plan(case, plan_path)
    with results_folder(out, keep=files_of_plan(plan_path, out)) as stage:
        notes = write_report(plan, stage, figures=figures, every_row=True)
    options.echo_notes(notes)
    click.echo(f"Wrote the report and its exports to {out}. Open {out / 'report.html'}.")


def _draw_case(source: str, out: Path, figures: str) -> None:
    case, faults = load_sound_part(source)
    check_folder(out, case)
    findings = findings_of(case, faults)
    page = case_page(case, findings)
    with results_folder(out, keep=["*"]) as stage:  # a look at the case must not cost a plan
        page.write(stage / "report.html")
        notes = write_figures(page, stage / "figures", figures)
    for finding in findings[:_MOST_FINDINGS_PRINTED]:
        notes.append(f"{'Error' if finding.is_fault else 'Warning'}: {finding.fault}")
    options.echo_notes(notes)
    click.echo(case_overview(case, findings))
    click.echo(f"Wrote the map, with every fault and warning. Open {out / 'report.html'}.")
