"""What it takes to make a plan again."""

import shlex

import polars as pl

from mulsrs.case import SETTINGS, Case
from mulsrs.plans import PlanData
from mulsrs.report.kit import Block, Code, Column, Paragraph, Table
from mulsrs.report.kit.numbers import plain


def provenance(plan: PlanData, verb: str = "plan") -> list[Block | None]:
    """`verb` is the command that made the plan."""
    run = plan.run
    if run.version is None:
        unknown = Paragraph("This plan does not record the version, method or seed that made it.")
        return [unknown, settings_table(plan.case)]
    took = f" in {sum(run.seconds.values()):,.1f} s" if run.seconds and verb == "plan" else ""
    sentences = [f"Planned by mulsrs {run.version}{took}, with seed {run.seed}."]
    if run.interrupted or run.time_limit is not None:
        sentences.append(
            "The search was stopped by hand or had a time limit, so another run may find another plan."
        )
    else:
        sentences.append("With the same case and version, this command gives the same result.")
    return [Paragraph(" ".join(sentences)), Code(command(plan, verb)), settings_table(plan.case)]


def command(plan: PlanData, verb: str = "plan") -> str:
    """It names the case by its file or folder alone: a report is mailed on, and a full path is private."""
    run, source = plan.run, plan.case.source
    options = {
        "scenario": plan.scenario if verb == "plan" else None,
        "method": run.method,
        "service": run.service,
        "min-relief": run.min_relief,
        "max-terminals": run.max_terminals,
        "from": run.keep and "EARLIER_PLAN",
        "keep": run.keep,
        "seed": run.seed,
        "time-limit": run.time_limit,
    }
    words = ["mulsrs", verb, source.resolve().name if source else "CASE"]
    words += [
        word
        for name, value in options.items()
        if value is not None
        for word in (f"--{name}", str(value))
    ]
    words += [
        word for key, value in plan.case.overrides.items() for word in ("--set", f"{key}={value}")
    ]
    return shlex.join(words)


def settings_table(case: Case) -> Table:
    values = [setting.get(case.settings) for setting in SETTINGS.values()]
    frame = pl.DataFrame(
        {
            "key": list(SETTINGS),
            "value": [value if isinstance(value, str) else plain(value) for value in values],
            "unit": [
                setting.unit.replace("money", case.currency or "money")
                for setting in SETTINGS.values()
            ],
            "help": [setting.help for setting in SETTINGS.values()],
        }
    )
    columns = [
        Column("key", "Setting"),
        Column("value", "Value"),
        Column("unit", "Unit"),
        Column("help", "Meaning"),
    ]
    caption = "With any overrides applied. Where the case's tables give a site or a line its own value, that one counts."
    return Table("settings", "Settings", frame, columns, caption, sortable=False, numeric=["value"])
