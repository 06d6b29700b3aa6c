"""What it takes to make a plan again."""

import shlex

import polars as pl

from mulsrs.case import Case, counts_door_to_door, settings_of
from mulsrs.files import printable
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import SCENARIO, DoorToDoorData
from mulsrs.report.kit import Block, Code, PageColumn, Paragraph, Table, plain


def provenance(plan: PlanData | DoorToDoorData, verb: str = "plan") -> list[Block | None]:
    """`verb` is the command that made the plan."""
    run = plan.run
    settings = settings_table(plan.case, plan.scenario)
    if run.version is None:
        unknown = Paragraph("This plan does not record the version, method or seed that made it.")
        return [unknown, settings]

    made = f"Planned by mulsrs {run.version}"
    if run.seconds and verb == "plan":
        made += f" in {sum(run.seconds.values()):,.1f} s"
    if run.interrupted or run.time_limit is not None:
        again = "The search was stopped or had a time limit, so another run may find another plan."
    else:
        again = (
            "With the same case and version, this command gives the same result, unless the "
            "search was started from an earlier plan, as those of a study may be."
        )
    text = f"{made}, with seed {run.seed}. {again}"
    return [Paragraph(text), Code(command(plan, verb)), settings]


def command(plan: PlanData | DoorToDoorData, verb: str = "plan") -> str:
    """It names the case without its path, since a report is mailed on and a path is private."""
    run = plan.run
    options = {
        "scenario": plan.scenario if verb == "plan" else None,
        "method": run.method,
        "service": run.service,
        "objective": run.objective if run.objective == "social" else None,
        "min-relief": run.min_relief,
        "max-terminals": run.max_terminals,
        "min-parcels": run.min_parcels,
        "from": "EARLIER_PLAN" if run.keep else None,
        "keep": run.keep,
        "seed": run.seed,
        "time-limit": run.time_limit,
    }
    source = plan.case.source
    words = ["mulsrs", verb, printable(source.resolve().name) if source else "CASE"]
    for name, value in options.items():
        if value is not None:
            words += [f"--{name}", str(value)]
    for key, value in plan.case.overrides.items():
        words += ["--set", f"{key}={value}"]
    return shlex.join(words)


def settings_table(case: Case, scenario: str = "") -> Table:
    """Door to door, it leaves out those of the paper's scenarios."""
    rows = []
    for key, setting in settings_of(case.format).items():
        if scenario == SCENARIO and not counts_door_to_door(setting):
            continue
        value = setting.get(case.settings)
        text = str(value).lower() if isinstance(value, str | bool) else plain(value)
        unit = setting.unit.replace("money", case.currency or "money")
        rows.append((key, text, unit, setting.help))
    columns = [
        PageColumn("key", "Setting"),
        PageColumn("value", "Value"),
        PageColumn("unit", "Unit"),
        PageColumn("help", "Meaning"),
    ]
    frame = pl.DataFrame(rows, [column.key for column in columns], orient="row")
    caption = (
        "With any overrides applied. "
        "Where the case's tables give a site or a line its own value, that one counts."
    )
    return Table("settings", "Settings", frame, columns, caption, sortable=False, numeric=["value"])
