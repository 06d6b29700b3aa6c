"""A stress test's findings in plain words."""

import polars as pl

from mulsrs.plans import counted, money

_NOTHING = {
    "station": "No station's failure loses a parcel.",
    "hub": "No hub's failure loses a parcel.",
    "link": "No link's failure loses a parcel.",
    "line": "No line's failure loses a parcel.",
    "surge": "Every surge is carried in full.",
}


def by_kind(failures: pl.DataFrame) -> pl.DataFrame:
    """For each kind of failure that has results: how many, how many lose nothing, the mean and the worst."""
    return (
        failures.filter(pl.col("error").is_null())
        .group_by("kind")
        .agg(
            tried=pl.len(),
            absorbed=(pl.col("parcels_lost") == 0).sum(),
            mean_share_lost=pl.col("share_lost").mean(),
            mean_extra_cost=pl.col("extra_cost").mean(),
            mean_extra_road=pl.col("extra_road_parcel_km").mean(),
            worst=pl.col("name").first(),
            worst_parcels_lost=pl.col("parcels_lost").first(),
            worst_share_lost=pl.col("share_lost").first(),
            worst_extra_cost=pl.col("extra_cost").first(),
        )
        .sort(pl.col("kind").cast(pl.Enum(list(_NOTHING))))
    )


def headline(failures: pl.DataFrame) -> str:
    outages = failures.filter(pl.col("error").is_null(), pl.col("kind") != "surge")
    if outages.is_empty():
        return (
            "No failure was tried: the plan builds nothing."
            if not failures["error"].count()
            else "No result."
        )
    absorbed, worst = (outages["parcels_lost"] == 0).sum(), outages["share_lost"][0]
    sentence = f"The plan still carries every parcel after {absorbed:,} of {counted(outages.height, 'single failure')}."
    return (
        f"{sentence} The worst puts {worst:.1%} of its parcels back on the road."
        if worst
        else sentence
    )


def findings(failures: pl.DataFrame, surge: float, currency: str) -> list[tuple[str, str]]:
    labelled = []
    for row in by_kind(failures).iter_rows(named=True):
        kind, worst, cost = row["kind"], row["worst"], row["worst_extra_cost"]
        change = f"{'adds' if cost >= 0 else 'takes'} {money(currency, abs(cost))} {'to' if cost >= 0 else 'off'}"
        if row["absorbed"] == row["tried"]:
            text = f"{_NOTHING[kind]} The dearest, {worst}, {change} the system cost."
        else:
            text = (
                f"{row['absorbed']:,} of {row['tried']:,} lose nothing, and the mean loss is "
                f"{row['mean_share_lost']:.1%}. The worst, {worst}, loses {row['worst_parcels_lost']:,.0f} parcels "
                f"({row['worst_share_lost']:.1%}) and {change} the system cost."
            )
        text += f" On average, road traffic changes by {row['mean_extra_road']:+,.0f} parcel-km."
        if kind == "surge":
            text = f"Each depot in turn has {surge:.0%} more parcels. {text}"
        labelled.append((f"{kind.capitalize()}s", text))
    if (failures["extra_cost"] < 0).any():
        labelled.append(
            (
                "Note",
                "A failure lowers the cost where it moves parcels to a road that is cheaper for them.",
            )
        )
    return labelled
