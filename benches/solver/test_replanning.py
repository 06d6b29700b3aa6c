"""Nanjing after an edit: a second's search from the earlier plan, against a run from nothing."""

import shutil

import polars as pl
import pytest

import mulsrs
from benches.results import per_cent_above
from benches.sizing import THREADS, timed

SECONDS = 1
EDITS = 3


def with_station_closed(case, station, folder):
    shutil.copytree(case.source, folder)
    stations = pl.read_csv(folder / "stations.csv", infer_schema=False)
    status = pl.when(pl.col("id") == station).then(pl.lit("closed"))
    stations.with_columns(status=status).write_csv(folder / "stations.csv")
    return mulsrs.load(folder)


@pytest.mark.quick
@pytest.mark.parametrize("service", ["ranked", "optimal"])
def test_replanning(once, record, size, tmp_path, service):
    """Each of the busiest stations is closed in turn. The figures are the worst of these."""
    nanjing = mulsrs.load("nanjing")
    earlier = mulsrs.plan(nanjing, service=service, **size.options())
    busiest = earlier.stations.top_k(size.pick(EDITS, 1), by="parcels")["station"]

    def replan(station):
        case = with_station_closed(nanjing, station, tmp_path / station)
        cold = mulsrs.plan(case, service=service, **size.options())
        warm, seconds = timed(
            mulsrs.plan, case, service=service, start=earlier, threads=THREADS, time_limit=SECONDS
        )
        assert station not in warm.stations["station"]
        return per_cent_above(warm.metrics.system_cost, cold.metrics.system_cost), seconds

    gaps, seconds = zip(*once(lambda: [replan(station) for station in busiest]), strict=True)
    figures = {"above a cold run [%]": max(gaps), "time [s]": max(seconds)}
    targets = {"above a cold run [%]": 0.5, "time [s]": SECONDS}
    record(f"nanjing, {service} service, re-planned", "mulsrs", figures, targets)
