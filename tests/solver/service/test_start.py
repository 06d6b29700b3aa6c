"""The optimal service from an earlier plan, and under a limit of time."""

import threading

import pytest

import mulsrs
from tests.solver.reading import choices, reasons, sites
from tests.solver.service.running import optimal
from tests.solver.towns import corridor


def test_with_no_time_to_search_the_start_is_kept(starter, scenario):
    earlier = optimal(starter, scenario=scenario)
    assert earlier.metrics.parcels_served
    limit = earlier.run.max_terminals
    again = optimal(starter, scenario=scenario, max_terminals=limit, start=earlier, time_limit=0)
    assert again.metrics.system_cost <= earlier.metrics.system_cost * (1 + 1e-9)


def test_a_start_whose_station_has_closed_gives_the_plan_of_a_cold_run():
    town = corridor(C=1000, D=1000)
    earlier = optimal(town.case())
    town.stations["c"]["status"] = "closed"
    warm = optimal(town.case(), start=earlier)
    assert "c" in sites(earlier)[0] - sites(warm)[0]
    assert warm.metrics.system_cost == pytest.approx(optimal(town.case()).metrics.system_cost)


def test_a_start_whose_terminal_no_longer_reaches_its_customer_is_no_candidate():
    town = corridor(C=1000, D=1000)
    town.customers["C"] = town.customers["D"] | {"x_km": town.customers["D"]["x_km"] + 0.5}
    earlier = optimal(town.case(), max_terminals=1)
    assert reasons(earlier) == {"C": None, "D": None}
    shrunk = {"terminals.radius_km": 0.1}
    warm = optimal(town.case(), max_terminals=1, start=earlier, overrides=shrunk)
    assert warm.metrics.customers_served == 1


def test_a_cancelled_run_hands_over_a_valid_plan_and_a_true_bound(starter):
    cancel = threading.Event()

    def cancel_in_the_search(stage, _):
        if stage == "service":
            cancel.set()

    with pytest.raises(mulsrs.Interrupted) as stop:
        optimal(starter, cancel=cancel, progress=cancel_in_the_search)
    assert mulsrs.check_plan(starter, stop.value.plan) == []
    assert stop.value.plan.service_bound <= optimal(starter).metrics.system_cost


def test_a_seed_gives_one_plan_at_any_number_of_threads(starter):
    one, three = (mulsrs.plan(starter, service="optimal", threads=count) for count in (1, 3))
    assert choices(one) == choices(three)
    assert one.service_bound == three.service_bound
