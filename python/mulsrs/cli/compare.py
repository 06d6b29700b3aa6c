"""`mulsrs compare`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.comparison import check_comparison_folder, save_comparison
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import Interrupted, PlanData, summary_data
from mulsrs.solver import Options
from mulsrs.studies.compare import comparison_summary, comparison_table, plan_scenarios


@click.command("compare")
@options.case
@options.out("out/compare")
@options.method
@options.service
@options.objective
@options.overrides
@options.seed
@options.threads
@options.time_limit("both solves together")
@options.figures
@options.as_json
def command(
    source: str, out: Path, overrides: dict[str, str], figures: str, as_json: bool, **choices: Any
) -> None:
    """Plan both scenarios and set them side by side.

    Writes comparison.csv and report.html, and each plan in a folder of its own.
    """
    case = options.load_case(source, "networked", "independent")
    check_comparison_folder(out, case)
    plans: list[PlanData] = []
    try:
        with progress_bar() as progress:
            plans.extend(plan_scenarios(case, Options(**choices), overrides, progress))
    except KeyboardInterrupt as stop:
        if isinstance(stop, Interrupted) and stop.plan:
            plans.append(stop.plan)
        if plans:
            options.echo_notes(save_comparison(plans, out, figures))
        options.echo_notes(
            f"Wrote the best {plan.scenario} plan so far to {out / plan.scenario}."
            for plan in plans
        )
        raise
    options.echo_notes(save_comparison(plans, out, figures))
    if as_json:
        summaries = {str(plan.scenario): summary_data(plan) for plan in plans}
        table = comparison_table(plans).to_dicts()
        options.echo_json({**summaries, "table": table, "out": str(out)})
    else:
        click.echo(comparison_summary(plans))
        click.echo(f"\nWrote both plans to {out}. Open {out / 'report.html'}.")
