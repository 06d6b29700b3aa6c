"""Two plans for the town, with every figure worked out by hand.

The pairs are 23, 15, 24 and 1 km long by road, and the depot's tunnel is 2 km.
"""

import json
import shutil
from pathlib import Path

TOWN = Path(__file__).parent / "town"
FROZEN = Path(__file__).parent / "format-1"


def _pair(customer, reason=None):
    closeness = None if reason else 0.5
    return {
        "depot": "D",
        "customer": customer,
        "closeness": closeness,
        "served": not reason,
        "reason": reason,
    }


def route(station, parcels, *legs):
    """Each leg is written as its line and its stops, as in "A a0 h"."""
    rides = [{"line": leg.split()[0], "stops": leg.split()[1:]} for leg in legs]
    return {"depot": "D", "station": station, "parcels": parcels, "legs": rides}


def networked():
    return {
        "format": 1,
        "scenario": "networked",
        "pairs": [_pair("c1"), _pair("c2"), _pair("c3"), _pair("c4", "too_near")],
        "terminals": [
            {"site": "c1", "station": "a2", "shares": {"c1": 1, "c3": 1}},
            {"site": "c2", "station": "b1", "shares": {"c2": 1}},
        ],
        "deliveries": [],
        "stations": ["a2", "b1"],
        "hubs": ["h"],
        "routes": [route("a2", 150, "A a0 h a2"), route("b1", 200, "A a0 h", "B h b1")],
        "cost": {
            "stations": 20,
            "hubs": 5,
            "terminals": 2,
            "rail": 0.04 * (150 * 22 + 200 * 20),
            "transfer": 0.5 * 200,
            "feeder": 0.1 * 350,
            "last_mile": 0.1 * 50,
            "total": 459,
        },
        "metrics": {
            "parcels_served": 350,
            "customers_served": 3,
            "rail_parcel_km": 7300,
            "road_parcel_km": 400,
            "road_relief_parcel_km": 6500 - 400,
            "mitigation_rate": 6100 / 6500,
            "underground_share": 7300 / 7700,
            "transfer_rate": 200 / 350,
            "mean_rail_km": 7300 / 350,
            "system_cost": 460,
            "all_road_cost": 651,
        },
        "lower_bound": 450,
    }


def independent():
    return {
        "format": 1,
        "scenario": "independent",
        "pairs": [_pair("c1"), _pair("c2", "unreachable"), _pair("c3"), _pair("c4", "too_near")],
        "terminals": [],
        "deliveries": [
            {"customer": customer, "line": "A", "station": "a2"} for customer in ("c1", "c3")
        ],
        "stations": ["a2"],
        "hubs": [],
        "routes": [route("a2", 150, "A a0 h a2")],
        "cost": {
            "stations": 10,
            "hubs": 0,
            "terminals": 0,
            "rail": 0.04 * 150 * 22,
            "transfer": 0,
            "feeder": 0,
            "last_mile": 0.1 * (100 + 50 * 2),
            "total": 162,
        },
        "metrics": {
            "parcels_served": 150,
            "customers_served": 2,
            "rail_parcel_km": 3300,
            "road_parcel_km": 200,
            "road_relief_parcel_km": 3500 - 200,
            "mitigation_rate": 3300 / 3500,
            "underground_share": 3300 / 3500,
            "transfer_rate": 0,
            "mean_rail_km": 22,
            "system_cost": 162 + 301,
            "all_road_cost": 651,
        },
        "lower_bound": None,
    }


# What the first release's plans lack.
NO_NEW_PARTS = {"depots": 0, "access": 0, "handling": 0}

FULL_PRICES = {
    # The annuity is 0.25 / (1 - 0.64) = 25/36 a year, so capital costs 1/360 a day.
    "finance.discount_rate": 0.25,
    "finance.life_years": 2,
    "finance.days_per_year": 250,
    "depots.access": "road",
    "depots.fixed_cost": 3,
    "depots.capital_cost": 720,
    "stations.capital_cost": 3600,
    "hubs.capital_cost": 1800,
    "depots.handling_cost": 0.1,
    "stations.handling_cost": 0.05,
    "terminals.handling_cost": 0.02,
    "costs.rail_co2_g_per_parcel_km": 2,
    # A parcel-km takes 0.02 vehicle-km, and costs 0.08.
    "direct.parcels_per_vehicle": 100,
    "direct.empty_return": 1,
    "direct.cost_per_km": 4,
    "direct.co2_g_per_km": 500,
    "direct.external_cost_per_km": 1,
    # 0.03 vehicle-km, and 0.06.
    "feeder.parcels_per_vehicle": 50,
    "feeder.empty_return": 0.5,
    "feeder.cost_per_km": 2,
    "feeder.co2_g_per_km": 200,
    "feeder.external_cost_per_km": 0.5,
    # 0.1 vehicle-km, at the plain road price of 0.1.
    "last_mile.parcels_per_vehicle": 10,
    "last_mile.co2_g_per_km": 50,
    "last_mile.external_cost_per_km": 0.2,
}


def fully_priced(scenario):
    """The same decisions under FULL_PRICES. The depot's 2 km are now road."""
    document = networked() if scenario == "networked" else independent()
    figures = _fully_priced_networked() if scenario == "networked" else _fully_priced_independent()
    return document | figures | {"overrides": dict(FULL_PRICES), "lower_bound": None}


def _fully_priced_networked():
    # Vehicle-km: (6500 - 700) × 0.02 = 116 saved; feeders drive 10.5, and the last mile 5.
    return {
        "cost": {
            "depots": 3 + 2,
            "stations": 2 * (10 + 10),
            "hubs": 5 + 5,
            "terminals": 2,
            "access": 0.08 * 700,
            "rail": 0.04 * (150 * 20 + 200 * 18),
            "transfer": 0.5 * 200,
            "handling": 350 * (0.1 + 0.05 + 0.02),
            "feeder": 0.06 * 350,
            "last_mile": 0.1 * 50,
            "total": 562.5,
        },
        "metrics": {
            "parcels_served": 350,
            "customers_served": 3,
            "rail_parcel_km": 6600,
            "road_parcel_km": 700 + 350 + 50,
            "road_relief_parcel_km": 5400,
            "mitigation_rate": 5400 / 6500,
            "underground_share": 6600 / 7700,
            "transfer_rate": 200 / 350,
            "mean_rail_km": 6600 / 350,
            "system_cost": 562.5 + 0.08 * 10,
            "all_road_cost": 0.08 * 6510,
            "vehicle_km_saved": 116 - 10.5 - 5,
            "co2_tonnes_saved": (116 * 500 - 10.5 * 200 - 5 * 50 - 6600 * 2) / 1e6,
            "external_cost_saved": 116 - 10.5 * 0.5 - 5 * 0.2,
        },
    }


def _fully_priced_independent():
    # Vehicle-km: (3500 - 300) × 0.02 = 64 saved; the last mile drives 20.
    return {
        "cost": {
            "depots": 3 + 2,
            "stations": 10 + 10,
            "hubs": 0,
            "terminals": 0,
            "access": 0.08 * 300,
            "rail": 0.04 * 150 * 20,
            "transfer": 0,
            "handling": 150 * (0.1 + 0.05),
            "feeder": 0,
            "last_mile": 0.1 * 200,
            "total": 211.5,
        },
        "metrics": {
            "parcels_served": 150,
            "customers_served": 2,
            "rail_parcel_km": 3000,
            "road_parcel_km": 300 + 200,
            "road_relief_parcel_km": 3000,
            "mitigation_rate": 3000 / 3500,
            "underground_share": 3000 / 3500,
            "transfer_rate": 0,
            "mean_rail_km": 20,
            "system_cost": 211.5 + 0.08 * 3010,
            "all_road_cost": 0.08 * 6510,
            "vehicle_km_saved": 64 - 20,
            "co2_tonnes_saved": (64 * 500 - 20 * 50 - 3000 * 2) / 1e6,
            "external_cost_saved": 64 - 20 * 0.2,
        },
    }


def changed(document, changes):
    """Sets each dotted path, as in "routes.0.parcels". An index past a list's end adds to it."""
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        node = document
        for step in steps:
            node = node[step]
        if isinstance(node, list) and last == len(node):
            node.append(value)
        else:
            node[last] = value
    return document


def saved(document, folder):
    path = folder / "plan.json"
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def town_with(folder, **tables):
    """A copy of the town's folder, with these tables added or replaced."""
    copy = shutil.copytree(TOWN, folder / "town")
    for name, text in tables.items():
        (copy / f"{name}.csv").write_text(text, encoding="utf-8")
    return copy
