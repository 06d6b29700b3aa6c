"""A limit is named only where easing it gains. A hamlet's parcel saves 0.659 on the metro."""

import pytest

import mulsrs

NO_TRUCKS = {"terminals.by_truck": "false", "lockers.status": "closed", "terminals.fixed_cost": 0}
SAVED = 2.16 - 1.501


def limits(case, overrides):
    plan = mulsrs.plan(case, overrides={**NO_TRUCKS, **overrides})
    return {kind: gain for kind, _, gain in plan.run.limits}


@pytest.mark.parametrize(
    ("overrides", "kind", "gain"),
    [
        ({"trains.capacity": 70}, "room", 80 * SAVED),
        ({"hubs.capacity": 120}, "capacity", 80 * SAVED - 2 * 2),
        ({"stations.parcels_per_hour": 120}, "lift", 80 * SAVED),
        ({"hubs.fixed_cost": 108}, "price", 200 * (SAVED + 0.146 / 2) - (139 + 8) / 2),
        ({"delivery.window_h": 2.5}, "deadline", None),
    ],
)
def test_only_the_limit_that_binds_is_named(hamlet_case, overrides, kind, gain):
    named = limits(hamlet_case, overrides)

    assert named.keys() == {kind}
    assert gain is None or named[kind] == pytest.approx(gain, abs=0.01)


def test_a_full_train_is_not_named_where_more_room_would_stay_empty(hamlet_case):
    assert limits(hamlet_case, {"trains.capacity": 70, "terminals.capacity": 120}) == {}
