"""Each command that writes several files, stopped at every third of its moves."""

import errno
import os
import signal
import subprocess
import sys
from itertools import count

import pytest
from click.testing import CliRunner

from mulsrs.case import write_new_case
from mulsrs.cli import main

STOPS = "line,name,lon,lat\nRed,A,10.00,50\nRed,B,10.01,50\nRed,C,10.02,50\n"
STREET = """<osm version="0.6">
<node id="1" lon="9.99" lat="50.001"/><node id="2" lon="10.01" lat="50.001"/>
<node id="3" lon="10.03" lat="50.001"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way></osm>"""
CASE = {
    "case.toml": "format = 1\n",
    "stations.csv": "id,lon,lat\nA,10.00,50\nB,10.01,50\n",
    "links.csv": "line,from,to\nRed,A,B\n",
    "depots.csv": "id,lon,lat\nD,9.995,50.001\n",
    "customers.csv": "id,lon,lat\nold,10.015,50.001\n",
    "demand.csv": "depot,customer,parcels\nD,old,10\n",
}


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def disk_is_full():
    raise OSError(errno.ENOSPC, "No space left on device")


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


@pytest.fixture
def home(tmp_path, monkeypatch):
    (tmp_path / "case").mkdir()
    for name, text in CASE.items():
        (tmp_path / "case" / name).write_text(text)
    (tmp_path / "zones.csv").write_text("id,lon,lat,population\nnew,10.01,50.002,500\n")
    (tmp_path / "stops.csv").write_text(STOPS)
    (tmp_path / "street.osm").write_text(STREET)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("mishap", "status"), [(disk_is_full, 2), (press_ctrl_c, 130)])
@pytest.mark.parametrize(
    "command",
    [
        "demand case --zones zones.csv",
        "roads case --osm street.osm",
        "import-network stops.csv --out case",
        "import-network stops.csv --out new/case",
        "new new/case",
    ],
)
def test_a_command_that_is_stopped_changes_nothing(home, monkeypatch, command, mishap, status):
    before = everything_in(home)
    for fatal_move in count(3, 3):
        moves = count(1)

        def replace(source, target, moves=moves, fatal_move=fatal_move):
            if next(moves) == fatal_move:
                mishap()
            os.rename(source, target)

        monkeypatch.setattr(os, "replace", replace)
        result = CliRunner().invoke(main, command.split())
        if next(moves) <= fatal_move:
            break
        assert result.exit_code == status, result.output
        assert ("Free some space" in result.output) == (mishap is disk_is_full)
        assert everything_in(home) == before
    assert fatal_move > 3
    assert result.exit_code == 0
    assert not list(home.rglob(".mulsrs*"))


TERMINATED_AFTER_A_MOVE = """
import os, signal, sys
from pathlib import Path
from mulsrs.case import edit_settings
from mulsrs.files import all_or_none

def replace(source, target):
    os.rename(source, target)
    if Path(target).parent.name.startswith(sys.argv[2]):
        os.kill(os.getpid(), signal.SIGTERM)

os.replace = replace
with all_or_none(Path(sys.argv[1])) as draft:
    (draft.folder / "links.csv").write_text("new")
    edit_settings(draft.folder, {"name": "new"})
"""


@pytest.mark.skipif(os.name != "posix", reason="Windows sends no SIGTERM")
@pytest.mark.parametrize("moved_to", [".mulsrs-draft", "town"])
def test_sigterm_ends_the_process_with_the_folder_as_it_was(tmp_path, moved_to):
    town = write_new_case(tmp_path / "town")
    before = everything_in(tmp_path)
    program = [sys.executable, "-c", TERMINATED_AFTER_A_MOVE, town, moved_to]
    ended = subprocess.run(program, capture_output=True)
    assert (ended.returncode, ended.stderr) == (-signal.SIGTERM, b"")
    assert everything_in(tmp_path) == before
