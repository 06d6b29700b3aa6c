"""Both scenarios of one case, side by side."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.api.planning import plan
from mulsrs.case import Case
from mulsrs.plans import check_folder, comparison_rows, money, paragraphs, verdict, write_csv


@dataclass(frozen=True)
class Comparison:
    """The two scenarios' plans for one case. Made by `mulsrs.compare`."""

    networked: Plan
    independent: Plan

    @property
    def table(self) -> pl.DataFrame:
        """One row for each figure: figure, networked, independent."""
        rows = [
            (row.key, *row.values) for row in comparison_rows([self.networked, self.independent])
        ]
        return pl.DataFrame(rows, ["figure", "networked", "independent"], orient="row")

    def summary(self) -> str:
        """The table, and which scenario costs less."""
        plans, case = [self.networked, self.independent], self.networked.case
        rows = [
            ("", "networked", "independent"),
            *((row.label, *row.texts) for row in comparison_rows(plans)),
        ]
        table = "\n".join(f"{label:<46}{left:>16}{right:>16}" for label, left, right in rows)
        labelled = [
            ("Overrides", ", ".join(f"{key}={value}" for key, value in case.overrides.items())),
            ("Verdict", self._cheaper()),
            *(("", f"{one.scenario.capitalize()}: {verdict(one)}") for one in plans),
            *(("Note", note) for note in case.notes),
        ]
        currency = f", and costs in {case.currency}" if case.currency else ""
        return f"{case.name}, both scenarios. All figures are per day{currency}.\n\n{table}\n\n{paragraphs(labelled)}"

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `comparison.csv` and `report.html`, and each plan in a folder named after its scenario."""
        from mulsrs.report import write_comparison

        folder, plans = Path(folder), [self.networked, self.independent]
        check_folder(folder, self.networked.case)
        for one in plans:
            one.save(folder / one.scenario, figures=figures)
        write_csv(self.table, folder / "comparison.csv")
        write_comparison(plans, folder)

    def _cheaper(self) -> str:
        cheap, dear = sorted(
            [self.networked, self.independent], key=lambda one: one.metrics.system_cost
        )
        margin = dear.metrics.system_cost - cheap.metrics.system_cost
        if margin < 0.005:
            return "The two scenarios have the same system cost."
        relief = cheap.metrics.road_relief_parcel_km - dear.metrics.road_relief_parcel_km
        return (
            f"The {cheap.scenario} scenario has the lower system cost, by {money(cheap.case.currency, margin)}. "
            f"It takes {abs(relief):,.0f} parcel-km {'more' if relief >= 0 else 'fewer'} off the road."
        )


def compare(
    case: Case,
    *,
    method: str = "auto",
    service: str = "ranked",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Comparison:
    """Plans both scenarios, with the options of `mulsrs.plan`. `time_limit` is for both solves together."""
    return Comparison(
        *plan_scenarios(
            case,
            method=method,
            service=service,
            min_relief=min_relief,
            max_terminals=max_terminals,
            overrides=overrides,
            seed=seed,
            threads=threads,
            time_limit=time_limit,
            progress=progress,
        )
    )


def plan_scenarios(
    case: Case,
    *,
    max_terminals: int | None,
    time_limit: float | None,
    progress: Callable[[str, float], None] | None,
    **choices: Any,
) -> Iterator[Plan]:
    """Yields the networked plan, then the independent one, so that an interruption loses neither."""

    def solve(scenario: str, seconds: float | None, terminals: int | None) -> Plan:
        report = (lambda stage, done: progress(f"{scenario}, {stage}", done)) if progress else None
        return plan(
            case,
            scenario=scenario,
            time_limit=seconds,
            max_terminals=terminals,
            progress=report,
            **choices,
        )

    started = monotonic()
    yield solve("networked", time_limit and time_limit / 2, max_terminals)
    yield solve(
        "independent",
        time_limit and max(time_limit / 2, time_limit - (monotonic() - started)),
        None,
    )
