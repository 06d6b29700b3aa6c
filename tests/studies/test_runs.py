import json
import os

import pytest

from mulsrs.errors import InputError
from mulsrs.studies.runs.local import share_cores
from tests.studies.jobs import Squares, conducted


def test_a_run_that_fails_or_kills_its_worker_is_recorded_and_the_rest_go_on(tmp_path):
    job = Squares(7, tmp_path / "diary", {1: "infeasible", 2: "bug", 3: "die", 4: "die once"})
    done = conducted(job, threads=2)
    assert [done[number].error for number in (1, 2)] == [
        "it does not fit",
        "ZeroDivisionError: oops",
    ]
    assert "worker process died" in done[3].error
    assert [done[number].figures["square"] for number in (4, 5, 6, 7)] == [16, 25, 36, 49]
    assert job.attempts() == [1, 2, 3, 3, 4, 4, 5, 6, 7]
    assert done[7].figures["process"] != os.getpid()
    assert done[7].figures["threads"] == [1, 1]


@pytest.mark.parametrize(
    ("runs", "workers", "cores", "expected"),
    [(100, None, 8, (8, 1)), (3, None, 8, (3, 2)), (1, None, 8, (1, 8)), (100, 2, 8, (2, 4))],
)
def test_workers_and_their_threads_together_fit_the_cores(runs, workers, cores, expected):
    assert share_cores(runs, workers, cores) == expected


def test_a_resumed_study_makes_only_what_is_missing_damaged_or_crashed(tmp_path):
    out, diary = tmp_path / "out", tmp_path / "diary"
    with pytest.raises(KeyboardInterrupt):
        conducted(Squares(6, diary, {2: "infeasible", 3: "bug", 5: "interrupt"}), out=out)
    assert (out / "table.txt").read_text() == "1 2 3 4"
    (out / "runs" / "0004.json").write_text('{"study": ')
    diary.unlink()
    done = conducted(job := Squares(6, diary), out=out)
    assert job.attempts() == [3, 4, 5, 6]
    assert [done[number].figures.get("square") for number in range(1, 7)] == [
        1,
        None,
        9,
        16,
        25,
        36,
    ]


def test_the_runs_of_another_study_are_never_mixed_in(tmp_path):
    out, other = tmp_path / "out", Squares(3, tmp_path / "other")
    conducted(Squares(2, tmp_path / "diary"), out=out)
    with pytest.raises(InputError, match="a study that differs in its count"):
        conducted(other, out=out)
    (out / "study.json").unlink()
    with pytest.raises(InputError, match=r"0001\.json: is a run of another study"):
        conducted(other, out=out)
    assert not other.diary.exists()


@pytest.mark.parametrize(
    ("record", "expected"), [({"format": 2}, "Upgrade mulsrs"), ([], "not the record of a study")]
)
def test_a_newer_or_foreign_record_is_refused(tmp_path, record, expected):
    (tmp_path / "study.json").write_text(json.dumps(record))
    with pytest.raises(InputError, match=expected):
        conducted(Squares(1, tmp_path / "diary"), out=tmp_path)
