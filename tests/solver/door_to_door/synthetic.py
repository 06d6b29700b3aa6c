"""Synthetic door-to-door cases, by seed, from a village to a city. Every price is an assumption.

`python -m tests.solver.door_to_door.synthetic SIZE SEED DIR` writes one.
"""

import json
import math
import random
import sys
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import polars as pl


class Size(NamedTuple):
    lines: int
    stops: int
    """On each line."""
    depots: int
    customers: int
    terminals: int
    trains: int
    """On each way along a line."""


SIZES = {
    "village": Size(lines=3, stops=3, depots=2, customers=5, terminals=3, trains=3),
    "town": Size(lines=3, stops=8, depots=2, customers=30, terminals=14, trains=8),
    "city": Size(lines=6, stops=14, depots=4, customers=300, terminals=72, trains=36),
}
# With the chance that a seed has each.
TWISTS = {
    "no timetable": 0.2,
    "ring": 0.25,
    "branch": 0.25,
    "skipped stops": 0.25,
    "two changes": 0.5,
    "cages": 0.4,
    "train costs": 0.4,
    "short stops": 0.3,
    "lifts": 0.3,
    "room": 0.25,
    "short windows": 0.25,
    "night": 0.25,
    "lockers": 0.4,
    "tunnels": 0.3,
    "tight sites": 0.3,
    "tight tracks": 0.3,
    "statuses": 0.3,
    "waves": 0.5,
    "no entries": 0.15,
    "other money": 0.3,
    "social": 0.25,
    "min parcels": 0.2,
}
_SAME_STATION_KM = 0.5
_RAIL_KM_PER_MIN = 0.55


class Synthetic(NamedTuple):
    folder: Path
    twists: frozenset[str]
    options: dict
    """For `mulsrs.plan`. Its `min_parcels` may be out of reach."""


def write_case(folder: Path, seed: int, size: str = "village", twists=None) -> Synthetic:
    """The seed chooses the twists too, unless they are given."""
    rng = random.Random(seed)
    drawn = [twist for twist, chance in TWISTS.items() if rng.random() < chance]
    twists = frozenset(drawn if twists is None else twists)
    assert twists <= TWISTS.keys()
    place = _Place(rng, SIZES[size], twists)

    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in place.tables().items():
        if rows:
            pl.DataFrame(rows, infer_schema_length=None).write_csv(folder / f"{name}.csv")
    lines = ["format = 2", f'name = "Synthetic {size} {seed}"', 'scenario = "door-to-door"']
    for section, values in place.settings().items():
        lines.append(f"[{section}]")
        lines += [f"{key} = {json.dumps(value)}" for key, value in values.items() if value != ()]
    (folder / "case.toml").write_text("\n".join(lines) + "\n")

    options = {"objective": "social" if "social" in twists else "system"}
    if "min parcels" in twists:
        options["min_parcels"] = round(place.parcels * rng.uniform(0.02, 0.3))
    return Synthetic(folder, twists, options)


class _Place:
    def __init__(self, rng, size, twists):
        self.rng, self.size, self.twists = rng, size, twists
        self.money = rng.choice([1e-3, 160, 25_000]) if "other money" in twists else 1
        self.stations = {}
        self.ways = []
        """Each has a line, and the stations that its trains pass."""
        for number in range(size.lines):
            self._lay_line(f"L{number}", is_ring="ring" in twists and number == 1)
        if "branch" in twists:
            line, stops = rng.choice(self.ways)
            spur = self._new_station(self._near(self.stations[stops[1]], 2))
            self.ways.append((line, [*stops[:2], spur]))

        ends = [stops[0] for _, stops in self.ways]
        self.depots = {f"D{n}": self._near(self.stations[ends[n]], 2) for n in range(size.depots)}
        served = list(self.stations)[1:]
        self.served = rng.sample(served, min(size.terminals, len(served)))
        self.customers = {
            f"C{n}": self._near(self.stations[rng.choice(self.served)], rng.uniform(0.1, 1.3))
            for n in range(size.customers)
        }
        self.demand = [
            {"depot": depot, "customer": customer, "parcels": rng.randint(15, 260)}
            for depot in self.depots
            for customer in self.customers
            if customer == "C0" or rng.random() < 0.9
        ]
        self.parcels = sum(pair["parcels"] for pair in self.demand)

    def _near(self, point, km, angle=None):
        angle = self.rng.uniform(0, math.tau) if angle is None else angle
        return round(point[0] + km * math.cos(angle), 3), round(point[1] + km * math.sin(angle), 3)

    def _new_station(self, point):
        name = f"S{len(self.stations)}"
        self.stations[name] = point
        return name

    def _lay_line(self, line, is_ring):
        """It crosses the line before it, and shares any station that it comes close to."""
        rng, count = self.rng, self.size.stops
        crossing = self.stations[rng.choice(self.ways[-1][1][1:])] if self.ways else (0, 0)
        angle, step_km = rng.uniform(0, math.tau), rng.uniform(12, 20) / count
        if is_ring:
            radius = step_km * count / math.tau
            centre = self._near(crossing, -radius, angle)
            points = [
                self._near(centre, radius, angle + math.tau * n / count) for n in range(count)
            ]
        else:
            middle = rng.randrange(count // 3, count - count // 3)
            points = [self._near(crossing, step_km * (n - middle), angle) for n in range(count)]
        stops = []
        for point in points:
            close = (
                s for s, at in self.stations.items() if math.dist(at, point) < _SAME_STATION_KM
            )
            stops.append(
                next((s for s in close if s not in stops), None) or self._new_station(point)
            )
        self.ways.append((line, stops + stops[:1] * is_ring))

    def _if(self, twist, value, otherwise=None):
        return value if twist in self.twists else otherwise

    def _sometimes(self, twist, value):
        """A cell that is empty in about half the rows, and in all without the twist."""
        return self._if(twist, value) if self.rng.random() < 0.5 else None

    def _price(self, least, most):
        return float(f"{self.rng.uniform(least, most) * self.money:.3g}")

    def _share(self, least, most):
        return math.ceil(self.parcels * self.rng.uniform(least, most))

    def _status(self):
        return self._sometimes("statuses", self.rng.choice(["open", "closed", "candidate"]))

    def tables(self):
        rng = self.rng
        lines_at = {s: sorted({ln for ln, stops in self.ways if s in stops}) for s in self.stations}
        links = {
            (line, *sorted(link)): None for line, stops in self.ways for link in pairwise(stops)
        }
        of_a_site = 3 / self.size.terminals
        return {
            "stations": [
                {
                    **_row(name, point),
                    "fixed_cost": self._price(3, 40),
                    "capacity": self._sometimes("tight sites", self._share(0.02, 0.3 * of_a_site)),
                    "status": self._status(),
                }
                for name, point in self.stations.items()
            ],
            "links": [
                {
                    "line": line,
                    "from": start,
                    "to": end,
                    "capacity": self._sometimes("tight tracks", self._share(0.05, 0.4)),
                }
                for line, start, end in links
            ],
            "lines": [
                {
                    "id": line,
                    "intake": self._sometimes("tight tracks", self._share(0.05, 0.4)),
                    "capacity": self._sometimes("tight tracks", self._share(0.1, 0.5)),
                }
                for line in dict(self.ways)
            ],
            "hubs": [
                {
                    "station": station,
                    "capacity": self._sometimes("tight sites", self._share(0.03, 0.3)),
                    "status": self._status(),
                }
                for station, lines in lines_at.items()
                if len(lines) > 1
            ],
            "depots": [_row(name, point) for name, point in self.depots.items()],
            "entries": self._if("no entries", [], self._entries(lines_at)),
            "customers": [
                {
                    **_row(name, point),
                    "congestion": round(rng.uniform(1, 1.9), 2),
                    "area_km2": round(rng.uniform(0.1, 0.9), 2),
                }
                for name, point in self.customers.items()
            ],
            "demand": [
                {**pair, "window_h": self._sometimes("short windows", rng.choice([2, 3, 4.5]))}
                for pair in self.demand
            ],
            "terminals": self._terminals(),
            "trains": self._if("no timetable", [], self._trains()),
        }

    def _entries(self, lines_at):
        return [
            {
                "depot": depot,
                "station": station,
                "line": line,
                "access": self._sometimes("tunnels", "tunnel"),
                "fixed_cost": self._price(5, 70),
            }
            for depot, point in self.depots.items()
            for station in sorted(self.stations, key=lambda s: math.dist(self.stations[s], point))[
                :2
            ]
            for line in lines_at[station]
        ]

    def _terminals(self):
        rng = self.rng
        rows = []
        for number, station in enumerate(self.served):
            at_customer = {"customer": rng.choice(list(self.customers))}
            where = {"station": station} if rng.random() < 0.65 else at_customer
            capacity = self._sometimes("tight sites", rng.randint(60, 400))
            rows.append({"id": f"T{number}", **where, "kind": "rounds", "capacity": capacity})
            if "lockers" in self.twists and rng.random() < 0.7:
                rows.append({"id": f"K{number}", "station": station, "kind": "lockers"})
        return [{**row, "by_truck": rng.random() < 0.5, "status": self._status()} for row in rows]

    def _trains(self):
        rng = self.rng
        first_min, last_min = self._if("night", (120, 1500), (480, 900))
        span_min = (last_min - first_min) / self.size.trains
        rows = []
        ways = [(line, way) for line, stops in self.ways for way in (stops, stops[::-1])]
        for way, (line, stops) in enumerate(ways):
            for number in range(self.size.trains):
                minute = round(first_min + (number + rng.random()) * span_min)
                for place, (before, station) in enumerate(pairwise([stops[0], *stops])):
                    km = math.dist(self.stations[before], self.stations[station])
                    minute += math.ceil(km / _RAIL_KM_PER_MIN)
                    may_skip = "skipped stops" in self.twists and 0 < place < len(stops) - 1
                    rows.append(
                        {
                            "train": f"{line}-{way}-{number}",
                            "line": line,
                            "station": station,
                            "time": f"{minute // 60:02}:{minute % 60:02}",
                            "calls": not (may_skip and rng.random() < 0.4),
                            "room": self._sometimes("room", rng.choice([0, 45, 90, 160])),
                        }
                    )
        return rows

    def _vehicle(self, load, per_km, per_hour, kmh, loading_min, **of_a_round):
        return {
            "parcels_per_vehicle": round(load * self.rng.uniform(0.7, 1.3)),
            "cost_per_km": self._price(0.7 * per_km, 1.3 * per_km),
            "cost_per_hour": self._price(0.85 * per_hour, 1.15 * per_hour),
            "external_cost_per_km": self._price(0.5 * per_km, 2 * per_km),
            "kmh": kmh,
            "loading_min": loading_min,
            **of_a_round,
        }

    def settings(self):
        """An empty tuple leaves a setting at its default."""
        rng, price = self.rng, self._price
        ready = self._if("night", ["17:00", "21:30", "23:50"], ["07:30", "09:45", "11:00"])
        timetable = {
            "capacity": rng.choice([150, 300, 600]),
            "parcels_per_stop": self._if("short stops", rng.choice([60, 75, 130]), ()),
            "cage_parcels": self._if("cages", rng.choice([25, 40, 60]), ()),
            "fixed_cost": self._if("train costs", price(3, 35), ()),
        }
        return {
            "direct": self._vehicle(110, 0.6, 28, 25, 30, door_min=1.4, parcel_min=0.8),
            "truck": self._vehicle(450, 0.9, 55, 25, 12),
            "feeder": self._vehicle(120, 0.2, 18, 15, 4),
            "last_mile": self._vehicle(45, 0.03, 17, 20, 5, door_min=0.9, parcel_min=0.7),
            "costs": {"detour": 1.3, "rail_per_parcel_km": price(0.001, 0.006)},
            "depots": {
                "access": "road",
                "fixed_cost": price(5, 40),
                "handling_cost": price(0, 0.05),
                "entry_km": self._if("no entries", rng.choice([0.1, 3, 5]), ()),
            },
            "stations": {
                "handling_cost": price(0, 0.05),
                "reach_km": rng.choice([1.2, 2, 4]),
                "parcels_per_hour": self._if("lifts", rng.choice([70, 130, 260]), ()),
            },
            "hubs": {
                "fixed_cost": price(2, 30),
                "transfer_cost": price(0.01, 0.06),
                "max_transfers": self._if("two changes", 2, rng.choice([0, 1, 1])),
            },
            "terminals": {
                "fixed_cost": price(10, 70),
                "handling_cost": price(0, 0.06),
                "radius_km": rng.choice([1.6, 2.2, 3]),
            },
            "lockers": {
                "fixed_cost": price(4, 20),
                "handling_cost": price(0.1, 0.3),
                "capacity": rng.choice([30, 70, 150]),
                "radius_km": 1.2,
            },
            "delivery": {"window_h": self._if("night", 24, self._if("short windows", 5, 12))},
            "trains": {
                "ready": ",".join(ready[: self._if("waves", rng.choice([2, 3]), 1)]),
                **self._if("no timetable", {}, timetable),
            },
        }


def _row(name, point):
    return {"id": name, "x_km": point[0], "y_km": point[1]}


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(write_case(Path(sys.argv[3]), int(sys.argv[2]), sys.argv[1]))
