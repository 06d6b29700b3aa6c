from pathlib import Path

import pytest

import mulsrs
from mulsrs.studies.runs import case_digest
from tests.plans.by_hand import town_with

FIRST_FORMAT = Path(__file__).parents[2] / "case" / "format1"


@pytest.mark.parametrize(
    ("source", "digest"),
    [
        (FIRST_FORMAT / "folder", "526c5296813c3f70fb6b"),
        (FIRST_FORMAT / "workbook.xlsx", "526c5296813c3f70fb6b"),
    ],
)
def test_a_case_has_the_digest_that_the_first_release_gave_it(source, digest):
    assert case_digest(mulsrs.load(source)) == digest


@pytest.mark.parametrize(
    ("column", "default", "other"),
    [("access", "tunnel", "road"), ("fixed_cost", 0, 1), ("handling_cost", 0, 1)],
)
def test_a_later_column_counts_only_beyond_its_default(town, tmp_path, column, default, other):
    def digest_with(cell):
        depots = f"id,x_km,y_km,line,station,{column}\nD,-2,0,A,a0,{cell}\n"
        return case_digest(mulsrs.load(town_with(tmp_path / str(cell), depots=depots)))

    assert digest_with(default) == case_digest(town) != digest_with(other)


def test_a_later_setting_counts(town):
    assert case_digest(town.with_overrides({"feeder.cost_per_km": 9})) != case_digest(town)


def test_a_timetable_counts_only_where_its_trains_limit_the_links(town, tmp_path):
    trains = "train,line,station,time\nT,A,a0,08:00\nT,A,h,08:20\n"
    timetabled = mulsrs.load(town_with(tmp_path, trains=trains))
    assert case_digest(timetabled) == case_digest(town)
    limit = {"trains.capacity": 50}
    assert case_digest(timetabled.with_overrides(limit)) != case_digest(town.with_overrides(limit))

    sweep = {"vary": {"trains.capacity": [50]}, "out": tmp_path / "out"}
    mulsrs.sweep(town, **sweep)
    with pytest.raises(mulsrs.InputError, match="differs in its trains"):
        mulsrs.sweep(timetabled, **sweep)
