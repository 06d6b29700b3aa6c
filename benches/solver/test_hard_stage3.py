"""Stage 3 where the railway is full, and on cities that no parameter was chosen for."""

from statistics import fmean

import pytest

import mulsrs
from benches.calls import locate, measure, plan
from benches.inputs.cities import TOWNS
from benches.inputs.synthetic import write_city
from benches.results import SCRATCH, per_cent_above
from benches.sizing import THREADS

quick = pytest.mark.quick

CITY_SEEDS = [pytest.param(1, marks=quick), 2, 3, 4]
PROVEN_GAP = 1e-6
PROOF_SECONDS = 900
ROUNDING = 1e-9


def gap_to(optimum, run):
    """No true bound is above a known plan."""
    assert run.lower_bound <= optimum * (1 + ROUNDING)
    return per_cent_above(run.total, optimum)


@quick
def test_towns_stage3(once, record, size, cities, stage3, highs_on):
    """HiGHS's time is that to prove 0.01%, without building its model. Ours is the whole call's."""
    towns = size.all_of(TOWNS)
    calls = [
        size.options(case=cities.case(town), reference=cities.plan(town, "ranked"))
        for town in towns
    ]
    runs = once(measure, locate, calls)
    optima = [stage3(f"{town}-ranked").reference.cost.total for town in towns]
    gaps = list(map(gap_to, optima, runs))
    seconds = [run.seconds for run in runs]
    highs_seconds = [highs_on(f"{town}-ranked").seconds for town in towns]
    figures = {
        "worst [%]": max(gaps),
        "worst stated gap [%]": 100 * max(run.gap for run in runs),
        "time in all [s]": sum(seconds),
        "HiGHS's [s]": sum(highs_seconds),
        "time over HiGHS's [×]": sum(seconds) / sum(highs_seconds),
    }
    targets = {"worst [%]": 0.05, "worst stated gap [%]": 1, "time over HiGHS's [×]": 1}
    details = {"gaps": gaps, "seconds": seconds, "highs_seconds": highs_seconds}
    record("the towns, stage 3", "mulsrs", figures, targets, details=details)


def proven_plan(size, city_seed, scenario):
    """A generated city, and the plan that HiGHS finds for a ranked plan's pairs and terminals.

    The proof takes a minute or more, so it is kept between runs.
    """
    folder = SCRATCH / size.pick("optima", "smoke-optima") / f"city-{city_seed}"
    if not (folder / "case").exists():
        write_city(folder / "case", city_seed)
    case = mulsrs.load(folder / "case")
    plan_file = folder / scenario / "plan.json"
    if not plan_file.exists():
        ranked = mulsrs.plan(case, scenario=scenario, **size.options())
        proven = mulsrs.plan(
            case,
            scenario=scenario,
            method="exact",
            from_plan=ranked,
            keep="terminals",
            threads=THREADS,
            time_limit=size.seconds(PROOF_SECONDS),
        )
        proven.save(plan_file.parent)
    return folder / "case", plan_file


@pytest.mark.parametrize("scenario", ["networked", "independent"])
@pytest.mark.parametrize("city_seed", CITY_SEEDS)
def test_other_cities(once, record, size, city_seed, scenario):
    case, plan_file = proven_plan(size, city_seed, scenario)
    reference = mulsrs.load_plan(mulsrs.load(case), plan_file)
    calls = [
        size.options(case=str(case), reference=plan_file, seed=seed)
        for seed in size.all_of([2, 3, 4])  # the reference's own search had seed 1
    ]
    runs = once(measure, locate, calls)
    figures = {
        "worst [%]": max(gap_to(reference.cost.total, run) for run in runs),
        "stated gap [%]": 100 * fmean(run.gap for run in runs),
        "time [s]": fmean(run.seconds for run in runs),
    }
    if reference.gap > PROVEN_GAP:
        figures["the reference's own gap [%]"] = 100 * reference.gap
    targets = {"worst [%]": 0.01}
    record(f"generated city {city_seed} {scenario}, stage 3", "mulsrs", figures, targets)


@quick
def test_full_hubs(once, record, size, cities):
    call = size.options(case=cities.case("city-m"), overrides={"hubs.capacity": 100_000})
    [run] = once(measure, plan, [call])
    figures = {"stated gap [%]": 100 * run.gap, "cost": run.total, "time [s]": run.seconds}
    targets = {"stated gap [%]": 5}
    record("city-m with hubs.capacity=100000", "mulsrs", figures, targets)
