"""Making sure that results go to a place that can take them, and never over an input."""

import os
from pathlib import Path

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.files import check_not_in_use, user_path
from mulsrs.plans.storage.reader import plan_file

_ONLY_IN_A_CASE = ("case.toml", "links.csv", "links.tsv", "links.xlsx", "links.xls")
_REMEDY = "Choose another folder for the results."


def check_folder(folder: str | Path, case: Case) -> None:
    """Refuses a place that cannot take results, or where they would replace a case's tables."""
    folder = user_path(folder)
    try:
        _check_writable(folder)
        _check_holds_no_case(folder, case)
    except OSError as error:
        raise _refusal(f"cannot be used ({error.strerror})", folder) from error
    check_not_in_use(folder)


def check_not_overwritten(earlier_plan: str | Path, folder: Path) -> None:
    """Refuses a folder whose `plan.json` is the plan that the run starts from."""
    if _holds_plan(folder, earlier_plan):
        problem = "would be overwritten by the new plan"
        source = str(plan_file(earlier_plan))
        raise InputError(Fault(problem, "Give another folder as --out.", source))


def _holds_plan(folder: Path, plan: str | Path) -> bool:
    """Whether this stored plan is the folder's `plan.json`."""
    try:
        return plan_file(plan).samefile(folder / "plan.json")
    except OSError:
        return False


def _check_writable(folder: Path) -> None:
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not nearest.is_dir():
        raise _refusal("is a file, not a folder", nearest)
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise _refusal("cannot be written to", nearest)


def _check_holds_no_case(folder: Path, case: Case) -> None:
    if case.source and case.source.resolve() == folder.resolve() / "plan.xlsx":
        raise _refusal("is the case, and the plan's workbook would replace it", case.source)
    holds_some_case = any((folder / name).exists() for name in _ONLY_IN_A_CASE)
    if holds_some_case or folder.resolve() in _folders_read(case):
        raise _refusal("holds a case, whose tables the results would overwrite", folder)


def _folders_read(case: Case) -> set[Path]:
    """A table may be a link to a file outside the case's folder."""
    if case.source is None:
        return set()
    tables = [case.source / name for name in case._origin.files.values()]
    return {case.source.resolve(), *(table.resolve().parent for table in tables)}


def _refusal(problem: str, place: Path) -> InputError:
    return InputError(Fault(problem, _REMEDY, str(place)))
