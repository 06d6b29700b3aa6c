import os
import subprocess
import sys

import pytest

from mulsrs.studies.runs.local import share_cores
from tests.plans.by_hand import TOWN
from tests.studies.runs.jobs import Squares, conducted


def test_a_run_that_fails_or_kills_its_worker_is_recorded_and_the_rest_go_on(tmp_path):
    job = Squares(7, tmp_path / "diary", {1: "infeasible", 2: "bug", 3: "die", 4: "die once"})
    done = conducted(job, threads=2)
    assert done[1].error == "it does not fit"
    assert done[2].error == "ZeroDivisionError: oops"
    assert "worker process died" in done[3].error
    assert [done[number].figures["square"] for number in (4, 5, 6, 7)] == [16, 25, 36, 49]
    assert job.attempts() == [1, 2, 3, 3, 4, 4, 5, 6, 7]
    assert done[7].figures["process"] != os.getpid()
    assert done[7].figures["threads"] == [1, "1"]


@pytest.mark.parametrize(
    ("runs", "workers", "cores", "expected"),
    [(100, None, 8, (8, 1)), (3, None, 8, (3, 2)), (1, None, 8, (1, 8)), (100, 2, 8, (2, 4))],
)
def test_workers_and_their_threads_together_fit_the_cores(runs, workers, cores, expected):
    assert share_cores(runs, workers, cores) == expected


def test_a_script_needs_no_main_guard_and_ends_without_psutil_or_pgrep(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(
        "import sys\n"
        "sys.modules['psutil'] = None\n"
        "import mulsrs\n"
        f"sweep = mulsrs.sweep(mulsrs.load({str(TOWN)!r}), samples=2, workers=2)\n"
        "print(sweep.runs['total'].count())\n"
    )
    no_programs = os.environ | {"PATH": str(tmp_path)}
    ended = subprocess.run(
        [sys.executable, script], env=no_programs, capture_output=True, text=True, timeout=120
    )
    assert (ended.stdout, ended.stderr) == ("2\n", "")
