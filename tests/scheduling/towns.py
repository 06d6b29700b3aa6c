"""Random towns with a plain line, a line with a branch and a ring, written as case folders."""

import math
import random
from itertools import pairwise

import polars as pl

from mulsrs.tables import clock_text

_RING = [f"r{number}" for number in range(5)]
STATIONS = {
    **{f"p{number}": (3.0 * number - 6, 0.0) for number in range(4)},
    "t0": (0.0, -7.0),
    "t1": (0.0, -3.5),
    "b0": (-3.0, 5.0),
    "b1": (2.0, 6.0),
    **{
        name: (8 - 3 * math.cos(math.tau * number / 5), 3 * math.sin(math.tau * number / 5))
        for number, name in enumerate(_RING)
    },
}
WAYS = {
    "plain": [["p0", "p1", "p2", "p3", "r0"]],
    "branch": [["t0", "t1", "p2", "b0"], ["t0", "t1", "p2", "b1"], ["b0", "p2", "b1"]],
    "ring": [[*_RING, *_RING[:3]]],
}
_ENTRIES = [("plain", "p0"), ("branch", "t0"), ("branch", "b0"), ("ring", "r2"), ("plain", "p2")]


def write_town(folder, seed, *, with_trains):
    """The case sets no trains.capacity, so its plans may be too much for their trains."""
    draw = random.Random(seed)
    links = {
        (line, *sorted(link)) for line, ways in WAYS.items() for w in ways for link in pairwise(w)
    }
    depots = [
        (f"D{number}", *_near(draw, station), line, station, draw.choice(["tunnel", "road"]))
        for number, (line, station) in enumerate(draw.sample(_ENTRIES, 3))
    ]
    customers = [
        (f"K{number}", *_near(draw, station), round(draw.uniform(1, 2), 2))
        for number, station in enumerate(draw.sample(list(STATIONS), 7))
    ]
    demand = [
        (depot[0], customer[0], draw.randint(20, 200), draw.choice([0.7, 1, 1.5, 3, 24, None]))
        for depot in depots
        for customer in customers
    ]
    tables = {
        "stations": ("id x_km y_km", [(name, *place) for name, place in STATIONS.items()]),
        "links": ("line from to capacity", [(*link, _limit(draw)) for link in sorted(links)]),
        "depots": ("id x_km y_km line station access", depots),
        "customers": ("id x_km y_km congestion", customers),
        "demand": ("depot customer parcels window_h", demand),
    }
    if with_trains:
        tables["trains"] = ("train line station time calls", list(_train_rows(draw)))
    folder.mkdir(parents=True, exist_ok=True)
    for name, (columns, rows) in tables.items():
        table = pl.DataFrame(rows, columns.split(), orient="row", infer_schema_length=None)
        table.write_csv(folder / f"{name}.csv")
    (folder / "case.toml").write_text(_settings(draw), "utf-8")
    return folder


def _near(draw, station):
    return [round(axis + draw.uniform(-1, 1), 3) for axis in STATIONS[station]]


def _limit(draw):
    """Full links make a depot's parcels for one station take several routes."""
    return draw.choice([None, None, 300])


def _train_rows(draw):
    for line, ways in WAYS.items():
        both_ways = [stations for way in ways for stations in (way, way[::-1])]
        for number, stations in enumerate(both_ways * (6 // len(ways) - 1)):
            seconds = draw.choice([8, 8.5, 9, 12, 13, 23.8]) * 3600 + draw.randint(0, 1800)
            for at, station in enumerate(stations):
                calls = at in (0, len(stations) - 1) or draw.random() < 0.9
                yield f"{line}{number}", line, station, clock_text(seconds), calls
                seconds += draw.randint(120, 500)


def _settings(draw):
    hours = draw.choice(["08:00-13:00", "08:10-10:20,12:05-15:00", "21:00-09:00", "00:00-24:00"])
    ready = draw.choice(["08:00,12:00", "07:45:30", "08:00,08:00,23:30"])
    return f"""
        stations.fixed_cost = 5
        hubs.fixed_cost = 5
        hubs.transfer_cost = 0.02
        terminals.capacity = 400
        trains.parcels_per_stop = {draw.choice([40, 90, 1000])}
        trains.every_min = {draw.choice([97.5, 130, 200])}
        trains.hours = "{hours}"
        trains.ready = "{ready}"
        trains.transfer_min = {draw.choice([0, 4.5, 10])}
    """
