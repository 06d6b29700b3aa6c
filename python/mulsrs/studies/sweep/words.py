"""A sweep's findings in plain words."""

import polars as pl

from mulsrs.plans import counted, money
from mulsrs.studies.sweep.design import Design
from mulsrs.studies.sweep.tables import Tables

CORE = 0.9
"""A site that this share of the plans open is one to build first."""
_NAMED = 12


def inputs(design: Design) -> list[tuple[str, str, str]]:
    """How each key is given, the key, and its values."""
    return [
        *(("Set", key, str(value)) for key, value in design.fixed.items()),
        *(("Varied", key, ",".join(map(str, values))) for key, values in design.varied.items()),
        *(("Drawn", key, text) for key, text in design.draws.items()),
    ]


def each_run(design: Design, runs: pl.DataFrame) -> list[tuple[str, str]]:
    """The rows of a small grid, which say more than their spread."""
    if design.samples or runs.height > _NAMED:
        return []
    figures = "{parcels_served:,.0f} parcels, cost {total:,.0f}, saving {saving:,.0f}"
    labelled = []
    for run in runs.iter_rows(named=True):
        values = ", ".join(str(run[key]) for key in design.varied)
        labelled.append(
            (
                f"Run {run['run']}",
                f"{values}: {'failed' if run['error'] else figures.format(**run)}",
            )
        )
    return labelled


def findings(tables: Tables, currency: str, keeps_network: bool) -> list[tuple[str, str]]:
    runs = tables.runs.filter(pl.col("error").is_null())
    if runs.is_empty():
        return []
    wins, saving = int((runs["saving"] > 0).sum()), money(currency, median(runs["saving"]))
    return [
        (
            "Verdict",
            f"The metro beats all-road in {wins:,} of {counted(runs.height, 'plan')}. Median saving: {saving}.",
        ),
        ("Cost", f"{_spread(runs['total'], ',.0f', currency)}."),
        ("Carried", f"{_spread(runs['parcels_served'], ',.0f', 'parcels')}."),
        ("Relief", f"{_spread(runs['road_relief_parcel_km'], ',.0f', 'parcel-km')}."),
        ("Break-even", _break_even(runs, currency)),
        ("Drivers", _drivers(tables.influence)),
        (
            "Sites",
            "Every run keeps the same stations and hubs." if keeps_network else _core(tables.sites),
        ),
    ]


def median(values: pl.Series) -> float:
    return float(values.quantile(0.5, "linear") or 0.0)


def _spread(values: pl.Series, style: str, unit: str) -> str:
    """The median and the range or, where there are enough runs for it, the middle 90%."""
    tail = 0.05 if len(values) >= 20 else 0.0
    low, middle, high = (
        format(values.quantile(share, "linear"), style) for share in (tail, 0.5, 1 - tail)
    )
    amount = f"{middle} {unit}".rstrip()
    if low == high:
        return amount
    return f"{amount} at the median ({'90% of the plans ' if tail else ''}from {low} to {high})"


def _break_even(runs: pl.DataFrame, currency: str) -> str:
    sentences = []
    for mode, side in (("rail", "below"), ("road", "above")):
        prices = runs[f"break_even_{mode}_price"]
        if prices.count():
            price = _spread(prices.drop_nulls(), ".3g", f"{currency} a parcel-km".lstrip())
            sentences.append(f"The metro wins with {mode} {side} {price}.")
        if prices.null_count():
            sentences.append(
                f"No {mode} price would do for {counted(prices.null_count(), 'plan')}."
            )
    return " ".join(sentences)


def _drivers(influence: pl.DataFrame) -> str:
    if influence["input"].n_unique() < 2:
        return ""
    sentences = []
    for result, words in (("saving", "saving"), ("road_relief_parcel_km", "relief")):
        top = influence.filter(pl.col("result") == result, pl.col("share") >= 0.01).head(3)
        if shares := [
            f"{key} {share:.0%}" for key, share in top.select("input", "share").iter_rows()
        ]:
            sentences.append(f"Of the variance in the {words}: {', '.join(shares)}.")
    return " ".join(sentences)


def _core(sites: pl.DataFrame) -> str:
    core = sites.filter(pl.col("opened") >= CORE)
    groups = []
    for kind in ("station", "hub"):
        if names := core.filter(kind=kind)["name"].to_list():
            more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
            groups.append(f"{kind}{'s' * (len(names) > 1)} {', '.join(names[:_NAMED])}{more}")
    if not groups:
        return f"No station or hub is open in {CORE:.0%} of the plans."
    return f"Build first what at least {CORE:.0%} of the plans open: {'; '.join(groups)}."
