"""Two plans for the town, with every figure worked out by hand.

The pairs are 23, 15, 24 and 1 km long by road, and the depot's tunnel is 2 km.
"""

import json
import shutil
from pathlib import Path

TOWN = Path(__file__).parent / "town"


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
