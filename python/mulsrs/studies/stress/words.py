"""A stress test's findings in plain words."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import LEFT_OUT, DoorToDoorData
from mulsrs.studies.opening import VERDICT, Findings, left_out, notes
from mulsrs.words import amount, counted, money, percent, plural, series

_NOTHING_LOST = {
    "entry": "No entry's failure loses a parcel.",
    "station": "No station's failure loses a parcel.",
    "hub": "No hub's failure loses a parcel.",
    "terminal": "No terminal's failure loses a parcel.",
    "lift": "No broken lift loses a parcel.",
    "train": "No cancelled train loses a parcel.",
    "link": "No link's failure loses a parcel.",
    "line": "No line's failure loses a parcel.",
    "surge": "Every surge is carried in full.",
}
_TRAFFIC = {"mean_extra_road_parcel_km": "parcel-km", "mean_extra_vehicle_km": "vehicle-km"}


def by_kind(failures: pl.DataFrame) -> pl.DataFrame:
    """For each kind of failure that has results: the counts, the means and the worst."""
    return (
        failures.filter(pl.col("error").is_null())
        .group_by("kind")
        .agg(
            pl.col("^extra_.*$").mean().name.prefix("mean_"),
            tried=pl.len(),
            absorbed=(pl.col("parcels_lost") == 0).sum(),
            mean_share_lost=pl.col("share_lost").mean(),
            worst=pl.col("name").first(),
            worst_parcels_lost=pl.col("parcels_lost").first(),
            worst_share_lost=pl.col("share_lost").first(),
            worst_extra_cost=pl.col("extra_cost").first(),
        )
        .sort(pl.col("kind").cast(pl.Enum(list(_NOTHING_LOST))))
    )


def findings(plan: PlanData, failures: pl.DataFrame, surge: float) -> Findings:
    currency = plan.case.currency
    intact = (
        f"The plan carries {amount(plan.metrics.parcels_served)} parcels at a system cost of "
        f"{money(currency, plan.metrics.system_cost)}. Parcels that it can no longer carry are "
        "lost to the road."
    )
    kinds = _on_each_kind(failures, surge, currency, "system cost")
    return [(VERDICT, _headline(failures)), ("Intact", intact), *kinds, *notes(*_caveats(failures))]


def door_to_door_findings(plan: DoorToDoorData, failures: pl.DataFrame, surge: float) -> Findings:
    currency = plan.case.currency
    intact = (
        f"The plan costs {money(currency, plan.cost.total)}, and {amount(plan.parcels.by_metro)} "
        f"parcels ride the metro, for a gain of {money(currency, plan.gain)}. A parcel is lost if "
        "it rides no more: it is still delivered, by road."
    )
    return [
        (VERDICT, _gain_headline(plan, failures)),
        ("Intact", intact),
        *_on_each_kind(failures, surge, currency, "cost"),
        *notes(*_door_to_door_caveats(plan, failures)),
        *left_out(LEFT_OUT),
    ]


def _gain_headline(plan: DoorToDoorData, failures: pl.DataFrame) -> str:
    outages = failures.filter(pl.col("kind") != "surge", pl.col("error").is_null())
    if outages.is_empty():
        return _headline(failures)
    dearest = outages.top_k(1, by=["extra_cost", "parcels_lost"]).row(0, named=True)
    change = _cost_change(dearest["extra_cost"], plan.case.currency, "cost")
    worst = f"The dearest failure, {described(dearest['kind'], dearest['name'])}, {change}."
    if not plan.parcels.by_metro:
        return f"Nothing rides the metro in this plan. {worst}"
    gaining = (outages["gain"] > 0).sum()
    tried = counted(outages.height, "single failure")
    return f"The metro gains over the design by road after {gaining:,} of {tried}. {worst}"


def _door_to_door_caveats(plan: DoorToDoorData, failures: pl.DataFrame) -> Iterator[str]:
    yield (
        "Each failure is known in advance, and lasts the day. Its figures are those of the best "
        "loading found, which is not proven to be the cheapest."
    )
    if (failures["extra_cost"] < 0).any():
        yield "A failure lowers the cost where it leads to a cheaper loading than the plan's own."
    if plan.case.trains is None:
        yield "No lift or train was tried, since the case has no trains.csv."


def described(kind: str, name: str) -> str:
    return name if kind in ("link", "line") else f"{kind} {name}"


def _on_each_kind(failures: pl.DataFrame, surge: float, currency: str, cost: str) -> Findings:
    return [
        (plural(row["kind"]).capitalize(), " ".join(_sentences_on_kind(row, surge, currency, cost)))
        for row in by_kind(failures).iter_rows(named=True)
    ]


def _headline(failures: pl.DataFrame) -> str:
    outages = failures.filter(pl.col("kind") != "surge")
    if outages.is_empty():
        return "No failure was tried: the plan builds nothing."
    outages = outages.filter(pl.col("error").is_null())
    if outages.is_empty():
        return "No failure has a result: each of those runs ended in an error."
    absorbed = (outages["parcels_lost"] == 0).sum()
    tried = counted(outages.height, "single failure")
    sentence = f"The plan still carries every parcel after {absorbed:,} of {tried}."
    if worst := outages["share_lost"][0]:
        return f"{sentence} The worst puts {percent(worst)} of its parcels back on the road."
    return sentence


def _sentences_on_kind(
    row: dict[str, Any], surge: float, currency: str, cost: str
) -> Iterator[str]:
    if row["kind"] == "surge":
        yield f"Each depot in turn has {amount(100 * surge)}% more parcels."
    if row["kind"] == "lift":
        yield (
            "A broken one is assumed to halve a station's parcels_per_hour or, without that, its "
            "busiest hour."
        )
    cost_change = _cost_change(row["worst_extra_cost"], currency, cost)
    if row["absorbed"] == row["tried"]:
        yield f"{_NOTHING_LOST[row['kind']]} The dearest, {row['worst']}, {cost_change}."
    else:
        yield (
            f"{row['absorbed']:,} of {row['tried']:,} lose nothing, and the mean loss is "
            f"{percent(row['mean_share_lost'])}. The worst, {row['worst']}, loses "
            f"{amount(row['worst_parcels_lost'])} parcels ({percent(row['worst_share_lost'])}) "
            f"and {cost_change}."
        )
    changes = [f"{_signed(row[key])} {unit}" for key, unit in _TRAFFIC.items() if key in row]
    yield f"On average, road traffic changes by {series(changes)}."


def _cost_change(extra_cost: float, currency: str, cost: str) -> str:
    if extra_cost >= 0:
        return f"adds {money(currency, extra_cost)} to the {cost}"
    return f"takes {money(currency, -extra_cost)} off the {cost}"


def _signed(value: float) -> str:
    return f"+{amount(value)}" if value > 0 else amount(value)


def _caveats(failures: pl.DataFrame) -> Iterator[str]:
    if (failures["parcels_lost"] > 0).any():
        yield "Each loss is that of the best rerouting found. It is not proven to be the least."
    if (failures["extra_cost"] < 0).any():
        yield "A failure lowers the cost where it moves parcels to a road that is cheaper for them."
