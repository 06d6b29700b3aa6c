"""Optimal service without HiGHS on awkward cases, against `--method exact`.

Seeds up to 60 chose the parameters, so these are others.
"""

from statistics import fmean

import mulsrs
from benches.inputs.awkward import write_awkward
from benches.sizing import THREADS

SEEDS = range(1001, 1201)
EXACT_SECONDS = 10
# A share of the all-road cost.
ROUNDING = 1e-7


def test_awkward_cases(once, record, size, tmp_path, monkeypatch):
    monkeypatch.setattr("mulsrs.solver.service.search.SMALL_SIZE", 0)
    monkeypatch.setattr("mulsrs.solver.service.search.POLISHED_PAIRS", 0)

    def compare(seed):
        """The per cent of the saving that is missed, and whether HiGHS has proven its plan."""
        drawn = write_awkward(tmp_path / str(seed), seed)
        case = mulsrs.load(drawn.folder)
        options = {"service": "optimal", "scenario": drawn.scenario, "threads": THREADS}
        options["max_terminals"] = drawn.max_terminals
        ours = mulsrs.plan(case, **options)
        limit = size.seconds(EXACT_SECONDS)
        exact = mulsrs.plan(case, method="exact", start=ours, time_limit=limit, **options)
        least = exact.metrics.system_cost
        rounding = ROUNDING * exact.metrics.all_road_cost
        assert ours.service_bound <= least + rounding
        saving = max(exact.metrics.all_road_cost - least, rounding)
        missed = 100 * (ours.metrics.system_cost - least) / saving
        return missed, exact.service_bound >= least - rounding

    missed, proven = zip(*once(list, map(compare, size.all_of(SEEDS))), strict=True)
    figures = {"missed [%]": fmean(missed), "worst [%]": max(missed), "proven": sum(proven)}
    targets = {"missed [%]": 0.2, "worst [%]": 3}
    record("awkward cases, optimal service without HiGHS", "mulsrs", figures, targets)
