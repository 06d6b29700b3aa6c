"""Small synthetic cases that are hard on a search, drawn from a seed.

python -m benches.inputs.awkward DIR [--seed N]

Each capacity is anything from less than one pair to unlimited, and each fixed cost anything from
nothing to a good share of what the metro could save. Parcels and money come in any unit.
"""

import argparse
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

_SIDE_KM = 20
_UNLIMITED = 1e12
_ROAD_PRICE = 0.4
# What the metro saves on a typical parcel, in km by road.
_SAVED_KM = 6


@dataclass(frozen=True)
class Awkward:
    folder: Path
    scenario: str
    max_terminals: int


class _Dice:
    """Draws capacities and costs in the units of one case."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.pair = 10.0 ** self.random.integers(0, 8)
        self.price = _ROAD_PRICE * 10.0 ** self.random.integers(-3, 4)

    def one_of(self, *values):
        return values[self.random.integers(len(values))]

    def capacity(self, *pairs: float) -> float:
        """About one of these numbers of mean pairs, or unlimited."""
        count = self.one_of(*pairs, None)
        return _UNLIMITED if count is None else self.about(count * self.pair)

    def cost(self, *pairs: float) -> float:
        """About what one of these numbers of mean pairs saves."""
        return self.about(self.one_of(*pairs) * self.pair * self.price * _SAVED_KM)

    def about(self, value: float) -> float:
        return float(f"{value * self.random.uniform(0.7, 1.4):.4g}")

    def column(self, count: int, chance: float, draw) -> list:
        """Blank, but for some rows."""
        return [draw() if self.random.random() < chance else None for _ in range(count)]


def write_awkward(folder: Path, seed: int) -> Awkward:
    dice = _Dice(seed)
    random = dice.random
    positions = random.uniform(0, _SIDE_KM, (random.integers(10, 15), 2))
    lines = _lines(positions, dice)
    depots = _depots(positions, lines, dice)
    homes = positions[random.integers(len(positions), size=random.integers(14, 21))]
    customers = _places("C", homes + random.normal(0, dice.one_of(0.5, 1.5), homes.shape))
    tables = {
        "stations": _stations(positions, dice),
        "links": _links(lines, dice),
        "hubs": _hubs(lines, dice),
        "depots": depots,
        "customers": customers.with_columns(congestion=random.uniform(1, 3, len(homes)).round(2)),
        "demand": _demand(depots, customers, dice),
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.toml").write_text(_settings(seed, dice), encoding="utf-8")
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv")
    scenario = "independent" if random.random() < 0.15 else "networked"
    return Awkward(folder, scenario, dice.one_of(1, 2, 4, 4, 8, 100))


def _settings(seed: int, dice: _Dice) -> str:
    return f"""format = 1
name = "awkward {seed}"

[costs]
road_per_parcel_km = {dice.price}
rail_per_parcel_km = {dice.about(dice.one_of(0.025, 0.1, 0.3) * dice.price)}
far_factor = {dice.one_of(1, 2)}
detour = {dice.one_of(1, 1.3, 3)}

[stations]
fixed_cost = {dice.cost(0, 0.2, 1, 3)}
capacity = {dice.capacity(2, 5, 12)}
direct_capacity = {dice.capacity(2, 5, 12)}
reach_km = {dice.one_of(1, 3, 50)}

[hubs]
fixed_cost = {dice.cost(0, 0.3, 1, 4)}
capacity = {dice.capacity(1.5, 5, 12)}
transfer_cost = {dice.about(dice.one_of(0, 0.3, 1) * dice.price)}
max_transfers = {dice.one_of(0, 1, 2, 2, 3)}

[lines]
capacity = {dice.capacity(10, 20)}
intake = {dice.capacity(4, 8, 15)}

[terminals]
fixed_cost = {dice.cost(0, 0, 0.1, 0.5)}
capacity = {dice.capacity(0.7, 1.5, 3, 8)}
radius_km = {dice.one_of(0, 2, 2, 5, 8)}

[screening]
min_road_km = {dice.one_of(0, 3)}
"""


def _lines(positions: np.ndarray, dice: _Dice) -> list[list[int]]:
    """Each line's stations, in order along some bearing. It crosses the line before it."""
    random = dice.random
    groups = np.array_split(random.permutation(len(positions)), random.integers(2, 5))
    lines: list[list[int]] = []
    for group in groups:
        shared = random.choice(lines[-1], dice.one_of(1, 1, 2)) if lines else group[:0]
        stops = np.union1d(np.union1d(group, shared), random.integers(len(positions), size=1))
        stops = stops[np.argsort(positions[stops] @ random.normal(size=2))].tolist()
        is_ring = len(stops) > 3 and random.random() < 0.25
        lines.append([*stops, stops[0]] if is_ring else stops)
    return lines


def _links(lines: list[list[int]], dice: _Dice) -> pl.DataFrame:
    links = [
        {"line": f"L{number}", "from": f"S{start}", "to": f"S{end}"}
        for number, stops in enumerate(lines)
        for start, end in pairwise(stops)
    ]
    capacity = dice.column(len(links), dice.one_of(0, 0.2), lambda: dice.capacity(1.5, 4, 8))
    return pl.DataFrame(links).with_columns(capacity=pl.Series(capacity, dtype=pl.Float64))


def _stations(positions: np.ndarray, dice: _Dice) -> pl.DataFrame:
    count = len(positions)
    return _places("S", positions).with_columns(
        status=pl.Series(dice.column(count, 0.1, lambda: "closed"), dtype=pl.String),
        fixed_cost=pl.Series(dice.column(count, 0.4, lambda: dice.cost(0, 1, 3)), dtype=pl.Float64),
        capacity=pl.Series(dice.column(count, 0.2, lambda: dice.capacity(1, 3)), dtype=pl.Float64),
    )


def _hubs(lines: list[list[int]], dice: _Dice) -> pl.DataFrame:
    stations, line_counts = np.unique(np.concatenate([*map(np.unique, lines)]), return_counts=True)
    ids = [f"S{station}" for station in stations[line_counts > 1]]
    capacity = dice.column(len(ids), 0.3, lambda: dice.capacity(2, 6))
    return pl.DataFrame({"station": ids, "capacity": pl.Series(capacity, dtype=pl.Float64)})


def _depots(positions: np.ndarray, lines: list[list[int]], dice: _Dice) -> pl.DataFrame:
    random = dice.random
    line = random.integers(len(lines), size=random.integers(2, 5))
    station = [dice.one_of(*lines[number]) for number in line]
    return _places("D", positions[station] + random.normal(0, 0.5, (len(line), 2))).with_columns(
        line=pl.Series(f"L{number}" for number in line),
        station=pl.Series(f"S{number}" for number in station),
        fixed_cost=pl.Series(dice.cost(0, 0, 0.5, 3) for _ in line),
    )


def _demand(depots: pl.DataFrame, customers: pl.DataFrame, dice: _Dice) -> pl.DataFrame:
    pairs = customers.select(customer="id").join(
        depots.select(depot="id"), how="cross", maintain_order="left_right"
    )
    parcels = (dice.pair * dice.random.uniform(0.05, 2, pairs.height)).round(3)
    is_kept = dice.random.random(pairs.height) < 0.9
    return pairs.select("depot", "customer").with_columns(parcels=parcels).filter(is_kept)


def _places(prefix: str, positions: np.ndarray) -> pl.DataFrame:
    x_km, y_km = positions.round(3).T
    ids = [f"{prefix}{number}" for number in range(len(positions))]
    return pl.DataFrame({"id": ids, "x_km": x_km, "y_km": y_km})


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.folder.exists():
        parser.error(f"{options.folder} exists. Name a new folder.")
    case = write_awkward(options.folder, options.seed)
    print(f"--service optimal --scenario {case.scenario} --max-terminals {case.max_terminals}")


if __name__ == "__main__":
    main()
