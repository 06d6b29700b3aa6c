"""Writing a case that a study has changed, so that its plan can be checked and drawn."""

import math
from pathlib import Path
from typing import Any

import polars.selectors as cs
import tomlkit

from mulsrs.case import (
    DEMAND_FACTOR,
    SCHEMAS,
    SETTINGS,
    Case,
    Value,
    plain_number,
    write_table,
)
from mulsrs.errors import Fault, InputError
from mulsrs.files import all_or_none, write_text

_SETTINGS_FILE = "case.toml"
_HEADING = "# Written by a study of mulsrs, which may write it again. Copy it before you edit it.\n"


def write_case(case: Case, folder: Path, heading: str = _HEADING) -> None:
    """Writes the folder that gives this case once its overrides are applied, as a plan's are."""
    base = _unscaled(case)
    unlimited_as_empty = cs.float().replace(math.inf, None)
    with all_or_none(folder) as draft:
        for name, schema in SCHEMAS.items():
            table = getattr(base, f"_{name}" if name in ("entries", "terminals") else name)
            if table is None or (table.is_empty() and not schema.required):
                continue
            columns = [column.name for column in schema.columns if column.name in table.columns]
            stored = table.select(columns).with_columns(unlimited_as_empty)
            write_table(draft.folder / f"{name}.csv", stored)
        write_text(draft.folder / _SETTINGS_FILE, heading + _settings_text(base))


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


def _settings_text(case: Case) -> str:
    texts = {"name": case.name, "currency": case.currency, "note": " ".join(case.notes)}
    document: dict[str, Any] = {"format": case.format} | {
        key: text for key, text in texts.items() if text
    }
    if case.format > 1:
        document["scenario"] = case.scenario
    for setting in SETTINGS.values():
        if (value := setting.get(case.settings)) != setting.default:
            document.setdefault(setting.section, {})[setting.name] = value
    # Without this, a reader would have to ask whether 1.234 parcels are a thousand and more.
    document["files"] = {"decimal": "point"}
    return tomlkit.dumps(document)
