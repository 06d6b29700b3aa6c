"""`mulsrs check`."""

from dataclasses import asdict
from pathlib import Path

import click

from mulsrs.case import Case, load
from mulsrs.cli import options
from mulsrs.errors import Fault, InputError
from mulsrs.plans import check_plan, counted, read_document


@click.command("check")
@options.case
@click.argument("plan", required=False, type=click.Path(path_type=Path))
@options.as_json
@click.pass_context
def command(ctx: click.Context, source: str, plan: Path | None, as_json: bool) -> None:
    """List every fault of a case, or every rule that a plan breaks.

    Exits with 0 if all is well, 1 if PLAN breaks a rule, and 2 if CASE or PLAN is faulty. Warnings do not count.
    """
    faults: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()
    broken: list[str] = []
    try:
        case = load(source)
        if plan is None:
            warnings = case.warnings
            verdict = f"{_contents(case)} No faults, {counted(len(warnings), 'warning')}."
        elif broken := check_plan(case, plan):
            verdict = f"The plan is not valid: {counted(len(broken), 'broken rule')}."
        else:
            verdict = _valid(case, plan)
    except InputError as error:
        faults = error.faults
        verdict = f"{counted(len(faults), 'fault')}."

    if as_json:
        found = {
            "faults": list(map(asdict, faults)),
            "warnings": list(map(asdict, warnings)),
            "broken_rules": broken,
        }
        options.echo_json({"valid": not faults and not broken, **found})
    else:
        lines = [
            *(f"Error: {fault}" for fault in faults),
            *(f"Warning: {warning}" for warning in warnings),
            *broken,
        ]
        click.echo("\n".join([*lines, verdict]))
    ctx.exit(2 if faults else 1 if broken else 0)


def _contents(case: Case) -> str:
    tables = {
        "line": case.lines,
        "station": case.stations,
        "depot": case.depots,
        "customer": case.customers,
    }
    sizes = ", ".join(
        counted(table.height, noun) for noun, table in (tables | {"pair": case.demand}).items()
    )
    return "\n".join([*(f"Note: {note}" for note in case.notes), f"{case.name}: {sizes}."])


def _valid(case: Case, plan: Path) -> str:
    stated = read_document(plan)
    cost = f"{stated.cost['total']:,.2f} {case.currency}".rstrip()
    return f"The plan is valid. It carries {stated.metrics['parcels_served']:,.0f} parcels a day for {cost}."
