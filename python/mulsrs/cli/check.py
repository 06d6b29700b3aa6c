"""`mulsrs check`."""

from dataclasses import asdict, dataclass
from pathlib import Path

import click

from mulsrs.case import Case, load, require_door_to_door
from mulsrs.cli import options
from mulsrs.errors import Fault, InputError
from mulsrs.plans import Document, check_plan, door_to_door, read_any_plan
from mulsrs.scheduling import check_schedule, read_schedule
from mulsrs.words import amount, counted, money


@dataclass(frozen=True)
class _Findings:
    conclusion: str
    faults: tuple[Fault, ...] = ()
    broken_rules: tuple[str, ...] = ()

    @property
    def exit_status(self) -> int:
        if self.faults:
            return 2
        return 1 if self.broken_rules else 0


@click.command("check")
@options.case
@click.argument("plan", required=False, type=options.UserPath())
@click.option(
    "--schedule",
    type=options.UserPath(),
    metavar="FILE",
    help="Check this schedule.json of PLAN too.",
)
@options.as_json
@click.pass_context
def command(
    ctx: click.Context, source: str, plan: Path | None, schedule: Path | None, as_json: bool
) -> None:
    """List every fault of a case, or every rule that a plan or its schedule breaks.

    Exits with 0 if all is well, 1 if a rule is broken, and 2 if a file is faulty. Warnings do not
    count.
    """
    if schedule is not None and plan is None:
        raise click.UsageError("--schedule needs PLAN, the plan that the schedule was made for.")
    warnings: tuple[Fault, ...] = ()
    try:
        case = load(source)
        warnings = case.warnings
        findings = _of_case(case) if plan is None else _of_plan(case, plan, schedule)
    except InputError as error:
        findings = _Findings(f"{counted(len(error.faults), 'fault')}.", faults=error.faults)

    if as_json:
        _print_json(findings, warnings)
    else:
        for warning in warnings:
            # They are a result only where the case is what is checked.
            click.echo(f"Warning: {warning}", err=plan is not None)
        errors = [f"Error: {fault}" for fault in findings.faults]
        click.echo("\n".join([*errors, *findings.broken_rules, findings.conclusion]))
    ctx.exit(findings.exit_status)


def _of_case(case: Case) -> _Findings:
    if case.scenario == door_to_door.SCENARIO:
        require_door_to_door(case)
    tables = {
        "line": case.lines,
        "station": case.stations,
        "depot": case.depots,
        "customer": case.customers,
        "pair": case.demand,
    }
    sizes = ", ".join(counted(table.height, noun) for noun, table in tables.items())
    lines = [f"Note: {note}" for note in case.notes]
    lines.append(f"{case.name}: {sizes}. No faults, {counted(len(case.warnings), 'warning')}.")
    return _Findings("\n".join(lines))


def _of_plan(case: Case, plan: Path, schedule: Path | None) -> _Findings:
    if broken := check_plan(case, plan):
        return _invalid("plan", broken)
    if schedule is not None:
        return _of_schedule(case, plan, schedule)
    stated = read_any_plan(plan)
    if isinstance(stated, Document):
        parcels = amount(stated.metrics["parcels_served"])
        cost = _to_the_cent(case.currency, stated.cost["total"])
        return _Findings(f"The plan is valid. It carries {parcels} parcels a day for {cost}.")
    with_metro, by_road = (
        _to_the_cent(case.currency, design.figures.get("cost.total", 0.0))
        for design in (stated.with_metro, stated.by_road)
    )
    return _Findings(
        f"The plan is valid. A day costs {with_metro} with the metro, and {by_road} by road."
    )


def _of_schedule(case: Case, plan: Path, schedule: Path) -> _Findings:
    if broken := check_schedule(case, plan, schedule):
        return _invalid("schedule", broken)
    stated = read_schedule(schedule).metrics
    metrics = {name: value for name, value in stated.items() if value is not None}
    return _Findings(
        f"The plan and its schedule are valid. {amount(metrics['parcels_on_time'])} parcels a day "
        f"are on time, {amount(metrics['parcels_late'])} late and "
        f"{amount(metrics['parcels_missed'])} missed."
    )


def _to_the_cent(currency: str, total: float) -> str:
    return f"{total:,.2f} {currency}".rstrip() if total >= 1 else money(currency, total)


def _invalid(what: str, broken: list[str]) -> _Findings:
    conclusion = f"The {what} is not valid: {counted(len(broken), 'broken rule')}."
    return _Findings(conclusion, broken_rules=tuple(broken))


def _print_json(findings: _Findings, warnings: tuple[Fault, ...]) -> None:
    options.echo_json(
        {
            "valid": findings.exit_status == 0,
            "faults": [asdict(fault) for fault in findings.faults],
            "warnings": [asdict(warning) for warning in warnings],
            "broken_rules": findings.broken_rules,
        }
    )
