"""Tiny synthetic cases as plain rows, for the brute force to read and to make a Case of."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import cycle, pairwise

from mulsrs import Case

AMPLE = 1e6
SETTINGS = {
    "costs.rail_per_parcel_km": 0.04,
    "costs.road_per_parcel_km": 0.1,
    "costs.far_factor": 2,
    "costs.detour": 1,
    "stations.reach_km": 3,
    "hubs.max_transfers": 2,
    "terminals.fixed_cost": 0,
    "terminals.capacity": AMPLE,
    "terminals.radius_km": 2,
}
# Each line is some runs of stops, and each letter is a station.
SHAPES = {
    "cross": {"1": ["abc"], "2": ["dbe"]},
    "ring": {"1": ["abcda"], "2": ["bed"]},
    "branch": {"1": ["abc", "bd"], "2": ["def"]},
    "shared track": {"1": ["abcd"], "2": ["ebcf"]},
    "chain": {"1": ["ab"], "2": ["bc"], "3": ["cd"], "4": ["def"]},
    "triangle": {"1": ["abc"], "2": ["cde"], "3": ["efa"]},
    "three lines meet": {"1": ["abc"], "2": ["db"], "3": ["bef"]},
    "disconnected line": {"1": ["abc"], "2": ["cd"], "3": ["ef"]},
    "split line": {"1": ["ab", "cde"], "2": ["bfc"]},
}
_CASES = {}


@dataclass
class Town:
    """Rows by id, with every cell filled in. `demand` is the parcels by depot and customer."""

    stations: dict
    links: list
    lines: dict
    hubs: dict
    depots: dict
    customers: dict
    demand: dict
    settings: dict = field(default_factory=SETTINGS.copy)

    def case(self):
        """Reading a tiny case takes longer than planning it, so equal towns share one."""
        if repr(self) not in _CASES:
            _CASES[repr(self)] = self._read()
        return _CASES[repr(self)]

    def _read(self):
        def table(rows):
            return {column: [row[column] for row in rows] for column in rows[0]} if rows else None

        def keyed(rows, key="id"):
            return table([{key: name, **row} for name, row in rows.items()])

        return Case.from_frames(
            stations=keyed(self.stations),
            links=table(self.links),
            lines=keyed(self.lines),
            hubs=keyed(self.hubs, "station"),
            depots=keyed(self.depots),
            customers=keyed(self.customers),
            demand=table(
                [{"depot": d, "customer": c, "parcels": q} for (d, c), q in self.demand.items()]
            ),
            settings=self.settings,
        )


def at(x_km, y_km):
    return {"x_km": float(x_km), "y_km": float(y_km)}


def straight_km(here, there):
    return math.hypot(here["x_km"] - there["x_km"], here["y_km"] - there["y_km"])


def town_of(stations, lines, depots, customers, demand):
    """A town in which no limit binds. Places are (x, y), and a depot is (x, y, line, station)."""
    site = {"fixed_cost": 10.0, "capacity": AMPLE, "status": "candidate"}
    places = {name: at(*place) for name, place in stations.items()}
    calls = Counter(stop for runs in lines.values() for stop in sorted(set("".join(runs))))
    return Town(
        {name: place | site | {"direct_capacity": AMPLE} for name, place in places.items()},
        [
            {
                "line": line,
                "from": a,
                "to": b,
                "km": straight_km(places[a], places[b]),
                "capacity": AMPLE,
            }
            for line, runs in lines.items()
            for run in runs
            for a, b in pairwise(run)
        ],
        {line: {"capacity": AMPLE, "intake": AMPLE} for line in lines},
        {stop: site | {"transfer_cost": 0.1} for stop, count in calls.items() if count > 1},
        {
            name: at(x, y) | {"line": line, "station": stop}
            for name, (x, y, line, stop) in depots.items()
        },
        {name: at(*place) for name, place in customers.items()},
        demand,
    )


def corridor(**parcels):
    """Line 1 runs east from depot D over a to b, and line 2 on to c and d, 10 km apart.

    Customers A to D stand 1 km north of those stations. A second letter puts one more customer at
    the same place.
    """
    east = {"a": 10, "b": 20, "c": 30, "d": 40}
    return town_of(
        {name: (x, 0) for name, x in east.items()},
        {"1": ["ab"], "2": ["bcd"]},
        {"D": (0, 0, "1", "a")},
        {name: (east[name[0].lower()], 1) for name in parcels},
        {("D", name): amount for name, amount in parcels.items()},
    )


def random_town(seed, shape, twist="plain", customers=4, depots=2):
    dice = random.Random(f"{seed} {shape} {twist}")
    lines = SHAPES[shape]
    stops = sorted({(line, stop) for line, runs in lines.items() for stop in "".join(runs)})
    stations = {stop: (dice.uniform(0, 8), dice.uniform(0, 8)) for _, stop in stops}
    near = {f"C{i}": dice.choice(list(stations.values())) for i in range(customers)}
    town = town_of(
        stations,
        lines,
        {
            f"D{i}": (dice.choice([-9, 17]), dice.uniform(0, 8), *dice.choice(stops))
            for i in range(depots)
        },
        {
            name: (x + dice.uniform(-1.5, 1.5), y + dice.uniform(-1.5, 1.5))
            for name, (x, y) in near.items()
        },
        {},
    )
    pairs = [(depot, customer) for depot in town.depots for customer in town.customers]
    town.demand = {
        pair: dice.randint(10, 100) for pair in dice.sample(pairs, math.ceil(0.75 * len(pairs)))
    }
    for station in town.stations.values():
        station["fixed_cost"] = dice.uniform(2, 40)
    for hub in town.hubs.values():
        hub.update(fixed_cost=dice.uniform(0, 12), transfer_cost=dice.uniform(0, 0.15))
    for link in town.links:
        link["km"] *= dice.uniform(1, 1.5)
    town.settings |= {
        "costs.detour": dice.choice([1, 1.3]),
        "terminals.fixed_cost": dice.choice([0, 3]),
    }
    town.settings["stations.reach_km"] = dice.choice([3, 5])
    TWISTS[twist](town, dice)
    return town


def _capacities(table, *columns, most):
    """Some rows get room for no parcels, and most for up to a share of all."""

    def twist(town, dice):
        rows = getattr(town, table)
        total = sum(town.demand.values())
        for row in rows.values() if isinstance(rows, dict) else rows:
            room = 0.0 if dice.random() < 0.15 else round(total * most * dice.uniform(0.3, 1))
            row.update(dict.fromkeys(columns, float(room)))
        for station in town.stations.values():
            station["fixed_cost"] /= 3
        for hub in town.hubs.values():
            hub["fixed_cost"] /= 3

    return twist


def _statuses(town, dice):
    for name, station in town.stations.items():
        station["status"] = dice.choice(["open", "closed", "candidate", "candidate"])
        if name in town.hubs:
            town.hubs[name]["status"] = dice.choice(
                ["closed", "candidate"] + ["open"] * (station["status"] != "open")
            )


def _few_transfers(count):
    return lambda town, _: town.settings.update({"hubs.max_transfers": count})


def _small_terminals(town, dice):
    town.settings |= {
        "terminals.capacity": dice.randint(70, 160),
        "terminals.radius_km": dice.uniform(1, 6),
    }


def _single_pair(town, dice):
    town.demand = dict([dice.choice(list(town.demand.items()))])


def _zero_prices(town, dice):
    for key in dice.sample(
        ["costs.rail_per_parcel_km", "costs.road_per_parcel_km"], dice.randint(1, 2)
    ):
        town.settings[key] = 0
    for site in [*town.stations.values(), *town.hubs.values()]:
        site["fixed_cost"] *= dice.random() < 0.4
    for hub in town.hubs.values():
        hub["transfer_cost"] = 0.0


def _many_limits(town, dice):
    for name in dice.sample(
        [name for name in TWISTS if "capacit" in name or name == "statuses"], 3
    ):
        TWISTS[name](town, dice)


TWISTS = {
    "plain": lambda *_: None,
    "statuses": _statuses,
    "link capacities": _capacities("links", "capacity", most=0.45),
    "hub capacities": _capacities("hubs", "capacity", most=0.4),
    "line capacities": _capacities("lines", "capacity", most=1.1),
    "intake capacities": _capacities("lines", "intake", most=0.7),
    "station capacities": _capacities("stations", "capacity", "direct_capacity", most=0.6),
    "terminal capacity": _small_terminals,
    "no transfers": _few_transfers(0),
    "one transfer": _few_transfers(1),
    "single pair": _single_pair,
    "zero prices": _zero_prices,
    "many limits": _many_limits,
}


def with_every_cost(town, seed=1):
    """The town with random vehicles, handling, capital and access."""
    dice = random.Random(seed)
    for leg, load in (("direct", 300), ("feeder", 200), ("last_mile", 100)):
        town.settings |= {
            f"{leg}.parcels_per_vehicle": load,
            f"{leg}.empty_return": dice.random(),
            f"{leg}.cost_per_km": load * dice.uniform(0.05, 0.15),
            f"{leg}.external_cost_per_km": load * dice.uniform(0, 0.1),
        }
    town.settings |= {
        "terminals.handling_cost": dice.uniform(0, 0.1),
        "finance.discount_rate": dice.choice([0, 0.08]),
        "finance.life_years": 20,
        "finance.days_per_year": 300,
    }
    for site in [*town.depots.values(), *town.stations.values(), *town.hubs.values()]:
        site["capital_cost"] = dice.uniform(0, 40_000)
    for site in [*town.depots.values(), *town.stations.values()]:
        site["handling_cost"] = dice.uniform(0, 0.4)
    for depot, access in zip(town.depots.values(), cycle(["road", "tunnel"])):
        depot.update(access=access, fixed_cost=dice.uniform(0, 20))
    return town
