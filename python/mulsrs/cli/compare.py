"""`mulsrs compare`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.plan import Plan
from mulsrs.case import load
from mulsrs.cli import options
from mulsrs.cli.progress import progress_bar
from mulsrs.plans import Interrupted, check_folder, summary_data
from mulsrs.studies.compare import Comparison, plan_scenarios


@click.command("compare")
@options.case
@options.out("out/compare")
@options.method
@options.service
@options.overrides
@options.seed
@options.threads
@options.time_limit("both solves together")
@options.figures
@options.as_json
def command(source: str, out: Path, figures: str, as_json: bool, **choices: Any) -> None:
    """Plan both scenarios and set them side by side.

    Writes comparison.csv and report.html, and each plan in a folder of its own.
    """
    case = load(source)
    for folder in (out, out / "networked", out / "independent"):
        check_folder(folder, case)
    options.echo_warnings(case)
    plans: list[Plan] = []
    try:
        with progress_bar() as progress:
            plans.extend(plan_scenarios(case, progress=progress, **choices))
    except KeyboardInterrupt as stop:
        for plan in filter(None, [*plans, stop.plan if isinstance(stop, Interrupted) else None]):
            plan.save(out / plan.scenario, figures=figures)
            click.echo(
                f"Wrote the best {plan.scenario} plan so far to {out / plan.scenario}.", err=True
            )
        raise
    comparison = Comparison(*plans)
    comparison.save(out, figures=figures)
    if as_json:
        summaries = {plan.scenario: summary_data(plan) for plan in plans}
        options.echo_json({**summaries, "table": comparison.table.to_dicts(), "out": str(out)})
    else:
        click.echo(
            f"{comparison.summary()}\n\nWrote both plans to {out}. Open {out / 'report.html'}."
        )
