"""Plans that fit their trains."""

import polars as pl

import mulsrs
from tests.solver.reading import reasons
from tests.solver.towns import corridor


def test_a_link_carries_no_more_than_a_days_regular_trains():
    town = corridor(Bx=50, By=40, Bz=30)
    # Trains leave at 10:00, 10:30 and 11:00, with room for 96 parcels in all.
    town.settings |= {"trains.capacity": 32, "trains.every_min": 30, "trains.hours": "10:00-11:00"}
    plan = mulsrs.plan(town.case(), scenario="independent")
    assert reasons(plan) == {"Bx": None, "By": None, "Bz": "capacity"}
    assert plan.run.shed_by == ("room on the trains of link 1:a/b",)


def test_each_direction_has_its_own_trains():
    def served_with(stops):
        case = mulsrs.Case.from_frames(
            stations={"id": ["a", "b"], "x_km": [0, 20], "y_km": [0, 0]},
            links={"line": ["1"], "from": ["b"], "to": ["a"]},
            depots={"id": ["D"], "x_km": [-1], "y_km": [0], "station": ["a"]},
            customers={"id": ["X"], "x_km": [20], "y_km": [1]},
            demand={"depot": ["D"], "customer": ["X"], "parcels": [100]},
            trains=pl.DataFrame(
                {"train": "T", "line": "1", "station": stops, "time": ["10:00", "10:40"]}
            ),
            settings={"trains.capacity": 100},
        )
        return mulsrs.plan(case, scenario="independent").metrics.parcels_served

    assert served_with(["a", "b"]) == 100
    assert served_with(["b", "a"]) == 0
