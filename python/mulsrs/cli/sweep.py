"""`mulsrs sweep`."""

from pathlib import Path
from typing import Any

import click

from mulsrs.api.sweep import saving_notes, sweep
from mulsrs.cli import options
from mulsrs.cli.progress import study_progress
from mulsrs.errors import InfeasibleError


@click.command("sweep")
@options.case
@options.out("out/sweep")
@click.option(
    "--vary",
    multiple=True,
    callback=options.assignments,
    metavar="KEY=A,B,C",
    help="Plan each of these values. Repeat it for every combination of several keys.",
)
@click.option("--samples", type=int, metavar="N", help="Plan this many random futures.")
@click.option(
    "--draw",
    multiple=True,
    callback=options.assignments,
    metavar="KEY=DISTRIBUTION",
    help="What the samples are drawn from: uniform:LOW,HIGH, triangular:LOW,MODE,HIGH, "
    "normal:MEAN,SD, lognormal:MEDIAN,SIGMA or choice:A,B,C. Repeatable.  "
    "[default: prices, loads, fixed costs and demand]",
)
@options.any_scenario
@options.method
@options.service
@options.objective
@options.min_parcels
@options.overrides
@options.keep
@options.seed
@options.threads
@options.time_limit("each run")
@options.many_runs
@options.as_json
def command(source: str, out: Path, as_json: bool, **choices: Any) -> None:
    """Plan many futures, and see what stays the same.

    KEY is seed, method, or whatever --set takes, such as demand.factor (1.3 is 30% growth), or
    demand.depot_noise or demand.customer_noise (0.2 is a standard deviation of 20%). Writes
    runs.csv, report.html and each run's plan. The same command resumes a sweep.

    \b
    mulsrs sweep nanjing --vary hubs.capacity=300000,450000,600000
    mulsrs sweep nanjing --samples 50 --draw stations.fixed_cost=uniform:x0.5,x2
    """
    case = options.load_case(source, choices["scenario"])
    with study_progress(out) as progress:
        result = sweep(case, out=out, progress=progress, **choices)
    if as_json:
        options.echo_notes(saving_notes(result))
        tables = ("runs", "sites", "influence", "levels")
        records = {name: getattr(result, name).to_dicts() for name in tables}
        options.echo_json({**records, "out": str(out)})
    else:
        click.echo(result.summary())
        click.echo(f"\nWrote the tables and the plans to {out}. Open {out / 'report.html'}.")
    if not result.runs["error"].null_count():
        raise InfeasibleError("every run failed; the column `error` of runs.csv says why.")
