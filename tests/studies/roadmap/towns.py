"""Synthetic towns whose roadmaps can be worked out by hand."""

import mulsrs
from tests.solver.towns import town_of

# Without discounting, a year of one day, and capital that is paid off in ten years.
PLAIN_FINANCE = {"finance.discount_rate": 0, "finance.days_per_year": 1, "finance.life_years": 10}


def one_street(stations, parcels=100):
    """One line runs east from depot D. Its one customer is 30 km out.

    `stations` gives each station's km from the depot and its cells. A parcel costs 3 by road, and
    through a station at 30 km it costs 1.2, so it saves 1.8.
    """
    town = town_of(
        {"a": (1, 0)} | {name: (km, 0) for name, (km, _) in stations.items()},
        {"1": ["a" + "".join(stations)]},
        {"D": (0, 0, "1", "a")},
        {"C": (30, 0)},
        {("D", "C"): parcels},
    )
    town.stations["a"].update(status="closed", capital_cost=0.0)
    for name, (_, cells) in stations.items():
        town.stations[name].update({"fixed_cost": 0.0, "capital_cost": 0.0} | cells)
    town.depots["D"].update(capital_cost=0.0)
    town.settings |= PLAIN_FINANCE
    return town


def roadmap_of(town, **options):
    """By default, two stages of a year each, of which the second has half as much again."""
    defaults = {"years": [2030, 2031], "until": 2031, "growth": 0.5, "scenario": "independent"}
    return mulsrs.roadmap(town.case(), threads=1, **defaults | options)


def order_of(roadmap):
    return roadmap.building.select("year", "id").rows()
