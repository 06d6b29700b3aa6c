"""The least system cost for each level of road relief."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.plans import check_folder, counted, money, paragraphs, save_tables, write_csv
from mulsrs.solver import City, Options, a_case, finishing_seconds
from mulsrs.studies.frontier.table import Factors, folder_name, frontier_table
from mulsrs.studies.frontier.tracing import trace

MAX_POINTS = 99


@dataclass(frozen=True, eq=False, repr=False)
class Frontier:
    """The results of `mulsrs.frontier`."""

    plans: tuple[Plan, ...]
    """One for each row of `points`."""
    ranked: Plan
    """The paper's plan, to compare with."""
    _factors: Factors

    @cached_property
    def points(self) -> pl.DataFrame:
        """One row for each plan, from the cheapest to the one with most relief."""
        return frontier_table(self.plans, self._factors)

    def summary(self) -> str:
        """The points, and the findings in plain words."""
        lines = [
            f"{'point':>5}{'relief, parcel-km':>20}{'system cost':>15}{'over all-road':>15}{'marginal cost':>15}"
        ]
        columns = (
            "point",
            "road_relief_parcel_km",
            "system_cost",
            "cost_over_all_road",
            "marginal_cost_per_parcel_km",
        )
        for point, relief, cost, over, marginal in self.points.select(columns).iter_rows():
            step = "" if marginal is None else f"{marginal:.3f}"
            lines.append(f"{point:>5}{relief:>20,.0f}{cost:>15,.0f}{over:>+15,.0f}{step:>15}")
        table = "\n".join(line.rstrip() for line in lines)
        return f"{self._title()}. All figures are per day.\n\n{table}\n\n{paragraphs(self._paragraphs())}"

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `frontier.csv`, `report.html` and its figures, and each plan in a folder of its own."""
        from mulsrs.report import check_format, write_figures
        from mulsrs.studies.frontier.page import frontier_page

        folder = Path(folder)
        check_format(figures)
        check_folder(folder, self.ranked.case)
        for point, plan in enumerate(self.plans, 1):
            save_tables(plan, folder / folder_name(point))
        save_tables(self.ranked, folder / "ranked")
        write_csv(self.points, folder / "frontier.csv")
        page = frontier_page(self._title(), self._paragraphs(), self.points, self.ranked)
        page.write(folder / "report.html")
        write_figures(page, folder / "figures", figures)

    def __repr__(self) -> str:
        return f"<Frontier of {self._title()}>"

    def _title(self) -> str:
        return f"{self.ranked.case.name}, {self.ranked.scenario} scenario, {counted(len(self.plans), 'point')}"

    def _paragraphs(self) -> list[tuple[str, str]]:
        case, ranked = self.ranked.case, self.ranked.metrics

        def outcome(plan: Plan) -> str:
            over = plan.metrics.system_cost - ranked.all_road_cost
            price = f"{money(case.currency, abs(over))} a day {'more' if over > 0 else 'less'} than all-road"
            return f"removes {plan.metrics.road_relief_parcel_km:,.0f} road parcel-km for {price}"

        cheapest = self.plans[0]
        lead = (
            f"The cheapest plan found {outcome(cheapest)}."
            if cheapest.metrics.parcels_served
            else "Building nothing is cheapest."
        )
        paying = [
            plan for plan in self.plans[1:] if plan.metrics.system_cost <= ranked.all_road_cost
        ]
        break_even = paying[-1:] if self.plans[-1] not in paying else []
        limit = cheapest.run.max_terminals if cheapest.scenario == "networked" else None
        return [
            ("Verdict", lead),
            *(
                ("Break-even", f"The last point that beats all-road {outcome(plan)}.")
                for plan in break_even
            ),
            *(("Most", f"The last point {outcome(plan)}.") for plan in self.plans[1:][-1:]),
            ("Ranked", f"The paper's method {outcome(self.ranked)}."),
            *(
                [("Limit", f"No point has more than {counted(limit, 'terminal')}.")]
                if limit is not None
                else []
            ),
            ("Factors", self._factors.sentence()),
            *(("Note", note) for note in case.notes),
        ]


class FrontierInterrupted(KeyboardInterrupt):
    """Ctrl-C, with the points found by then."""

    def __init__(self, frontier: Frontier) -> None:
        super().__init__()
        self.frontier = frontier


def frontier(
    case: Case,
    *,
    points: int = 10,
    scenario: str = "networked",
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    parcels_per_van: float = Factors.parcels_per_van,
    van_co2_g_per_km: float = Factors.van_co2_g_per_km,
    rail_co2_g_per_parcel_km: float = Factors.rail_co2_g_per_parcel_km,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Frontier:
    """Plans the optimal service at evenly spaced levels of relief, from the cheapest plan's to the most.

    A plan that another matches in both relief and cost is left out, and another level tried in its place.
    `time_limit` is for all together.
    """
    if isinstance(points, bool) or points not in range(2, MAX_POINTS + 1):
        raise InputError(f"points is {points!r}. Give a whole number from 2 to {MAX_POINTS}.")
    factors = Factors(parcels_per_van, van_co2_g_per_km, rail_co2_g_per_parcel_km)
    options = Options(
        scenario=scenario,
        service="optimal",
        max_terminals=max_terminals,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    budget = options.budget(progress, (points + 1) * finishing_seconds(a_case(case).demand.height))
    with budget.catching_ctrl_c():
        ranked, plans = trace(
            City(case.with_overrides(overrides or {}), scenario), options, int(points), budget
        )
    result = Frontier(tuple(plans), ranked, factors)
    if budget.interruption.is_set():
        raise FrontierInterrupted(result)
    return result
