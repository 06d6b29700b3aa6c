import subprocess
import sys
import threading
from contextlib import closing

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.case import write_new_case
from mulsrs.cli import main
from mulsrs.files import FolderInUseError, FolderLock, lock, results_folder

WRITER = """
import sys
from pathlib import Path
from mulsrs.files import all_or_none, sole_writer

folder = Path(sys.argv[1])
with sole_writer(folder, "a study"), all_or_none(folder) as draft:
    (draft.folder / "half").write_text("")
    print(flush=True)
    input()
"""


def save(folder, text):
    with results_folder(folder) as stage:
        (stage / "result").write_text(text)


def test_a_living_writer_keeps_others_out_and_a_killed_one_does_not(tmp_path):
    program = [sys.executable, "-c", WRITER, tmp_path]
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(FolderInUseError, match=rf"by a study \(process {writer.pid}\)"):
            save(tmp_path, "second")
        writer.kill()
    save(tmp_path, "third")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".mulsrs-files.json", "result"]


def test_a_run_waits_for_another_to_finish_saving(tmp_path):
    second = threading.Thread(target=save, args=(tmp_path, "second"))
    with results_folder(tmp_path) as stage:
        second.start()
        second.join(0.2)
        (stage / "result").write_text("first")
    second.join()
    assert (tmp_path / "result").read_text() == "second"


def test_a_run_does_not_wait_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "_LONGEST_WAIT_SECONDS", 0)
    with closing(FolderLock(tmp_path)), pytest.raises(FolderInUseError, match="another run"):
        save(tmp_path, "second")


def test_a_study_keeps_a_plan_out_of_its_folder_before_that_is_solved(tmp_path):
    town = write_new_case(tmp_path / "town")
    results = []

    def plan():
        results.append(CliRunner().invoke(main, ["plan", str(town), "--out", str(tmp_path / "o")]))

    def progress(stage, share):
        if not results:
            other = threading.Thread(target=plan)
            other.start()
            other.join()

    vary = {"demand.factor": [1]}
    mulsrs.sweep(mulsrs.load(town), vary=vary, out=tmp_path / "o", workers=1, progress=progress)
    assert results[0].exit_code == 2
    assert results[0].stderr.startswith(f"Error: {tmp_path / 'o'}: is being written to by a study")
