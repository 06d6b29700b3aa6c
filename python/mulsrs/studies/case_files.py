"""Writing a case that a study has changed, so that its plan can be checked and drawn."""

from pathlib import Path

from mulsrs.case import (
    DEMAND_FACTOR,
    Case,
    Value,
    plain_number,
    write_folder,
)
from mulsrs.errors import Fault, InputError

_SETTINGS_FILE = "case.toml"
_HEADING = "# Written by a study of mulsrs, which may write it again. Copy it before you edit it.\n"


def write_case(case: Case, folder: Path, heading: str = _HEADING) -> None:
    """Writes the folder that gives this case once its overrides are applied, as a plan's are."""
    write_folder(_unscaled(case), folder, heading)


def is_written(folder: Path) -> bool:
    """Whether a study has written a whole case there."""
    try:
        return (folder / _SETTINGS_FILE).read_bytes().startswith(_HEADING.encode())
    except OSError:
        return False


def check_room_for_case(folder: Path) -> None:
    """Refuses a folder with files that no study wrote: it may be the user's own case."""
    if any(folder.glob("*")) and not is_written(folder):
        problem = "holds files that the case of this plan would overwrite"
        raise InputError(Fault(problem, "Choose another folder for the results.", str(folder)))


def _unscaled(case: Case) -> Case:
    """Undoes the overrides that scale. Those that set a value may well be applied twice."""
    undoing: dict[str, Value] = {}
    for key, value in case.overrides.items():
        if key == DEMAND_FACTOR:
            undoing[key] = 1
        elif str(value).startswith("x") and (factor := plain_number(str(value)[1:])):
            undoing[key] = f"x{1 / factor!r}"
    return case.with_overrides(undoing)
