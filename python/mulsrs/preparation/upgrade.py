"""`prepare`: from a case of any format to one that can be planned door to door."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.case import (
    OF_THE_REGULAR_SERVICE,
    REGIONS,
    SETTINGS,
    VEHICLES,
    Case,
    PriceSet,
    SourcedValue,
    Value,
    assumptions,
    given_in_format_2,
    given_tables,
    load,
    load_with_settings,
    open_source,
    plain_number,
    require_door_to_door,
    settings_file,
    toml_text,
)
from mulsrs.errors import Fault, InputError
from mulsrs.files import sole_writer, user_path
from mulsrs.importers.case_folder import save_tables
from mulsrs.preparation.settings_file import SettingsFile
from mulsrs.preparation.timetable import regular_timetable
from mulsrs.preparation.truck_ban import terminals_under_ban
from mulsrs.results import Viewable
from mulsrs.tables import quoted
from mulsrs.words import counted, series

_DRIVER_INCLUDED = SourcedValue(0, "Your cost_per_km is taken to include the driver.")
_IF_OWN = "If a file or column is your own and means something else, give it another name."


@dataclass(frozen=True)
class Preparation(Viewable):
    """What `prepare` has made of a case."""

    case: Case
    notes: tuple[str, ...]
    """On what it wrote, what it kept, and what has gained a meaning."""

    def summary(self) -> str:
        return "\n".join([f"{self.case.name} can now be planned door to door.", *self.notes])


def prepare(
    case: str | Path,
    prices: str,
    *,
    exchange_rate: float | None = None,
    headway_min: float | None = None,
    hours: str | None = None,
    no_trucks: str | Path | None = None,
) -> Preparation:
    """Makes the case in a folder a door-to-door one, and keeps every value that its user gave.

    `prices` is "europe" or "china". It changes all files or none, and can be run again.
    """
    folder = _case_folder(case)
    price_set = _price_set(prices, exchange_rate)
    asked = zip(OF_THE_REGULAR_SERVICE, (headway_min, hours), strict=True)
    service = {key: SETTINGS[key].parse(value) for key, value in asked if value is not None}
    ban = None if no_trucks is None else user_path(no_trucks)
    with sole_writer(folder):
        before = load(folder)
        path = settings_file(folder)
        file = SettingsFile(toml_text(path)[0] if path.exists() else "")
        waking = [key for key, each in SETTINGS.items() if each.format > 1 and file.has(key)]
        notes = list(_fill(file, before, price_set, service))
        after = _reread(folder, file)
        if before.format == 1 and (gained := [*given_in_format_2(after), *waking]):
            notes.append(f"It now reads what it ignored: {'; '.join(gained)}. {_IF_OWN}")
        tables = {}
        if after.trains is None or service:
            tables["trains"] = regular_timetable(after)
            notes.append(_note_on_trains(after, tables["trains"]))
        if ban is not None:
            tables["terminals"], inside = terminals_under_ban(after, ban)
            notes.append(_note_on_ban(tables["terminals"], inside))
        require_door_to_door(
            after.replace(trains=tables["trains"]) if "trains" in tables else after
        )
        if replaced := save_tables(folder, tables, {}, ban, {path.name: str(file)}):
            notes.append(f"The tables that it replaces are kept in {replaced}.")
        prepared = load(folder)
    return Preparation(prepared, (_note_on_figures(prepared), *notes))


def _case_folder(case: object) -> Path:
    if not isinstance(case, str | Path):
        problem = f"prepare changes a case's folder, and cannot take a {type(case).__name__}"
        raise InputError(Fault(problem, "Write a case with case.save(DIR), and give DIR."))
    folder = user_path(case)
    source = open_source(case).path
    if source is None or not source.is_dir():
        remedy = "Make one of it with mulsrs.load(WORKBOOK).save(DIR) in Python."
        raise InputError(Fault("is a workbook, not a folder of tables", remedy, str(case)))
    if not folder.exists() or not source.samefile(folder if folder.is_dir() else folder.parent):
        remedy = f"Prepare a copy: `mulsrs new DIR --example {case}` writes one."
        raise InputError(Fault("is a bundled example", remedy, str(case)))
    return folder if folder.is_dir() else folder.parent


def _price_set(prices: str, exchange_rate: float | None) -> PriceSet:
    region = str(prices).lower()
    if region not in REGIONS:
        problem = f"there are no prices for {quoted(prices)}"
        raise InputError(Fault(problem, f"Use {' or '.join(REGIONS)}."))
    rate = 1.0 if exchange_rate is None else plain_number(exchange_rate)
    if rate is None or rate <= 0:
        remedy = f"Give what one {REGIONS[region].currency} is in the case's currency."
        raise InputError(Fault(f"the exchange rate cannot be {quoted(exchange_rate)}", remedy))
    return PriceSet(region, rate)


def _fill(
    file: SettingsFile, case: Case, prices: PriceSet, service: Mapping[str, Value]
) -> Iterator[str]:
    """Adds each figure that the user has not given, and yields notes."""
    earlier = PriceSet.of(case)
    if earlier and earlier.region == prices.region and prices.rate == 1:
        prices = earlier
    file.put("format", 2)
    if not file.has("scenario"):
        file.put("scenario", "door-to-door")
    _put_currency(file, case, prices, earlier)
    file.put("prices", str(prices), "Where the figures below with a source or assumption are from.")
    for key, value in service.items():
        file.put(key, value, "Given to `mulsrs prepare`.")

    written = earlier.figures(case) if earlier else {}
    ours = {key for key, figure in written.items() if file.has_as_written(key, figure)}
    own = {key for key in SETTINGS if file.has(key)} - ours
    if "costs.detour" not in own:
        case = case.with_overrides({"costs.detour": prices.figures(case)["costs.detour"].value})
    figures = prices.figures(case)
    for key in _unsuited(case, figures, own):
        figures.pop(key)
    by_the_km = [
        vehicle
        for vehicle in VEHICLES
        if f"{vehicle}.cost_per_km" in own and not file.has(f"{vehicle}.cost_per_hour")
    ]
    if by_the_km:
        figures |= {f"{vehicle}.cost_per_hour": _DRIVER_INCLUDED for vehicle in by_the_km}
        yield (
            f"Your cost_per_km of {series(by_the_km)} is taken to include the driver, so hours "
            "cost nothing there. To price them, move that part to cost_per_hour."
        )
    for key, figure in figures.items():
        if key not in own:
            file.put(key, figure.value, figure.source)
    paper = [key for key in figures if key in own and _is_a_site_at_the_papers_cost(case, key)]
    if paper:
        yield (
            f"Kept {series(paper)} at the paper's cost of a site "
            "for millions of parcels: delete it and prepare again for one of a pilot's size."
        )


def _put_currency(
    file: SettingsFile, case: Case, prices: PriceSet, earlier: PriceSet | None
) -> None:
    currency = REGIONS[prices.region].currency
    mark = "That of the prices."
    was_ours = earlier and file.has_as_written(
        "currency", SourcedValue(REGIONS[earlier.region].currency, mark)
    )
    given = "" if was_ours else case.currency
    if not given and prices.rate != 1:
        problem = "an exchange rate needs a currency to convert to"
        raise InputError(Fault(problem, 'Name yours in case.toml, as in currency = "BRL".'))
    if not given:
        file.put("currency", currency, mark)


def _unsuited(case: Case, figures: Mapping[str, SourcedValue], own: set[str]) -> Iterator[str]:
    """The figures that would go against what the user gave."""
    given = given_tables(case)
    has_own_entries = "entries" in given or {"station", "line"} & set(given["depots"].columns)
    if case.trains is not None:
        yield from OF_THE_REGULAR_SERVICE
    if has_own_entries:
        yield "depots.entry_km"
    if "trains.capacity" in own or "trains.parcels_per_stop" in own:
        limits = (case.settings.trains.capacity or math.inf, case.settings.trains.parcels_per_stop)
        if float(figures["trains.cage_parcels"].value) > min(limits):
            yield "trains.cage_parcels"


def _is_a_site_at_the_papers_cost(case: Case, key: str) -> bool:
    setting = SETTINGS[key]
    is_a_sites = key in ("stations.fixed_cost", "hubs.fixed_cost")
    return is_a_sites and setting.get(case.settings) == setting.default


def _reread(folder: Path, file: SettingsFile) -> Case:
    try:
        return load_with_settings(folder, str(file))
    except InputError as error:
        problem = "Nothing was changed: format 2 reads more of the case, and finds these faults"
        raise InputError([Fault(problem, _IF_OWN), *error.faults]) from None


def _note_on_figures(case: Case) -> str:
    ours = assumptions(case)
    published = sum(assumption.is_published for assumption in ours)
    return (
        f"{counted(len(ours), 'figure')} in case.toml are ours, not your city's: {published} "
        f"published, {len(ours) - published} assumed. A comment beside each says which."
    )


def _note_on_trains(case: Case, trains: pl.DataFrame) -> str:
    settings = case.settings.trains
    return (
        f"Wrote trains.csv: {counted(trains['train'].n_unique(), 'train')} of a regular service, "
        f"every {settings.every_min:g} minutes within {settings.hours}. It is no real timetable."
    )


def _note_on_ban(terminals: pl.DataFrame, inside: int) -> str:
    return (
        f"Wrote terminals.csv: {inside:,} of {counted(terminals.height, 'terminal')} lie where "
        "trucks may not go. Your own cells of by_truck are kept. Vans, and trucks to an entry, "
        "still drive there."
    )
