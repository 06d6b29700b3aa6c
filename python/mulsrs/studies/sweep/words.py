"""A sweep's findings in plain words."""

from collections.abc import Iterator

import polars as pl

from mulsrs.solver import Options
from mulsrs.studies.opening import VERDICT, Findings
from mulsrs.studies.sweep.design import Design
from mulsrs.studies.sweep.tables import Tables
from mulsrs.words import amount, counted, money

BREAK_EVENS = {
    "rail": ("break_even_rail_price", "below"),
    "road": ("break_even_road_price", "above"),
    "direct": ("break_even_direct_price", "above"),
}
"""For each price, its column and the side of it on which the metro wins."""

_NO_BREAK_EVEN = {
    "rail": "Not even free rail would do for",
    "road": "A higher costs.road_per_parcel_km would not help",
    "direct": "No price of the direct vehicle would do for",
}
_CORE_SHARE = 0.9  # a site that this share of the plans open is one to build first
_MOST_NAMED = 12
_MOST_DRIVERS = 3
_LEAST_DRIVER_SHARE = 0.01
_SAMPLES_A_KEY = 10
_TAIL = 0.05
_RUNS_FOR_TAILS = 20


def inputs(design: Design) -> list[tuple[str, str, str]]:
    """How each key is given, the key, and its values."""
    return [
        *(("Set", key, str(value)) for key, value in design.fixed.items()),
        *(("Varied", key, ",".join(map(str, values))) for key, values in design.varied.items()),
        *(("Drawn", key, text) for key, text in design.draws.items()),
    ]


def each_run(design: Design, runs: pl.DataFrame) -> Iterator[tuple[str, str]]:
    """The rows of a small grid, which say more than their spread."""
    if design.samples or runs.height > _MOST_NAMED:
        return
    for run in runs.iter_rows(named=True):
        values = ", ".join(str(run[key]) for key in design.varied)
        result = "failed"
        if not run["error"]:
            result = (
                f"{amount(run['parcels_served'])} parcels, cost {amount(run['total'])}, "
                f"saving {amount(run['saving'])}"
            )
        yield f"Run {run['run']}", f"{values}: {result}"


def findings(tables: Tables, design: Design, currency: str, options: Options) -> Findings:
    runs = tables.planned
    if runs.is_empty():
        return []
    sites = _core_sites(tables.sites, ever_pays=wins(runs["saving"]) > 0)
    if options.keep == "stations":
        sites = "Every run keeps the same stations and hubs."
    return [
        (VERDICT, " ".join(_verdict(runs, currency))),
        ("Cost", f"{_spread(runs['total'], currency)}."),
        ("Carried", f"{_spread(runs['parcels_served'], 'parcels')}."),
        ("Relief", f"{_spread(runs['road_relief_parcel_km'], 'parcel-km')}."),
        ("Driving", f"{_spread(runs['vehicle_km_saved'], 'vehicle-km saved')}."),
        ("CO2", f"{_spread(runs['co2_tonnes_saved'], 'tonnes saved')}."),
        ("Break-even", " ".join(_break_even(runs, currency))),
        ("Drivers", " ".join(_drivers(tables.influence, design))),
        ("Sites", sites),
    ]


def checking(runs: pl.DataFrame) -> Iterator[str]:
    """How to check and draw a plan that is not for the case as given."""
    with_own_case = runs.drop_nulls("case")
    if with_own_case.height:
        case, plan = with_own_case.select("case", "plan").row(0)
        yield (
            "A run with drawn demand has a case of its own, which the column `case` names. In the "
            f"sweep's folder, `mulsrs check {case} {plan}` checks its plan, and `mulsrs report` "
            "draws it likewise."
        )


def wins(savings: pl.Series) -> int:
    return int((savings > 0).sum())


def median(values: pl.Series) -> float | None:
    return values.quantile(0.5, "linear")


def has_external_costs(runs: pl.DataFrame) -> bool:
    return bool((runs["external_cost_saved"] != 0).any())


def _verdict(runs: pl.DataFrame, currency: str) -> Iterator[str]:
    plans = counted(runs.height, "plan")
    yield f"The metro beats all-road in {wins(runs['saving']):,} of {plans}."
    yield f"Median saving: {money(currency, median(runs['saving']) or 0.0)}."
    if has_external_costs(runs):
        social = runs["social_saving"]
        yield f"Counting the external cost saved, it does in {wins(social):,}."
        yield f"Median saving then: {money(currency, median(social) or 0.0)}."


def _spread(values: pl.Series, unit: str) -> str:
    """The median and the range or, where there are enough runs for it, the middle 90%."""
    tail = _TAIL if len(values) >= _RUNS_FOR_TAILS else 0.0
    low, middle, high = (
        amount(values.quantile(share, "linear") or 0.0) for share in (tail, 0.5, 1 - tail)
    )
    typical = f"{middle} {unit}".rstrip()
    if low == high:
        return typical
    which = f"{1 - 2 * tail:.0%} of the plans " if tail else ""
    return f"{typical} at the median ({which}from {low} to {high})"


def _break_even(runs: pl.DataFrame, currency: str) -> Iterator[str]:
    unit = f"{currency} a parcel-km".lstrip()
    if empty := runs.filter(parcels_served=0).height:
        yield f"There is none for the {counted(empty, 'plan')} that would carry nothing."
    carrying = runs.filter(pl.col("parcels_served") > 0)
    if carrying.height:
        yield "Each plan is taken as it stands."
    for name, (column, side) in BREAK_EVENS.items():
        prices = carrying[column]
        without = prices.null_count()
        if without:
            yield f"{_NO_BREAK_EVEN[name]} {counted(without, 'plan')}."
        if prices.count():
            subject = "In the others the metro" if without else "The metro"
            price = _spread(prices.drop_nulls(), unit)
            yield f"{subject} wins with a {name} price {side} {price}."


def _drivers(influence: pl.DataFrame, design: Design) -> Iterator[str]:
    if influence["input"].n_unique() < 2:
        return
    for result, name in (("saving", "saving"), ("road_relief_parcel_km", "relief")):
        strong = influence.filter(pl.col("share") >= _LEAST_DRIVER_SHARE, result=result)
        strongest = strong.head(_MOST_DRIVERS).select("input", "share")
        if shares := [f"{key} {share:.0%}" for key, share in strongest.iter_rows()]:
            yield f"Of the variance in the {name}: {', '.join(shares)}."
    drawn_keys = sum(len(set(values)) > 1 for values in design.drawn.values())
    if design.samples and design.samples < _SAMPLES_A_KEY * drawn_keys:
        yield f"With under {_SAMPLES_A_KEY} samples a drawn key, chance may explain these."


def _core_sites(sites: pl.DataFrame, *, ever_pays: bool) -> str:
    core = sites.filter(pl.col("opened") >= _CORE_SHARE)
    groups = [
        _named(kind, names)
        for kind in ("station", "hub")
        if (names := core.filter(kind=kind)["name"].to_list())
    ]
    if not groups:
        return f"No station or hub is open in {_CORE_SHARE:.0%} of the plans."
    opening = "Build first what at least" if ever_pays else "At least"
    return f"{opening} {_CORE_SHARE:.0%} of the plans open: {'; '.join(groups)}."


def _named(kind: str, names: list[str]) -> str:
    noun = kind if len(names) == 1 else f"{kind}s"
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f"{noun} {', '.join(names[:_MOST_NAMED])}{more}"
