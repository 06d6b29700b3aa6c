"""The km of our rounds, beside real ones and beside tours that PyVRP finds.

PyVRP gets synthetic zones: squares with evenly spread doors, a parcel at each, on straight roads.
"""

from itertools import product

import numpy as np
import polars as pl
import pytest

from tests.case.rounds import km_of_rounds, los_angeles_km

DOORS = 200
SIDES_KM = (1, 3)
STEMS_KM = (0, 3, 10)
LOADS = (20, 40, 100, 200)
ITERATIONS = 1000
EVEN_SPACING = 0.56  # k for short tours of even doors; the default fits real streets


def test_rounds_against_los_angeles(once, record, data):
    real = pl.read_csv(data / "real" / "parcels" / "los_angeles_routes.csv")
    ours, driven = once(los_angeles_km, real), real["km"].to_numpy()
    figures = {
        "mean error [%]": 100 * np.abs(ours / driven - 1).mean(),
        "error of the sum [%]": 100 * (ours.sum() / driven.sum() - 1),
    }
    record(f"{real.height:,} real rounds", "mulsrs", figures, {"mean error [%]": 12})


def pyvrp_km(stem_km, side_km, load, seed):
    pyvrp = pytest.importorskip("pyvrp")
    doors = np.random.default_rng(seed).uniform(-side_km / 2, side_km / 2, (DOORS, 2))
    points = np.vstack([(-stem_km, 0), doors])
    metres = (1000 * np.linalg.norm(points[:, None] - points, axis=2)).round().astype(np.int64)
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in points],
        clients=[pyvrp.Client(location=door, delivery=[1]) for door in range(1, DOORS + 1)],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType(DOORS // load + 2, capacity=[load])],
        distance_matrices=[metres],
        duration_matrices=[np.zeros_like(metres)],
    )
    result = pyvrp.solve(problem, pyvrp.stop.MaxIterations(ITERATIONS), seed=seed)
    assert result.is_feasible()
    return result.best.distance() / 1000


def our_km(stem_km, side_km, load, settings):
    depots = pl.DataFrame({"id": "D", "x_km": -stem_km, "y_km": 0})
    zone = {"depot": "D", "x_km": 0, "y_km": 0, "area_km2": side_km**2, "parcels": DOORS}
    settings = {"direct.parcels_per_vehicle": load, "delivery.parcels_per_door": 1, **settings}
    return km_of_rounds(depots, pl.DataFrame(zone), settings).item()


def test_rounds_against_pyvrp(once, record, size):
    zones = list(product(size.all_of(STEMS_KM), size.all_of(SIDES_KM), LOADS))
    found = np.array(once(lambda: [pyvrp_km(*zone, seed) for seed, zone in enumerate(zones)]))
    has_many_trips = np.array([DOORS / load >= 5 for *_, load in zones])
    spacings = {"default k": {}, f"k = {EVEN_SPACING}": {"delivery.spacing": EVEN_SPACING}}
    for name, settings in spacings.items():
        errors = 100 * np.abs([our_km(*zone, settings) for zone in zones] / found - 1)
        figures = {
            "mean error, five trips or more [%]": errors[has_many_trips].mean(),
            "mean error, fewer [%]": errors[~has_many_trips].mean(),
        }
        record(f"{len(zones)} zones toured by PyVRP", f"mulsrs, {name}", figures, {})
