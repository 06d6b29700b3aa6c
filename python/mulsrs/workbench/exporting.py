"""A variant as a case folder with its plan and report, to go on with outside the workbench."""

import re
import shlex
import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from mulsrs.api.plan import save_plan
from mulsrs.files.atomic import explaining_failure
from mulsrs.workbench.variants import Variant, plan_in

_MOST_LETTERS = 40


@dataclass(frozen=True)
class Export:
    folder: str
    command: str
    """Plans the exported case again."""
    notes: list[str]
    """On what the report's files lack."""


def export(variant: Variant, home: Path) -> Export:
    """Always into a new folder, since the user may have worked on in an earlier one."""
    with explaining_failure(home):
        folder = _new_folder(home.absolute(), variant.name)
        try:
            shutil.copytree(variant.case_folder, folder / "case")
            notes = save_plan(plan_in(variant.folder), folder / "plan", "svg")
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
    return Export(str(folder), _command(variant, folder), notes)


def _new_folder(home: Path, name: str) -> Path:
    stem = "-".join(re.findall(r"[^\W_]+", name.lower()))[:_MOST_LETTERS] or "variant"
    numbered = (home / (f"{stem}-{number}" if number > 1 else stem) for number in count(1))
    folder = next(folder for folder in numbered if not folder.exists())
    folder.mkdir(parents=True)
    return folder


def _command(variant: Variant, folder: Path) -> str:
    edits = variant.edits
    words = ["mulsrs", "plan", str(folder / "case")]
    words += ["--scenario", edits.scenario, "--service", edits.service]
    if edits.service == "optimal":
        words += ["--objective", edits.objective]
    for key, value in edits.settings.items():
        words += ["--set", f"{key}={value}"]
    words += ["--start", str(folder / "plan"), "--out", str(folder / "again")]
    return shlex.join(words)
