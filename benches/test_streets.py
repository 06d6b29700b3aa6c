"""`mulsrs roads` on 300,000 junctions with city-l's places, against SciPy's Dijkstra.

Our time is the whole command's, with starting Python, reading the map and writing the case. SciPy's
is its searches alone, on a graph that is ready, and our result tells it how far each must reach.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.sparse.csgraph import dijkstra

from benches.inputs.street_grid import write_street_grid
from benches.sizing import THREADS, timed

SIDE = 548
SMOKE_SIDE = 60
SPARE_KM = 1.5
"""One way may be longer than the mean of both."""

# A process in between, so that the peak is the command's alone and not inherited from pytest.
RUN_AND_MEASURE = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run([sys.executable, "-m", "mulsrs", *sys.argv[1:]], check=True, capture_output=True)
seconds = time.perf_counter() - started
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([seconds, usage.ru_utime + usage.ru_stime, peak_bytes]))
"""


def run_roads(grid):
    """Its seconds by the clock and of CPU, and its peak of memory in bytes."""
    arguments = ["roads", grid.case, "--osm", grid.osm, "--threads", str(THREADS)]
    command = [sys.executable, "-c", RUN_AND_MEASURE, *arguments]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def scipy_km(grid, roads):
    """The mean of both ways for each row, with a search each way from each first place."""
    backward = grid.graph.T.tocsr()
    km = np.empty(roads.height)
    numbered = roads.with_row_index().with_columns(pl.col("to").replace_strict(grid.junction_of))
    for (start,), rows in numbered.group_by("from"):
        search = {"indices": grid.junction_of[start], "limit": rows["km"].max() + SPARE_KM}
        ends = rows["to"].to_numpy()
        there_km = dijkstra(grid.graph, **search)[ends]
        back_km = dijkstra(backward, **search)[ends]
        km[rows["index"].to_numpy()] = (there_km + back_km) / 2
    return km


def test_roads_on_a_street_grid(once, record, cities, size, tmp_path):
    side = size.pick(SIDE, SMOKE_SIDE)
    grid = write_street_grid(Path(cities.case(size.pick("city-l", "city-s"))), tmp_path, side)
    seconds, cpu_seconds, peak_bytes = once(run_roads, grid)
    roads = pl.read_csv(grid.case / "roads.csv")
    expected_km, scipy_seconds = timed(scipy_km, grid, roads)
    assert np.abs(roads["km"].to_numpy() - expected_km).max() < 0.005

    figures = {
        "time [s]": seconds,
        "CPU time [s]": cpu_seconds,
        "SciPy's searches [s]": scipy_seconds,
        "time over SciPy's [×]": seconds / scipy_seconds,
        "memory [GB]": peak_bytes / 1e9,
        "pairs [million]": roads.height / 1e6,
    }
    targets = {"time over SciPy's [×]": 1 / 3, "memory [GB]": 2}
    record(f"roads on a grid of {side**2:,} junctions", "mulsrs", figures, targets)
