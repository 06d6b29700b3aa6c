"""Signs that trains, entries, windows or prices are not as they were meant."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.distances import road_km
from mulsrs.case.driving import rounds, windows_h
from mulsrs.case.entries import usable_entries
from mulsrs.case.geometry import coordinates, rows_of, straight_km
from mulsrs.case.new.assumptions import PriceSet, assumptions
from mulsrs.case.new.regions import REGIONS
from mulsrs.case.settings import ROAD_LEGS
from mulsrs.case.suspects.wording import first_and_more, warning
from mulsrs.errors import Fault
from mulsrs.tables import quoted

_FASTEST_KMH = 300
_SAME_PLACE_KM = 0.1
_SAME_CURRENCY = {"€": "EUR", "EURO": "EUR", "RMB": "CNY", "YUAN": "CNY", "元": "CNY", "¥": "CNY"}


def train_speeds(case: CaseData) -> Iterator[Fault]:
    """Over a link or a whole run. Times in whole minutes may be rounded, by up to a minute."""
    if case.trains is None:
        return
    tracks = pl.concat(
        case.links.select("line", last=start, station=end, km="km")
        for start, end in (("from", "to"), ("to", "from"))
    )
    seconds = pl.col("seconds")
    steps = case.trains.with_row_index("index").with_columns(
        last=pl.col("station").shift().over("train"),
        seconds=seconds.diff().over("train"),
        rounding=60 * (seconds % 60 == 0).all().over("train").cast(pl.Int64),
    )
    steps = steps.join(tracks, on=["line", "last", "station"], maintain_order="left")
    over_a_link = 3600 * pl.col("km") / (seconds + pl.col("rounding")).clip(1)
    over_the_run = 3600 * pl.col("km").sum() / (seconds.sum() + pl.col("rounding").first()).clip(1)
    speeds = steps.with_columns(kmh=pl.max_horizontal(over_a_link, over_the_run.over("train")))
    too_fast = speeds.filter(pl.col("kmh") > _FASTEST_KMH).unique(
        "train", keep="first", maintain_order=True
    )
    if too_fast.height:
        index, train, kmh = too_fast.select("index", "train", "kmh").row(0)
        _, more = first_and_more(np.ones(too_fast.height, np.bool_))
        problem = f"train {quoted(train)} runs at {kmh:,.0f} km/h or more{more}"
        remedy = "Check its times, which may be minutes written as seconds, and the links' km."
        yield warning(case, "trains", problem, remedy, index=index, column="time")


def closed_entries(case: CaseData) -> Iterator[Fault]:
    """In the paper's scenarios, a status says only where parcels may leave the metro."""
    closed = case.stations.filter(status="closed")["id"]
    is_at_closed = case.depots["station"].is_in(closed.implode()).to_numpy()
    if is_at_closed.any():
        index, more = first_and_more(is_at_closed)
        depot, station = case.depots.select("id", "station").row(index)
        problem = (
            f"the depot {quoted(depot)} enters at the closed station {quoted(station)}, "
            f"and its parcels are loaded there all the same{more}"
        )
        remedy = "A status says only where parcels may leave. If none may board, name another."
        yield warning(case, "depots", problem, remedy, index=index, column="station")


def depots_without_entry(case: CaseData) -> Iterator[Fault]:
    has_none = ~case.depots["id"].is_in(usable_entries(case)["depot"].implode()).to_numpy()
    if has_none.any():
        index, more = first_and_more(has_none)
        depot = quoted(case.depots["id"][index])
        problem = f"the depot {depot} has no entry, so none of its parcels can ride{more}"
        remedy = (
            "List one in entries.csv at a station that is not closed, or raise depots.entry_km."
        )
        yield warning(case, "depots", problem, remedy, index=index)


def short_windows(case: CaseData) -> Iterator[Fault]:
    """Those that a direct round misses, though it serves a single door."""
    depots = rows_of(case.demand["depot"], case.depots["id"])
    customers = rows_of(case.demand["customer"], case.customers["id"])
    km = road_km(case, "depots", depots, "customers", customers)
    hours = rounds(case, "direct", np.arange(case.demand.height), km).minutes / 60
    allowed = windows_h(case)
    is_late = hours > allowed
    if is_late.any():
        index, more = first_and_more(is_late)
        depot, customer = map(quoted, case.demand.select("depot", "customer").row(index))
        problem = (
            f"the window of {allowed[index]:g} hours from {depot} to {customer} cannot be met "
            f"by a direct round, which takes {hours[index]:.2f} hours for a single door{more}"
        )
        remedy = (
            "What goes direct is priced so, and is late. "
            "Windows are in hours: check window_h and delivery.window_h."
        )
        yield warning(case, "demand", problem, remedy)


def hours_not_priced(case: CaseData) -> Iterator[Fault]:
    for leg in ROAD_LEGS:
        if getattr(case.settings, leg).cost_per_hour:
            problem = f"this scenario prices km alone, and leaves out {leg}.cost_per_hour"
            yield Fault(problem, "For its cost to be whole, cost_per_km must include the driver.")
            return


def unconverted_prices(case: CaseData) -> Iterator[Fault]:
    prices = PriceSet.of(case)
    if prices is None or prices.rate != 1 or not case.currency:
        return
    currency = REGIONS[prices.region].currency
    if _SAME_CURRENCY.get(case.currency.upper(), case.currency.upper()) == currency:
        return
    if any("money" in figure.setting.unit and figure.value for figure in assumptions(case)):
        problem = f"the case is in {case.currency}, but its prepared prices are in {currency}"
        remedy = f"Prepare it again with --exchange-rate, what one {currency} is in yours."
        yield Fault(problem, remedy)


def terminals_at_two_places(case: CaseData) -> Iterator[Fault]:
    if case._terminals is None:
        return
    km = straight_km(coordinates(case._terminals), coordinates(case.terminals), case.geographic)
    is_elsewhere = km > _SAME_PLACE_KM
    if is_elsewhere.any():
        index, more = first_and_more(is_elsewhere)
        problem = (
            f"the coordinates of {quoted(case.terminals['id'][index])} are ignored: it stands at "
            f"its station or customer, {km[index]:,.1f} km from them{more}"
        )
        yield warning(case, "terminals", problem, "Give it one place.", index=index)
