import json

import pytest

from mulsrs.errors import InputError
from tests.studies.runs.jobs import Squares, conducted


def figure(done, name):
    return [done[number].figures.get(name) for number in sorted(done)]


def test_a_resumed_study_makes_only_what_is_missing_damaged_or_crashed(tmp_path):
    out = tmp_path / "out"
    mishaps = {2: "infeasible", 3: "bug", 5: "interrupt"}
    with pytest.raises(KeyboardInterrupt):
        conducted(Squares(6, tmp_path / "first", mishaps), out)
    assert (out / "table.txt").read_text() == "1 2 3 4"
    (out / "runs" / "0004.json").write_text('{"study": ')

    job = Squares(6, tmp_path / "second")
    done = conducted(job, out)
    assert job.attempts() == [3, 4, 5, 6]
    assert figure(done, "square") == [1, None, 9, 16, 25, 36]


def test_a_run_starts_from_its_leaders_plan_or_from_nothing_if_that_failed(tmp_path):
    job = Squares(4, tmp_path / "diary", {4: "infeasible"}, leaders={1: 2, 3: 4})
    assert figure(conducted(job), "start") == ["plan 2", None, None, None]


@pytest.mark.parametrize(("is_plan_lost", "attempts"), [(False, [1, 3]), (True, [1, 2, 3])])
def test_a_resumed_run_starts_from_the_same_plan(tmp_path, is_plan_lost, attempts):
    out = tmp_path / "out"
    leaders = {1: 2, 3: 2}
    with pytest.raises(KeyboardInterrupt):
        conducted(Squares(3, tmp_path / "first", {1: "interrupt"}, leaders), out)
    if is_plan_lost:
        (out / "plans" / "0002.json").unlink()

    job = Squares(3, tmp_path / "second", leaders=leaders)
    assert figure(conducted(job, out), "start") == ["plan 2", None, "plan 2"]
    assert job.attempts() == attempts


def test_the_runs_of_another_study_are_never_mixed_in(tmp_path):
    out = tmp_path / "out"
    conducted(Squares(2, tmp_path / "diary"), out)
    other = Squares(3, tmp_path / "other")
    with pytest.raises(InputError, match="a study that differs in its count"):
        conducted(other, out)
    (out / "study.json").unlink()
    with pytest.raises(InputError, match=r"0001\.json: is a run of another study"):
        conducted(other, out)
    assert not other.diary.exists()


@pytest.mark.parametrize(
    ("record", "expected"), [({"format": 3}, "Upgrade mulsrs"), ([], "not the record of a study")]
)
def test_a_newer_or_foreign_record_is_refused(tmp_path, record, expected):
    (tmp_path / "study.json").write_text(json.dumps(record))
    with pytest.raises(InputError, match=expected):
        conducted(Squares(1, tmp_path / "diary"), tmp_path)
