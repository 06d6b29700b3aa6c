"""A sweep's findings in plain words."""

from collections.abc import Callable, Iterator

import polars as pl

from mulsrs.solver import Options
from mulsrs.studies.objectives import SOCIAL
from mulsrs.studies.opening import VERDICT, Findings, left_out
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.kinds import SweepKind
from mulsrs.studies.sweep.tables import Tables
from mulsrs.words import amount, counted, money, plural, series

_NO_BREAK_EVEN = {
    "rail": "Not even free rail would do for",
    "road": "A higher costs.road_per_parcel_km would not help",
    "direct": "No price of the direct vehicle would do for",
}
_CORE_SHARE = 0.9  # a site that this share of the plans open is one to build first
_MOST_NAMED = 12
_MOST_ROWS = 36
_MOST_DRIVERS = 3
_LEAST_DRIVER_SHARE = 0.01
_SAMPLES_A_KEY = 10
_TAIL = 0.05
_RUNS_FOR_TAILS = 20


def inputs(experiment: Experiment) -> list[tuple[str, str, str]]:
    """How each key is given, the key, and its values."""
    return [
        *(("Set", key, str(value)) for key, value in experiment.fixed.items()),
        *(("Varied", key, ",".join(map(str, values))) for key, values in experiment.varied.items()),
        *(("Drawn", key, text) for key, text in experiment.draws.items()),
    ]


def grid_text(experiment: Experiment, runs: pl.DataFrame) -> str:
    """The runs of a small grid as a table, which says more than their spread."""
    if experiment.samples or runs.height > _MOST_ROWS:
        return ""
    kind = experiment.kind
    shown = {
        kind.carried.column: "parcels",
        "total": "cost",
        kind.saving.column: kind.saving.column,
    }
    rows = [["run", *experiment.varied, *shown.values()]]
    for run in runs.iter_rows(named=True):
        results = ["failed" if run["error"] else amount(run[column]) for column in shown]
        rows.append([*(str(run[key]) for key in ("run", *experiment.varied)), *results])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def findings(tables: Tables, experiment: Experiment, currency: str, options: Options) -> Findings:
    runs = tables.planned
    if runs.is_empty():
        return []
    kind = experiment.kind
    sites = _core_sites(tables.sites, runs, kind)
    if options.keep == "stations":
        sites = f"Every run keeps the same {series([*map(plural, kind.site_kinds)])}."
    spread = _spread if experiment.samples else _range
    relief = runs.get_column("road_relief_parcel_km", default=None)
    return [
        (VERDICT, " ".join(_verdict(runs, experiment, currency, options))),
        ("Proof", _proof(runs) if "least_gain" in runs.columns else ""),
        ("No effect", idle_sentence(tables.idle_keys)),
        *(("Level", text) for text in _levels(tables, experiment, currency)),
        ("Cost", f"{spread(runs['total'], currency)}."),
        ("Carried", f"{spread(runs[kind.carried.column], 'parcels')}."),
        ("Relief", "" if relief is None else f"{spread(relief, 'parcel-km')}."),
        ("Driving", f"{spread(runs['vehicle_km_saved'], 'vehicle-km saved')}."),
        ("CO2", f"{spread(runs['co2_tonnes_saved'], 'tonnes saved')}."),
        ("Break-even", " ".join(_break_even(runs, kind, currency, spread))),
        ("Tariff", _tariff(runs, currency, spread) if "least_tariff" in runs.columns else ""),
        ("Drivers", " ".join(_drivers(tables.influence, experiment))),
        ("Sites", sites),
        *left_out(kind.left_out),
    ]


def idle_sentence(keys: list[str]) -> str:
    if not keys:
        return ""
    return (
        f"Varying {series(keys)} changed no cost, load or traffic in any run. A key has no effect "
        "if this scenario does not use it, another setting replaces it, or it is a limit that "
        "none of its levels reaches."
    )


def _levels(tables: Tables, experiment: Experiment, currency: str) -> Iterator[str]:
    """Nothing where each level is one run, and so a row of the grid."""
    kind = experiment.kind
    word = kind.saving.column
    levels = tables.levels.filter(~pl.col("key").is_in(tables.idle_keys))
    for (key,), rows in levels.group_by("key", maintain_order=True):
        if not 1 < rows.height <= _MOST_NAMED or rows.height == len(experiment):
            continue
        for row in rows.iter_rows(named=True):
            opening = f"{key}={row['level']}"
            if not row["plans"]:
                yield f"{opening}: every run failed."
                continue
            saving = _between(row[f"least_{word}"], row[f"most_{word}"], currency)
            if experiment.samples:
                saving = f"{money(currency, row[f'median_{word}'])} at the median"
            yield (
                f"{opening}: beats {kind.baseline} in {row[kind.wins_column]:,} of "
                f"{row['plans']:,}; {word} {saving}."
            )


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


def _verdict(
    runs: pl.DataFrame, experiment: Experiment, currency: str, options: Options
) -> Iterator[str]:
    kind = experiment.kind
    word = kind.saving.column
    is_social = options.objective == SOCIAL and kind.saving_is_by_objective

    def saving(column: str, when: str = "") -> str:
        if experiment.samples:
            return f"Median {word}{when}: {money(currency, median(runs[column]) or 0.0)}."
        return f"{word.capitalize()}{when}: {_range(runs[column], currency)}."

    plans = counted(runs.height, "plan" if experiment.samples else "combination")
    counting = ", counting external costs" if is_social else ""
    yield f"The metro beats {kind.baseline} in {wins(runs[word]):,} of {plans}{counting}."
    yield saving(word)
    if not experiment.samples and runs[word].n_unique() > 1:
        best = runs.top_k(1, by=[word, -pl.col("run")]).row(0, named=True)
        yield f"It is highest at {', '.join(f'{key}={best[key]}' for key in experiment.varied)}."
    if has_external_costs(runs) and not is_social:
        yield f"Counting the external cost saved, it wins in {wins(runs[kind.social_saving]):,}."
        yield saving(kind.social_saving, " then")


def _proof(runs: pl.DataFrame) -> str:
    if not runs["least_gain"].count() and not runs["most_gain"].count():
        return "Each gain is between the best designs found, and has no bound."
    gaining = runs.filter(pl.col("least_gain") > 0).height
    failing = runs.filter(pl.col("most_gain") <= 0).height
    return (
        f"The bounds prove a gain in {gaining:,}, rule one out in {failing:,}, and leave "
        f"{runs.height - gaining - failing:,} open."
    )


def _tariff(runs: pl.DataFrame, currency: str, spread: Callable[[pl.Series, str], str]) -> str:
    riding = runs.drop_nulls("least_tariff")
    if riding.is_empty():
        return ""
    unit = f"{currency} a parcel".lstrip()
    return (
        f"Where parcels ride, the operator needs {spread(riding['least_tariff'], unit)}. The most "
        f"that the carrier could pay: {spread(riding['most_tariff'], unit)}."
    )


def _range(values: pl.Series, unit: str) -> str:
    return _between(min(values), max(values), unit)


def _between(least: float, most: float, unit: str) -> str:
    low, high = amount(least), amount(most)
    return (f"{low} {unit}" if low == high else f"from {low} to {high} {unit}").rstrip()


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


def _break_even(
    runs: pl.DataFrame, kind: SweepKind, currency: str, spread: Callable[[pl.Series, str], str]
) -> Iterator[str]:
    if not kind.break_evens:
        return
    unit = f"{currency} a parcel-km".lstrip()
    if empty := runs.filter(parcels_served=0).height:
        yield f"There is none for the {counted(empty, 'plan')} that would carry nothing."
    carrying = runs.filter(pl.col("parcels_served") > 0)
    if carrying.height:
        yield "Each plan is taken as it stands."
    for name, (column, side) in kind.break_evens.items():
        prices = carrying[column]
        without = prices.null_count()
        if without:
            yield f"{_NO_BREAK_EVEN[name]} {counted(without, 'plan')}."
        if prices.count():
            subject = "In the others the metro" if without else "The metro"
            price = spread(prices.drop_nulls(), unit)
            limit = f"a limit that runs {price}" if price.startswith("from") else price
            yield f"{subject} wins with a {name} price {side} {limit}."


def _drivers(influence: pl.DataFrame, experiment: Experiment) -> Iterator[str]:
    if influence["input"].n_unique() < 2:
        return
    kind = experiment.kind
    saving = kind.saving.column
    for result, name in ((saving, saving), (kind.traffic.column, kind.traffic_word)):
        strong = influence.filter(pl.col("share") >= _LEAST_DRIVER_SHARE, result=result)
        strongest = strong.head(_MOST_DRIVERS).select("input", "share")
        if shares := [f"{key} {share:.0%}" for key, share in strongest.iter_rows()]:
            yield f"Of the variance in the {name}: {', '.join(shares)}."
    drawn_keys = sum(len(set(values)) > 1 for values in experiment.drawn.values())
    if experiment.samples and experiment.samples < _SAMPLES_A_KEY * drawn_keys:
        yield f"With under {_SAMPLES_A_KEY} samples a drawn key, chance may explain these."


def _core_sites(sites: pl.DataFrame, runs: pl.DataFrame, sweep: SweepKind) -> str:
    """A plan that carries nothing has no say in where to build."""
    carrying = int((runs[sweep.carried.column] > 0).sum())
    if not carrying:
        return "No plan carries anything."
    plans = "plans" if carrying == runs.height else f"plans that carry anything ({carrying:,})"
    core = sites.filter(pl.col("opened_if_carrying") >= _CORE_SHARE)
    groups = [
        _named(kind, names)
        for kind in sweep.site_kinds
        if (names := core.filter(kind=kind)["name"].to_list())
    ]
    if not groups:
        return f"No {' or '.join(sweep.site_kinds)} is open in {_CORE_SHARE:.0%} of the {plans}."
    opening = "At least"
    if wins(runs[sweep.saving.column]):
        opening = "Build first" if carrying == runs.height else "If anything is built, build first"
        opening += " what at least"
    return f"{opening} {_CORE_SHARE:.0%} of the {plans} open: {'; '.join(groups)}."


def _named(kind: str, names: list[str]) -> str:
    noun = kind if len(names) == 1 else plural(kind)
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f"{noun} {', '.join(names[:_MOST_NAMED])}{more}"
