"""From a plan and its runs to the figures of the brief."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from mulsrs._core import VERSION
from mulsrs.case import Case, Value, assumptions, free_text
from mulsrs.errors import MulsrsError
from mulsrs.plans.door_to_door import OPERATOR_PARTS, DoorToDoorData, PricedDesign, rounding_of
from mulsrs.plans.metrics import ratio
from mulsrs.report.door_to_door import dear_pairs
from mulsrs.studies.brief.futures import SPREADS
from mulsrs.studies.brief.inputs import DEMAND, Input
from mulsrs.studies.brief.record import (
    AssumedFigure,
    Assumptions,
    BriefRecord,
    Change,
    DesignFigures,
    Doubt,
    Futures,
    LineUse,
    MetroSite,
    Scheme,
    SwitchingValue,
    TariffResults,
    TruckBan,
    Verdict,
)
from mulsrs.studies.brief.switching import Turn, distance
from mulsrs.studies.runs import Outcomes

_SHARE_OF_FUTURES = 0.8  # in which a scheme that pays must gain
_SHARE_OF_TODAY = 0.005  # a gain below it is not worth having
_PARTS = {
    "direct": ("direct",),
    "trucks": ("truck", "access"),
    "metro": OPERATOR_PARTS,
    "last_mile": ("feeder", "terminals", "last_mile"),
}


def verdict_of(plan: DoorToDoorData, futures: Futures) -> tuple[Verdict, list[Doubt]]:
    """And what leaves it open."""
    least, most = plan.gain_range
    is_proven = least is not None and least > rounding_of(plan)
    is_lasting = futures.share_paying >= _SHARE_OF_FUTURES
    if is_proven and is_lasting:
        return "pays", []
    if most is not None and most < _SHARE_OF_TODAY * plan.today.cost.total:
        return "does_not_pay", []
    if is_proven:
        return "too_close", ["futures"]
    has_a_gain_to_lose = plan.gain > rounding_of(plan)
    return "too_close", ["gap", "futures"] if has_a_gain_to_lose and not is_lasting else ["gap"]


def hurdle_of(plan: DoorToDoorData, futures: Futures) -> float:
    """The gain that switching values cross: 0, unless the plan has one that is not worth having."""
    verdict, _ = verdict_of(plan, futures)
    if verdict == "does_not_pay" and plan.gain > rounding_of(plan):
        return _SHARE_OF_TODAY * plan.today.cost.total
    return rounding_of(plan)


def futures_of(plan: DoorToDoorData, outcomes: Outcomes) -> Futures:
    gains = [one.figures["gain"] for _, one in sorted(outcomes.items()) if not one.error]
    if not gains:
        raise MulsrsError(f"no future could be planned. The first: {outcomes[1].error}")
    paying = sum(gain > rounding_of(plan) for gain in gains)
    p10, p50, p90 = np.percentile(gains, [10, 50, 90]).tolist()
    return Futures(
        count=len(outcomes),
        share_paying=paying / len(outcomes),
        gain_p10=p10,
        gain_p50=p50,
        gain_p90=p90,
        paying=paying,
        failed=len(outcomes) - len(gains),
        gains=gains,
        spreads=SPREADS,
    )


def switching_values_of(plan: DoorToDoorData, turns: Mapping[Input, Turn]) -> list[SwitchingValue]:
    """The nearest first."""
    values = []
    for moved, turn in turns.items():
        sides = turn.paying, turn.failing
        reached = float(np.mean([side for side in sides if side is not None]))
        values.append(
            SwitchingValue(
                input=moved.name,
                settings=list(moved.settings),
                factor=None if None in sides else reached,
                paying=turn.paying,
                failing=turn.failing,
                change=reached - 1,
                parcels=reached * plan.parcels.total if moved == DEMAND else None,
                plans=turn.plans,
            )
        )
    return sorted(values, key=lambda value: distance(value.factor))


def record_of(
    plan: DoorToDoorData,
    futures: Futures,
    switching_values: list[SwitchingValue],
    *,
    pilot: DoorToDoorData | None,
    under_ban: DoorToDoorData | None,
    tariff: float | None,
) -> BriefRecord:
    case = plan.case
    verdict, left_open_by = verdict_of(plan, futures)
    today, by_road, with_metro = map(_design_figures, (plan.today, plan.by_road, plan))
    designs = {"today": today, "by_road": by_road, "with_metro": with_metro}
    hurdle = hurdle_of(plan, futures)
    terminals = case.terminals.filter(pl.col("status") != "closed")
    return BriefRecord(
        **vars(_scheme(plan, tariff)),
        version=VERSION,
        case=case.name,
        currency=case.currency,
        objective=plan.objective,
        min_parcels=plan.run.min_parcels,
        overrides={key: _plain(value) for key, value in case.overrides.items()},
        verdict=verdict,
        left_open_by=left_open_by,
        thresholds={"share_of_futures": _SHARE_OF_FUTURES, "share_of_today": _SHARE_OF_TODAY},
        gain_range=[None if end is None else _sum(plan, end) for end in plan.gain_range],
        gain_a_year=float(f"{_sum(plan, plan.gain) * case.settings.finance.days_per_year:.3g}"),
        parcels=plan.parcels.total,
        metro_share=plan.metrics.metro_share,
        has_own_terminals=bool((case.terminals["status"] == "open").any()),
        share_without_trucks=ratio(terminals.filter(by_truck=False).height, terminals.height),
        trains_checked=case.trains is not None,
        designs=designs | ({"pilot": _design_figures(pilot)} if pilot else {}),
        road_saving=_sum(plan, today.total - by_road.total),
        changes={
            name: _change(getattr(by_road, name), getattr(with_metro, name))
            for name in ("vehicle_km", "co2_tonnes")
        },
        futures=futures,
        pays_above=_sum(plan, hurdle),
        switching_values=switching_values,
        pilot=_scheme(pilot, tariff) if pilot else None,
        truck_ban=_truck_ban(plan, under_ban) if under_ban else None,
        assumptions=_assumptions(case),
        dear_pairs=dear_pairs(case),
    )


def _sum(plan: DoorToDoorData, money: float) -> float:
    """What is only rounding is 0."""
    return money if abs(money) > rounding_of(plan) else 0.0


def _plain(value: Value) -> float | str:
    return str(value).lower() if isinstance(value, bool) else value


def _scheme(plan: DoorToDoorData, tariff: float | None) -> Scheme:
    accounts = plan.accounts
    results = None
    if tariff is not None:
        operator, carrier = accounts.operator_result(tariff), accounts.carrier_result(tariff)
        results = TariffResults(tariff=tariff, operator=operator, carrier=carrier)
    of_the_operator = {"entries": plan.entries, "stations": plan.stations, "hubs": plan.hubs}
    of_the_carrier = {
        "terminals": plan.terminals.filter(kind="rounds"),
        "lockers": plan.terminals.filter(kind="lockers"),
    }
    sides = {"operator": of_the_operator, "carrier": of_the_carrier}
    return Scheme(
        gain=_sum(plan, plan.gain),
        external_gain=_sum(plan, plan.gain - (plan.by_road.cost.total - plan.cost.total)),
        parcels_by_metro=plan.parcels.by_metro,
        tariff=plan.tariff,
        at_tariff=results,
        sites=list(_sites(plan)),
        built={kind: sites.height for kind, sites in (of_the_operator | of_the_carrier).items()},
        capital={
            side: sum(float(sites["capital_cost"].sum()) for sites in tables.values())
            for side, tables in sides.items()
        },
        trains=plan.metrics.trains,
        cages=plan.cages,
        lines=_lines(plan),
    )


def _sites(plan: DoorToDoorData) -> Iterator[MetroSite]:
    """Each role's busiest first."""
    for role, table in (("entry", plan.entries), ("hub", plan.hubs), ("station", plan.stations)):
        busiest = table.sort("parcels", descending=True, maintain_order=True)
        for row in busiest.select(pl.col("^(station|parcels|depot)$")).iter_rows(named=True):
            yield MetroSite(role=role, **row)  # type: ignore[arg-type]


def _lines(plan: DoorToDoorData) -> list[LineUse]:
    loads = plan.loading_lists.filter(action="load").join(plan.trains["train", "line"], "train")
    minute = pl.col("time").str.slice(0, len("09:30"))
    lines = loads.group_by("line").agg(
        trains=pl.col("train").n_unique(),
        parcels=pl.col("parcels").sum(),
        first=minute.min(),
        last=minute.max(),
    )
    busiest = lines.sort("parcels", "line", descending=[True, False])
    return [LineUse(**row) for row in busiest.iter_rows(named=True)]


def _design_figures(design: PricedDesign) -> DesignFigures:
    cost = design.cost
    return DesignFigures(
        total=cost.total,
        per_parcel=cost.total / design.parcels.total,
        parts={name: sum(getattr(cost, part) for part in parts) for name, parts in _PARTS.items()},
        external_cost=design.external_cost,
        vehicle_km=design.vehicles.km,
        vehicle_hours=design.vehicles.hours,
        co2_tonnes=design.co2_tonnes,
    )


def _change(before: float, after: float) -> Change:
    return Change(amount=after - before, share=after / before - 1 if before else 0.0)


def _truck_ban(plan: DoorToDoorData, under_ban: DoorToDoorData) -> TruckBan:
    return TruckBan(
        gain=_sum(under_ban, under_ban.gain),
        parcels_by_metro=under_ban.parcels.by_metro,
        extra_cost=_sum(plan, under_ban.objective_value - plan.objective_value),
    )


def _assumptions(case: Case) -> Assumptions:
    ours = assumptions(case)
    published = sum(one.is_published for one in ours)
    return Assumptions(
        published=published,
        assumed=len(ours) - published,
        figures=[
            AssumedFigure(setting=one.key, value=_plain(one.value), source=one.source)
            for one in ours
        ],
        demand_is_estimated=bool(free_text(case, "demand_estimate")),
        note=free_text(case, "note"),
    )
