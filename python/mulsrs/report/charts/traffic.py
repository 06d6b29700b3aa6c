"""What travels by road and by rail, without the metro and with it."""

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.charts.common import MOST_ROWS, PARCEL_KM, against_all_road, with_note_on_cut
from mulsrs.report.kit import ChartAxis, Figure, Series, bars
from mulsrs.report.kit.colors import RAIL, ROAD, VAN
from mulsrs.report.wording import named
from mulsrs.words import percent

_BEFORE = "#8b96a2"
_DIRECT = "Straight from the depot"
_AROUND_THE_METRO = "To and from the metro"


def road_traffic(*plans: PlanData) -> Figure:
    all_road = _direct_parcel_km(plans[0].pairs)
    left_on_the_road = [_direct_parcel_km(plan.pairs.filter(served=False)) for plan in plans]
    series = [
        Series(_DIRECT, [all_road, *left_on_the_road], ROAD),
        Series(_AROUND_THE_METRO, [0, *(plan.metrics.road_parcel_km for plan in plans)], VAN),
    ]
    chart = bars(against_all_road(plans), series, axis=PARCEL_KM)
    caption = "A parcel-km is one parcel moved one kilometre."
    return Figure("road-traffic", "Parcel traffic on the road", chart, caption)


def vehicle_traffic(*plans: PlanData) -> Figure:
    per_parcel_km = Prices(plans[0].case).direct.vehicle_km
    all_road = per_parcel_km * _direct_parcel_km(plans[0].pairs)
    direct = [all_road]
    around_the_metro = [0.0]
    for plan in plans:
        left_on_the_road = per_parcel_km * _direct_parcel_km(plan.pairs.filter(served=False))
        replaced = per_parcel_km * _direct_parcel_km(plan.pairs.filter(served=True))
        direct.append(left_on_the_road)
        around_the_metro.append(replaced - plan.metrics.vehicle_km_saved)
    series = [Series(_DIRECT, direct, ROAD), Series(_AROUND_THE_METRO, around_the_metro, VAN)]
    chart = bars(against_all_road(plans), series, axis=ChartAxis("vehicle-km a day"))
    caption = "Small vans can drive more than the trucks that they replace."
    return Figure("vehicle-traffic", "Vehicles on the road", chart, caption)


def carried_traffic(plan: PlanData) -> Figure | None:
    metrics = plan.metrics
    if not metrics.parcels_served:
        return None
    before = metrics.road_parcel_km + metrics.road_relief_parcel_km
    series = [
        Series("By road", [before, metrics.road_parcel_km], ROAD),
        Series("By rail", [0, metrics.rail_parcel_km], RAIL),
    ]
    chart = bars(["Before", "After"], series, axis=PARCEL_KM)
    caption = f"With the metro, {percent(metrics.underground_share)} of their journey is by rail."
    return Figure("carried-traffic", "How the carried parcels travel", chart, caption)


def traffic_by_station(plan: PlanData) -> Figure | None:
    traffic = volumes.traffic(plan, "station")
    names = named("station", plan.case.stations)
    return _before_and_after(traffic.with_columns(name=names), "station")


def traffic_by_terminal(plan: PlanData) -> Figure | None:
    traffic = volumes.traffic(plan, "terminal")
    names = named("terminal", plan.case.customers)
    return _before_and_after(traffic.with_columns(name=names), "terminal")


def _before_and_after(traffic: pl.DataFrame, noun: str) -> Figure | None:
    if traffic.is_empty():
        return None
    shown = traffic.head(MOST_ROWS)
    series = [
        Series("Before: by road", shown["road_before"].to_list(), _BEFORE),
        Series("After: by road", shown["road_after"].to_list(), ROAD, tier=1),
        Series("After: by rail", shown["rail"].to_list(), RAIL, tier=1),
    ]
    chart = bars(shown["name"].to_list(), series, axis=PARCEL_KM)
    caption = f"How far the parcels of each {noun} travel, from depot to customer."
    caption = with_note_on_cut(caption, traffic, noun)
    return Figure(f"traffic-by-{noun}", f"Before and after, by {noun}", chart, caption)


def _direct_parcel_km(pairs: pl.DataFrame) -> float:
    return float((pairs["parcels"] * pairs["road_km"]).sum())
