"""Further synthetic cities, drawn from a seed. Sizes and ranges follow the shipped cities'.

python -m benches.inputs.synthetic city DIR [--seed N]       one of city-s's size
python -m benches.inputs.synthetic crowded DIR [--seed N]    city-l with 40,000 customers
"""

import argparse
import shutil
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from benches.inputs.cities import Cities

CROWDED_CUSTOMERS = 40_000

_CUSTOMERS = 300
_PARCELS = 4_400_000
_RADIAL_LINES = 4
_RADIAL_STOPS = 16
_RING_STOPS = 23
_STOP_SPACING_KM = 1.38
_MOST_OFF_CENTRE_KM = 3.0
_SAME_STATION_KM = 0.9
_DEPOT_BEYOND_THE_END_KM = 0.8
_CUSTOMER_SPREAD_KM = 1.1
_CROWD_SPREAD_KM = 0.4
_SETTINGS = 'format = 1\nname = "{name}"\n\n[lines]\nintake = 700000\n'


def write_city(folder: Path, seed: int) -> Path:
    """Four lines through the centre, each with a depot at one end, and a ring."""
    random = np.random.default_rng(seed)
    tracks = [_radial_track(line, random) for line in range(_RADIAL_LINES)]
    positions, lines = _shared_stations([*tracks, _ring_track(random)])

    stations = _places("S", positions).with_columns(
        fixed_cost=100 * random.integers(100, 500, len(positions))
    )
    links = [
        {"line": f"L{number}", "from": f"S{start}", "to": f"S{end}"}
        for number, stops in enumerate(lines, 1)
        for start, end in pairwise(stops)
    ]
    interchanges = [
        f"S{station}"
        for station in range(len(positions))
        if sum(station in stops for stops in lines) > 1
    ]
    transfer_costs = random.uniform(0.2, 0.5, len(interchanges)).round(2)
    depots = _places("D", np.array([_beyond_the_end(track) for track in tracks])).with_columns(
        line=pl.Series(f"L{number}" for number in range(1, _RADIAL_LINES + 1)),
        station=pl.Series(f"S{stops[0]}" for stops in lines[:_RADIAL_LINES]),
    )
    customers = _customers_around(positions, _CUSTOMERS, _CUSTOMER_SPREAD_KM, random)
    tables = {
        "stations": stations,
        "links": pl.DataFrame(links),
        "hubs": pl.DataFrame({"station": interchanges, "transfer_cost": transfer_costs}),
        "depots": depots,
        "customers": customers,
        "demand": _demand(depots, customers, _PARCELS, random),
    }
    folder.mkdir(parents=True)
    (folder / "case.toml").write_text(_SETTINGS.format(name=f"city {seed}"), encoding="utf-8")
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv")
    return folder


def write_crowded(city: Path, folder: Path, count: int, seed: int) -> Path:
    """A city's network and total demand, with `count` customers scattered around its own."""
    random = np.random.default_rng(seed)
    centres = pl.read_csv(city / "customers.csv").select("x_km", "y_km").to_numpy()
    parcels = pl.read_csv(city / "demand.csv")["parcels"].sum()
    customers = _customers_around(centres, count, _CROWD_SPREAD_KM, random)
    demand = _demand(pl.read_csv(city / "depots.csv"), customers, parcels, random)
    shutil.copytree(city, folder)
    customers.write_csv(folder / "customers.csv")
    demand.write_csv(folder / "demand.csv")
    return folder


def _radial_track(line: int, random: np.random.Generator) -> np.ndarray:
    bearing = np.pi * (line + random.uniform(-0.25, 0.25)) / _RADIAL_LINES
    along = random.choice([-1, 1]) * np.array([np.cos(bearing), np.sin(bearing)])
    across = np.array([-along[1], along[0]])
    offset_km = random.uniform(-_MOST_OFF_CENTRE_KM, _MOST_OFF_CENTRE_KM)
    km = _STOP_SPACING_KM * (np.arange(_RADIAL_STOPS) - _RADIAL_STOPS / 2 + random.uniform())
    return np.outer(km, along) + offset_km * across


def _ring_track(random: np.random.Generator) -> np.ndarray:
    """Its last stop is its first."""
    radius_km = _RING_STOPS * _STOP_SPACING_KM / (2 * np.pi)
    bearings = random.uniform(0, 2 * np.pi) + np.linspace(0, 2 * np.pi, _RING_STOPS + 1)
    return radius_km * np.column_stack([np.cos(bearings), np.sin(bearings)])


def _shared_stations(tracks: list[np.ndarray]) -> tuple[np.ndarray, list[list[int]]]:
    """The stations' positions, and each line's stations. Stops close together are one station."""
    positions = np.empty((0, 2))
    lines = []
    for track in tracks:
        stops = []
        for stop in track:
            km = np.linalg.norm(positions - stop, axis=1)
            if km.min(initial=np.inf) < _SAME_STATION_KM:
                station = int(km.argmin())
            else:
                station = len(positions)
                positions = np.vstack([positions, stop])
            if station not in stops[-2:]:
                stops.append(station)
        lines.append(stops)
    return positions, lines


def _beyond_the_end(track: np.ndarray) -> np.ndarray:
    outward = (track[0] - track[1]) / _STOP_SPACING_KM
    return track[0] + _DEPOT_BEYOND_THE_END_KM * outward


def _places(prefix: str, positions: np.ndarray) -> pl.DataFrame:
    x_km, y_km = positions.round(3).T
    ids = [f"{prefix}{number}" for number in range(len(positions))]
    return pl.DataFrame({"id": ids, "x_km": x_km, "y_km": y_km})


def _customers_around(
    centres: np.ndarray, count: int, spread_km: float, random: np.random.Generator
) -> pl.DataFrame:
    positions = np.resize(centres, (count, 2)) + random.normal(0, spread_km, (count, 2))
    congestion = random.normal(1.7, 0.2, count).clip(1).round(2)
    return _places("C", positions).with_columns(congestion=congestion)


def _demand(
    depots: pl.DataFrame, customers: pl.DataFrame, parcels: float, random: np.random.Generator
) -> pl.DataFrame:
    """Every pair, with a lognormal size for each customer and some noise for each pair."""
    pairs = customers.select(customer="id").join(
        depots.select(depot="id"), how="cross", maintain_order="left_right"
    )
    customer_sizes = random.lognormal(0, 0.55, customers.height)
    sizes = np.repeat(customer_sizes, depots.height) * random.lognormal(0, 0.4, pairs.height)
    return pairs.select("depot", "customer").with_columns(
        parcels=np.maximum(1, (parcels * sizes / sizes.sum()).round()).astype(int),
        profit=random.uniform(1, 3, pairs.height).round(1),
        window_h=random.choice([4, 8, 12, 24, 48], pairs.height),
    )


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("kind", choices=["city", "crowded"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.folder.exists():
        parser.error(f"{options.folder} exists. Name a new folder.")
    if options.kind == "city":
        write_city(options.folder, options.seed)
        return
    with tempfile.TemporaryDirectory() as scratch:
        city_l = Path(Cities.unpack(Path(scratch)).case("city-l"))
        write_crowded(city_l, options.folder, CROWDED_CUSTOMERS, options.seed)


if __name__ == "__main__":
    main()
