"""Two builds of mulsrs, this one and the first release, which are given the same work."""

import io
import json
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest

from benches.results import ROOT, SCRATCH

RELEASE_COMMIT = "5abdce0"
RELEASE_VARIABLE = "MULSRS_RELEASE"
_PROBE = Path(__file__).with_name("probe.py")


@dataclass(frozen=True)
class Build:
    name: str
    python: Path

    @property
    def is_ours(self) -> bool:
        return self is OURS

    def write_bytecode(self) -> None:
        """As `pip install` does. An editable install may have none, which would slow its start."""
        script = "import compileall, mulsrs; compileall.compile_dir(mulsrs.__path__[0], quiet=1)"
        subprocess.run([self.python, "-P", "-c", script], check=True)

    def measure(self, probe: str, calls: list[dict]) -> list[SimpleNamespace]:
        """Calls a function of probe.py with each set of keywords, in one fresh process."""
        with tempfile.TemporaryDirectory() as scratch:
            answers = Path(scratch) / "answers.json"
            command = [self.python, "-P", _PROBE, probe, answers]
            subprocess.run(command, input=pickle.dumps(calls), cwd=scratch, check=True)
            return [SimpleNamespace(**answer) for answer in json.loads(answers.read_bytes())]

    def command(self, *arguments) -> list[str]:
        """A command line that runs this build's `mulsrs`."""
        return [str(self.python), "-P", "-m", "mulsrs", *map(str, arguments)]


OURS = Build("mulsrs", Path(sys.executable))


def first_release() -> Build:
    """The virtual environment that MULSRS_RELEASE names, or one built from git and kept."""
    if named := os.environ.get(RELEASE_VARIABLE):
        python = _python_in(Path(named).absolute())
        if not python.exists():
            pytest.fail(f"{RELEASE_VARIABLE} must name a virtual environment: there is no {python}")
        return Build("first release", python)
    folder = SCRATCH / f"release-{RELEASE_COMMIT}"
    if not (folder / "built").exists():
        _build_release(folder)
    return Build("first release", _python_in(folder / ".venv"))


def _python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _build_release(folder: Path) -> None:
    """pip has maturin compile it in release mode, as ours is."""
    exported = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True)
    if exported.returncode:
        pytest.skip(
            f"git cannot export commit {RELEASE_COMMIT}. Fetch the whole history, or name a "
            f"virtual environment that has the first release in {RELEASE_VARIABLE}."
        )
    with tarfile.open(fileobj=io.BytesIO(exported.stdout)) as archive:
        archive.extractall(folder, filter="data")
    subprocess.run([sys.executable, "-m", "venv", folder / ".venv"], check=True)
    python = _python_in(folder / ".venv")
    subprocess.run([python, "-m", "pip", "install", "--quiet", folder], check=True)
    (folder / "built").touch()
