from pathlib import Path

import pytest
from polars.testing import assert_frame_equal

import mulsrs
from mulsrs.case import SCHEMAS, SETTINGS
from mulsrs.studies.case_files import write_case

EVERY_TABLE = Path(__file__).parents[1] / "case" / "format1" / "folder"
OVERRIDES = {
    "stations.fixed_cost": "x3",
    "hubs.capacity": 1.234,
    "hubs.fixed_cost": "x0",
    "depots.access": "road",
    "feeder.cost_per_km": 7,
    "demand.factor": 1.001,
}


@pytest.mark.parametrize("source", [EVERY_TABLE, "nanjing", "pilot"])
def test_a_written_case_with_its_overrides_is_the_same_case(tmp_path, source):
    case = mulsrs.load(source).with_overrides(OVERRIDES)
    write_case(case, tmp_path)
    again = mulsrs.load(tmp_path).with_overrides(case.overrides)
    for name in SCHEMAS:
        if (table := getattr(case, name)) is not None:
            assert_frame_equal(getattr(again, name), table, rel_tol=1e-12)
    for setting in SETTINGS.values():
        assert setting.get(again.settings) == pytest.approx(setting.get(case.settings))
    assert (again.name, again.currency) == (case.name, case.currency)
