"""Door to door: the search beside `--method exact` and the best known plans.

An excess is the objective above a reference, and a stated gap is the width of the gain's range.
Both are shares of the saving on today. Times are those of `mulsrs plan`, in a process of its own.
"""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean

import pytest

import mulsrs
from benches.calls import command, peak_megabytes
from benches.inputs.cities import DOOR_TO_DOOR_TOWNS
from benches.sizing import SEEDS, THREADS, timed
from tests.solver.door_to_door.synthetic import write_case

CITIES = ["city-s", "sao-paulo", "fresh-city"]
CITY_TWISTS = {"ring", "branch", "cages", "train costs", "short stops", "lockers", "waves"}
FRESH_TOWNS = range(1, 13)
EXACT_SECONDS_ON_A_TOWN = 120
EXACT_TIME_FACTOR = 10
MOVES = {
    "quieter": {"demand.factor": 0.8, "direct.cost_per_hour": "x0.8", "truck.cost_per_km": "x1.2"},
    "busier": {"demand.factor": 1.2, "direct.cost_per_hour": "x1.2", "trains.fixed_cost": "x1.2"},
}
ROUNDING = 1e-6


@dataclass(frozen=True)
class Run:
    folder: Path
    plan: mulsrs.DoorToDoorPlan
    seconds: float
    megabytes: float

    @property
    def solving_seconds(self):
        """Without start-up, loading and the report."""
        return sum(self.plan.run.seconds.values())

    @property
    def stated_gap(self):
        return math.inf if self.plan.gap is None else 100 * self.plan.gap


@pytest.fixture(scope="module")
def run(size, tmp_path_factory):
    """`mulsrs plan CASE`. Benches that need the same run share it."""

    @cache
    def run(source, *flags, seed=1, threads=THREADS, seconds=None):
        out = tmp_path_factory.mktemp("out")
        flags += (f"--out={out}", f"--seed={seed}", f"--threads={threads}")
        if limit := size.seconds(seconds):
            flags += (f"--time-limit={limit}",)
        megabytes, seconds = timed(peak_megabytes, command("plan", source, *flags))
        plan = mulsrs.load_plan(mulsrs.load(source), out)  # which refuses a plan that breaks a rule
        return Run(out, plan, seconds, megabytes)

    return run


@pytest.fixture(scope="module")
def place(request, size, cities, tmp_path_factory):
    """By name: the case, and its best known plan or None. São Paulo is not ours to ship.

    A smoke run takes a town for each city.
    """

    @cache
    def place(name):
        if size.smoke and name in (*CITIES, "city-l"):
            name = "daily"
        if name == "fresh-city":
            return write_case(tmp_path_factory.mktemp(name), 1, "city", CITY_TWISTS).folder, None
        if name == "sao-paulo":
            case = request.getfixturevalue("data") / "real" / name / "door-to-door"
            best = case / "best.json"
        else:
            case, best = cities.door_to_door(name)
        return case, mulsrs.load_plan(mulsrs.load(case), best) if best.exists() else None

    return place


def excess(plan, reference):
    """Of the design with the metro. No true bound is above a known design."""
    for design, known in ((plan, reference), (plan.by_road, reference.by_road)):
        assert (design.bound or 0) <= known.objective_value * (1 + ROUNDING)
    return share_of_saving(plan.objective_value - reference.objective_value, plan, reference)


def share_of_saving(cost, *plans):
    saving = max(plan.saving_on_today for plan in plans)
    return 100 * cost / saving if saving > 0 else 0.0


def record_towns(record, work, searched, solved, known):
    """Each town's reference is the cheapest of its plans."""
    towns = zip([one.plan for one in searched], [one.plan for one in solved], known, strict=True)
    best = [min(filter(None, plans), key=lambda plan: plan.objective_value) for plans in towns]
    targets = {"excess [%]": 0.5, "worst [%]": 2, "stated gap [%]": 3}
    for solver, runs, at_most in (("mulsrs", searched, targets), ("exact", solved, {})):
        excesses = list(map(excess, [one.plan for one in runs], best))
        gaps = [one.stated_gap for one in runs if one.plan.saving_on_today > 0]
        figures = {
            "excess [%]": fmean(excesses),
            "worst [%]": max(excesses),
            "stated gap [%]": fmean(gaps or [math.inf]),
            "solving in all [s]": sum(one.solving_seconds for one in runs),
        }
        record(work, solver, figures, at_most, details={"excesses": excesses, "gaps": gaps})


def by_both_methods(run, towns):
    """Each town is a case with its objective."""
    calls = [(case, f"--objective={objective}") for case, objective in towns]
    solved = [run(*call, "--method=exact", seconds=EXACT_SECONDS_ON_A_TOWN) for call in calls]
    return [run(*call) for call in calls], solved


@pytest.mark.quick
def test_door_to_door_towns(once, record, size, run, place):
    places = list(map(place, size.all_of(DOOR_TO_DOOR_TOWNS)))
    runs = once(by_both_methods, run, [(case, best.objective) for case, best in places])
    record_towns(record, "the towns, door to door", *runs, [best for _, best in places])


def test_fresh_door_to_door_towns(once, record, size, run, tmp_path):
    """With whatever twists their seeds draw, except `min_parcels`."""
    towns = [write_case(tmp_path / str(seed), seed, "town") for seed in size.all_of(FRESH_TOWNS)]
    runs = once(by_both_methods, run, [(town.folder, town.options["objective"]) for town in towns])
    record_towns(record, "fresh towns, door to door", *runs, [None] * len(towns))


@pytest.mark.parametrize("name", CITIES)
def test_door_to_door_city(once, record, size, run, place, name):
    case, best = place(name)
    runs = once(lambda: [run(case, seed=seed) for seed in size.all_of(SEEDS)])
    plans = sorted((one.plan for one in runs), key=lambda plan: plan.objective_value)
    seconds = fmean(one.seconds for one in runs)
    figures = {
        "saving on today": fmean(plan.saving_on_today for plan in plans),
        "between seeds [%]": excess(plans[-1], plans[0]),
        "stated gap [%]": max(one.stated_gap for one in runs),
        "time [s]": seconds,
        "time over nanjing's [×]": seconds / run("nanjing").seconds,
    }
    targets = {"between seeds [%]": 1, "stated gap [%]": 10, "time over nanjing's [×]": 15}
    if best:
        figures["worst over the best known [%]"] = max(excess(plan, best) for plan in plans)
        targets["worst over the best known [%]"] = 0
    details = {"totals": [one.plan.cost.total for one in runs]}
    record(f"{name}, door to door", "mulsrs", figures, targets, details=details)


@pytest.mark.parametrize("name", CITIES)
def test_exact_on_a_door_to_door_city(once, record, size, run, place, name):
    """In ten times our time. Where its MILP is over the limit of size, it has no plan."""
    case, _ = place(name)
    ours = run(case, seed=1)
    limit = size.seconds(EXACT_TIME_FACTOR * ours.seconds)
    figures = {"time limit [s]": limit, "over ours [%]": math.inf}
    try:
        solved = once(mulsrs.plan, ours.plan.case, method="exact", time_limit=limit)
        figures["over ours [%]"] = excess(solved, ours.plan)
    except mulsrs.InputError as error:
        if "which is the limit" not in str(error):
            raise
    record(f"{name}, door to door", "exact", figures, at_least={"over ours [%]": ROUNDING})


def test_door_to_door_growth(once, record, run, place):
    small = run(place("city-s")[0], seed=1)
    large = once(run, place("city-l")[0], seed=1)
    figures = {
        "time [s]": large.seconds,
        "time over city-s [×]": large.seconds / small.seconds,
        "memory [MB]": large.megabytes,
        "stated gap [%]": large.stated_gap,
    }
    targets = {"time over city-s [×]": 13, "memory [MB]": 2000, "stated gap [%]": 20}
    record("city-l, door to door", "mulsrs", figures, targets)


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("name", ["cages", "city-s", "sao-paulo"])
def test_door_to_door_on_kept_sites(once, record, run, place, name, move):
    """The best for those sites is the cheapest of three seeds' plans and the MILP's."""
    case, _ = place(name)
    whole = run(case, seed=1)
    changes = [f"--set={key}={value}" for key, value in MOVES[move].items()]
    flags = (f"--from={whole.folder}", "--keep=stations", *changes)
    kept = once(run, case, *flags)
    solved = run(case, *flags, "--method=exact", seconds=EXACT_SECONDS_ON_A_TOWN)
    others = [run(case, *flags, seed=seed) for seed in SEEDS[1:3]]
    best = min((one.plan for one in (kept, solved, *others)), key=lambda plan: plan.objective_value)
    targets = {"excess [%]": 1, "solving over a whole run's [×]": 0.1}
    for solver, one, at_most in (("mulsrs", kept, targets), ("exact", solved, {})):
        above = one.plan.objective_value - best.objective_value
        figures = {
            "excess [%]": share_of_saving(above, best),
            "solving [s]": one.solving_seconds,
            "solving over a whole run's [×]": one.solving_seconds / whole.solving_seconds,
        }
        record(f"{name}, door to door, {move} on kept sites", solver, figures, at_most)
