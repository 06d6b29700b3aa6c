"""Loading a case takes time and memory that grow no faster than its files.

Synthetic cities have 14 depots and 4,000 or 40,000 customers: 56,000 pairs, as city-l has, and ten
times that. The peer is polars, reading the same files as text with no checks.
"""

import subprocess
import sys
import timeit

import numpy as np
import polars as pl
import pytest

import mulsrs

DEPOTS = 14
STATIONS = 400
STATIONS_A_LINE = 25
CUSTOMERS = 4_000

# Run in a process of its own, since memory that was freed is not handed back.
PEAK_MEMORY = """
import sys, threading, time, psutil, mulsrs
mulsrs.load("nanjing")
process = psutil.Process()
before = peak = process.memory_info().rss
loading = threading.Thread(target=mulsrs.load, args=[sys.argv[1]])
loading.start()
while loading.is_alive():
    peak = max(peak, process.memory_info().rss)
    time.sleep(0.001)
print(peak - before)
"""


def write_city(folder, customers, **dialect):
    random = np.random.default_rng(1)

    def places(prefix, count):
        x, y = random.uniform(-25, 25, (2, count)).round(3)
        return pl.DataFrame(
            {"id": [f"{prefix}{number}" for number in range(count)], "x_km": x, "y_km": y}
        )

    tables = {
        "stations": places("S", STATIONS),
        "depots": places("D", DEPOTS),
        "customers": places("C", customers),
    }
    stops = tables["stations"]["id"]
    tables["links"] = pl.DataFrame({"from": stops[:-1], "to": stops[1:]}).with_columns(
        line=pl.int_range(pl.len()) // STATIONS_A_LINE
    )
    pairs = (
        tables["depots"]
        .select(depot="id")
        .join(tables["customers"].select(customer="id"), how="cross")
    )
    tables["demand"] = pairs.with_columns(
        parcels=random.integers(1, 900, pairs.height),
        profit=random.uniform(1, 3, pairs.height).round(1),
        window_h=random.choice([4, 8, 24, 48], pairs.height),
    )
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv", **dialect)
    return folder


def measure(folder, separator):
    def peer():
        return [
            pl.read_csv(path, infer_schema=False, separator=separator) for path in folder.iterdir()
        ]

    peak_bytes = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, folder]))
    return {
        "input_mb": sum(path.stat().st_size for path in folder.iterdir()) / 1e6,
        "seconds": min(timeit.repeat(lambda: mulsrs.load(folder), number=1, repeat=3)),
        "peer_seconds": min(timeit.repeat(peer, number=1, repeat=3)),
        "memory_mb": peak_bytes / 1e6,
    }


@pytest.mark.parametrize(
    "dialect",
    [{"separator": ","}, {"separator": ";", "decimal_comma": True, "quote_style": "non_numeric"}],
    ids=["plain", "quoted-with-decimal-commas"],
)
def test_loading_ten_times_the_pairs(benchmark, record, tmp_path_factory, dialect):
    cities = [
        write_city(tmp_path_factory.mktemp("city"), scale * CUSTOMERS, **dialect)
        for scale in (1, 10)
    ]
    small, large = (measure(city, dialect["separator"]) for city in cities)
    case = benchmark.pedantic(mulsrs.load, [cities[1]], rounds=1)
    assert case.demand.height == 10 * CUSTOMERS * DEPOTS
    growth = {key: large[key] / small[key] for key in large}
    figures = {
        "input [×]": growth["input_mb"],
        "time [×]": growth["seconds"],
        "memory [×]": growth["memory_mb"],
        "time [s]": large["seconds"],
        "time over polars reading text [×]": large["seconds"] / large["peer_seconds"],
    }
    targets = dict.fromkeys(["time [×]", "memory [×]"], growth["input_mb"])
    work = f"loading ten times the pairs, separator {dialect['separator']}"
    record(work, "mulsrs", figures, targets)
