"""A variant as a case folder with its plan and report, to go on with outside the workbench."""

import re
import shlex
import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from mulsrs.api.plan_files import save_plan
from mulsrs.files import all_or_none
from mulsrs.workbench.families import FAMILIES, AnyPlan
from mulsrs.workbench.variants import Variant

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
    plan = variant.load_plan()
    with all_or_none(home) as draft:
        name = _free_name(home, variant.name)
        shutil.copytree(variant.case_folder, draft.folder / name / "case")
        notes = save_plan(plan, draft.folder / name / "plan", "svg")
    folder = home.absolute() / name
    return Export(str(folder), _command(plan, folder), notes)


def _free_name(home: Path, title: str) -> str:
    stem = "-".join(re.findall(r"[^\W_]+", title.lower()))[:_MOST_LETTERS] or "variant"
    numbered = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return next(name for name in numbered if not (home / name).exists())


def _command(plan: AnyPlan, folder: Path) -> str:
    words = ["mulsrs", "plan", str(folder / "case"), "--scenario", str(plan.scenario)]
    for name, choice in FAMILIES[plan.scenario].options_of(plan).items():
        if choice is not None:
            words += [f"--{name.replace('_', '-')}", str(choice)]
    for key, value in plan.case.overrides.items():
        words += ["--set", f"{key}={value}"]
    words += ["--start", str(folder / "plan"), "--out", str(folder / "again")]
    return shlex.join(words)
