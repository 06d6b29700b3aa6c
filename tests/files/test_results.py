import errno
import json
import os
import shutil
from pathlib import Path

import pytest

from mulsrs.errors import InputError
from mulsrs.files import results_folder, write_text
from mulsrs.files.manifest import MANIFEST

FIRST_RELEASE = Path(__file__).parent / "first-release"


def write_run(folder, files, keep=()):
    with results_folder(folder, keep) as stage:
        for name, text in files.items():
            write_text(stage / name, text)


def contents(folder):
    """Every file's text, and None for an empty folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_text("utf-8") if path.is_file() else None
        for path in folder.rglob("*")
        if path.name != MANIFEST.name and (path.is_file() or not any(path.iterdir()))
    }


def test_a_run_replaces_the_last_runs_files_and_no_others(tmp_path):
    write_run(tmp_path, {"a": "1", "figures/x.svg": "1", "point-03/a": "1", "edited": "1"})
    write_run(tmp_path / "sweep", {"a": "another run"})
    write_text(tmp_path / "figures/mine.svg", "mine")
    write_text(tmp_path / "edited", "mine now")
    write_run(tmp_path, {"a": "2", "figures/x.png": "2"})
    assert contents(tmp_path) == {
        "a": "2",
        "figures/x.png": "2",
        "figures/mine.svg": "mine",
        "edited": "mine now",
        "sweep/a": "another run",
    }


def test_kept_files_stay_until_a_run_does_not_keep_them(tmp_path):
    write_run(tmp_path, {"plan.json": "1", "report.html": "1"})
    write_run(tmp_path, {"failures.csv": "2"}, keep=["plan.*"])
    assert contents(tmp_path) == {"plan.json": "1", "failures.csv": "2"}
    write_run(tmp_path, {"frontier.csv": "3"})
    assert contents(tmp_path) == {"frontier.csv": "3"}


def test_a_run_within_a_run_replaces_what_its_subfolder_held(tmp_path):
    write_run(tmp_path / "networked", {"old": "1"})
    with results_folder(tmp_path) as stage:
        write_run(stage / "networked", {"new": "2"})
    assert contents(tmp_path) == {"networked/new": "2"}


@pytest.mark.parametrize("exists", [True, False])
def test_a_failure_while_writing_changes_nothing(tmp_path, exists):
    folder = tmp_path / "out" / "run"
    if exists:
        write_run(folder, {"a": "1"})
    before = contents(tmp_path)
    with pytest.raises(InputError, match="cannot be written") as refusal:
        write_run(folder, {"a": "2", "a/below": "2"})
    assert refusal.value.faults[0].file == str(folder / "a/below")
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failure", [PermissionError(errno.EACCES, "in use"), KeyboardInterrupt()])
@pytest.mark.parametrize("failing_move", range(1, 9))
def test_a_failure_at_any_move_leaves_the_old_run_whole(
    tmp_path, monkeypatch, failure, failing_move
):
    write_run(tmp_path, {"a": "1", "b": "1", "stale": "1"})
    before = contents(tmp_path)
    moves = []

    def replace(source, target):
        if tmp_path in (source.parent, target.parent):
            moves.append(source)
            if len(moves) == failing_move:
                raise failure
        os.rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_run(tmp_path, {"a": "2", "b": "2", "new": "2"})
    assert contents(tmp_path) == before


def test_a_folder_in_the_place_of_a_result_is_left_alone(tmp_path):
    write_run(tmp_path, {"a": "1"})
    write_text(tmp_path / "b/mine", "mine")
    with pytest.raises(InputError, match="a folder has that name"):
        write_run(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == {"a": "1", "b/mine": "mine"}


def test_the_record_of_a_run_reaches_nothing_outside_its_folder(tmp_path):
    folder = tmp_path / "out"
    write_run(folder, {"a": "1"})
    write_text(tmp_path / "mine", "1")
    digest = json.loads((folder / MANIFEST).read_text())["sha256"]["a"]
    record = {"sha256": {"../mine": digest, str(tmp_path / "mine"): digest}}
    write_text(folder / MANIFEST, json.dumps(record))
    write_run(folder, {"a": "2"})
    assert contents(tmp_path) == {"mine": "1", "out/a": "2"}


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    write_run("~/o", {"a": "1"})
    assert contents(tmp_path) == {"home/o/a": "1"}


@pytest.mark.parametrize("command", ["plan", "frontier"])
def test_the_first_releases_files_go_too_and_the_users_stay(tmp_path, command):
    """The samples are the beginnings of the files that release 0.1.0 wrote."""
    folder = shutil.copytree(FIRST_RELEASE / command, tmp_path / "out", copy_function=shutil.copy)
    mine = {"figures/co2.pdf": "mine", "point-07/plan.json": "{}", "sites.csv": "a,b", "notes": ""}
    for name, text in mine.items():
        write_text(folder / name, text)
    write_run(folder, {"new": "2"})
    assert contents(folder) == mine | {"new": "2"}
