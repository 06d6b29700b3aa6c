"""A stress test's findings in plain words."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.studies.opening import VERDICT, Findings, notes
from mulsrs.words import amount, counted, money, percent

_NOTHING_LOST = {
    "entry": "No entry's failure loses a parcel.",
    "station": "No station's failure loses a parcel.",
    "hub": "No hub's failure loses a parcel.",
    "link": "No link's failure loses a parcel.",
    "line": "No line's failure loses a parcel.",
    "surge": "Every surge is carried in full.",
}


def by_kind(failures: pl.DataFrame) -> pl.DataFrame:
    """For each kind of failure that has results: the counts, the means and the worst."""
    return (
        failures.filter(pl.col("error").is_null())
        .group_by("kind")
        .agg(
            tried=pl.len(),
            absorbed=(pl.col("parcels_lost") == 0).sum(),
            mean_share_lost=pl.col("share_lost").mean(),
            mean_extra_cost=pl.col("extra_cost").mean(),
            mean_extra_road=pl.col("extra_road_parcel_km").mean(),
            mean_extra_vehicle_km=pl.col("extra_vehicle_km").mean(),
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
    kinds = [
        (_label(row["kind"]), " ".join(_sentences_on_kind(row, surge, currency)))
        for row in by_kind(failures).iter_rows(named=True)
    ]
    return [(VERDICT, _headline(failures)), ("Intact", intact), *kinds, *notes(*_caveats(failures))]


def _label(kind: str) -> str:
    return "Entries" if kind == "entry" else f"{kind.capitalize()}s"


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


def _sentences_on_kind(row: dict[str, Any], surge: float, currency: str) -> Iterator[str]:
    if row["kind"] == "surge":
        yield f"Each depot in turn has {amount(100 * surge)}% more parcels."
    cost_change = _cost_change(row["worst_extra_cost"], currency)
    if row["absorbed"] == row["tried"]:
        yield f"{_NOTHING_LOST[row['kind']]} The dearest, {row['worst']}, {cost_change}."
    else:
        yield (
            f"{row['absorbed']:,} of {row['tried']:,} lose nothing, and the mean loss is "
            f"{percent(row['mean_share_lost'])}. The worst, {row['worst']}, loses "
            f"{amount(row['worst_parcels_lost'])} parcels ({percent(row['worst_share_lost'])}) "
            f"and {cost_change}."
        )
    yield (
        f"On average, road traffic changes by {_signed(row['mean_extra_road'])} parcel-km and "
        f"{_signed(row['mean_extra_vehicle_km'])} vehicle-km."
    )


def _cost_change(extra_cost: float, currency: str) -> str:
    if extra_cost >= 0:
        return f"adds {money(currency, extra_cost)} to the system cost"
    return f"takes {money(currency, -extra_cost)} off the system cost"


def _signed(value: float) -> str:
    return f"+{amount(value)}" if value > 0 else amount(value)


def _caveats(failures: pl.DataFrame) -> Iterator[str]:
    if (failures["parcels_lost"] > 0).any():
        yield "Each loss is that of the best rerouting found. It is not proven to be the least."
    if (failures["extra_cost"] < 0).any():
        yield "A failure lowers the cost where it moves parcels to a road that is cheaper for them."
