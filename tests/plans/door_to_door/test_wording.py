"""The verdict is as sure as the bounds, and no surer."""

import pytest

from mulsrs.plans import Run
from mulsrs.plans.door_to_door import Design, verdict_sentences
from tests.plans.door_to_door import hamlet

# With dear trucks the metro costs 628.70 and the road 689; else 448.70 and 389.
GAINS = hamlet.DEAR_TRUCKS
NOTHING_RIDES = {"with_metro": hamlet.BY_ROAD}


@pytest.mark.parametrize(
    ("overrides", "findings", "expected"),
    [
        (
            GAINS,
            {"bound": 628.7, "road_bound": 689},
            "The metro pays: it gains 60.30 EUR a day over the best design by road. "
            "The bounds prove that figure.",
        ),
        (
            GAINS,
            {"bound": 600, "road_bound": 650},
            "The metro pays: it gains 60.30 EUR a day over the best found by road. "
            "The gain of the best designs is proven to lie between 21.30 and 89.00 EUR.",
        ),
        (
            GAINS,
            {"bound": 600, "road_bound": 620},
            "The metro may pay: the design found gains 60.30 EUR a day over the best found by "
            "road. The gain of the best designs is proven to lie between -8.70 and 89.00 EUR.",
        ),
        (
            GAINS,
            {},
            "The metro may pay: the design found gains 60.30 EUR a day over the best found by "
            "road. Neither design is proven the best, so the gain has no range.",
        ),
        (
            {},
            {"bound": 440, "run": Run(min_parcels=150)},
            "The metro does not pay for at least 150 parcels: it loses 59.70 EUR a day against the "
            "best found by road. The gain of the best designs is proven to be at most -51.00 EUR.",
        ),
        (
            {},
            {"road_bound": 389, "run": Run(keep="stations")},
            "The metro was not found to pay at the given sites: it loses 59.70 EUR a day against "
            "the best design by road. The gain of the best designs is proven to be at least "
            "-59.70 EUR.",
        ),
        (
            {},
            NOTHING_RIDES | {"bound": 389},
            "The metro does not pay: no design with it gains over the best by road.",
        ),
        (
            {},
            NOTHING_RIDES | {"bound": 380},
            "The metro was not found to pay: the best design found puts nothing on it. "
            "No design with it gains more than 9.00 EUR a day.",
        ),
        (
            {},
            NOTHING_RIDES | {"objective": "social"},
            "The metro was not found to pay, counting external costs: the best design found puts "
            "nothing on it. There is no bound on what another could gain.",
        ),
    ],
)
def test_the_verdict_claims_what_the_bounds_prove(overrides, findings, expected):
    assert verdict_sentences(hamlet.plan(overrides, **findings)) == expected


def words_of(plan, **options):
    return " ".join(plan.summary(**options).split())


def test_without_a_timetable_the_verdict_says_that_no_train_was_checked(tmp_path):
    assert "No train was checked" in verdict_sentences(
        hamlet.plan(**hamlet.without_trains(tmp_path))
    )


def test_a_carrier_with_its_own_terminals_does_not_go_direct_today():
    assert "and 432 today." in words_of(hamlet.plan())
    assert "and 432 all direct." in words_of(hamlet.plan({"terminals.status": "open"}))


def test_the_tariff_is_a_range_or_a_subsidy():
    assert "both gain at 0.459 to 0.861 EUR a parcel, or 22.97 to 43.07 EUR a cage" in words_of(
        hamlet.plan(GAINS)
    )
    assert "a subsidy of 0.398 EUR a parcel, or 59.70 EUR a day" in words_of(hamlet.plan())


def test_a_plan_that_builds_nothing_has_no_tariff_and_no_gap():
    plan = hamlet.plan(with_metro=Design(), by_road=Design(), bound=400, road_bound=432)
    assert (plan.tariff, plan.gap, plan.metrics.cages) == (None, None, 0)
    assert "All 200 parcels go direct. Built Nothing is built." in words_of(plan)


def test_the_short_summary_fits_a_screen_and_keeps_the_verdict_and_what_is_left_out():
    limits = tuple(("lift", f"a faster lift at station number {n}", n) for n in range(1, 30))
    plan = hamlet.plan(GAINS, run=Run(interrupted=True, limits=limits))
    lines = plan.summary(verbose=False).splitlines()
    assert len(lines) <= 20
    assert max(map(len, lines)) <= 100
    assert lines[2].startswith("Verdict    The metro may pay")
    assert lines[-1].endswith("passengers' delay.")
    assert "number 29, 29.00 EUR; a faster lift at station number 28" in words_of(plan)
