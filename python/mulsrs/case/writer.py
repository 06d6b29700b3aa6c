"""Writing the files of a case folder."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl
import polars.selectors as cs

from mulsrs.case.data import CaseData
from mulsrs.case.reader.config import toml_text
from mulsrs.case.reader.given import given_settings, given_tables
from mulsrs.case.reader.sources import CASE_WORKBOOK, settings_file, table_files
from mulsrs.case.schema import SCHEMAS, schemas_of
from mulsrs.case.setting import Value
from mulsrs.errors import Fault, InputError
from mulsrs.files import all_or_none, explaining_failure, sole_writer, write_text
from mulsrs.tables import listed

BYTE_ORDER_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the computer's code page
# Without this, a reader would have to ask whether 1.234 parcels are a thousand and more.
PLAIN_FILES: dict[str, Value] = {"files.decimal": "point"}

_TEXT = cs.string(include_categorical=True) | cs.enum()
_FORMULA = r"^\s*('*[=+\-@])"
_NEGATIVE_NUMBER = r"^-\d[\d.,]*([eE][+-]?\d+)?$"


def write_table(path: Path, frame: pl.DataFrame) -> None:
    """Writes CSV that a spreadsheet opens as it is."""
    write_text(path, BYTE_ORDER_MARK + guarded(frame).write_csv())


def guarded(frame: pl.DataFrame) -> pl.DataFrame:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes."""

    def as_text(name: str) -> pl.Expr:
        cells = pl.col(name).cast(pl.String)
        is_number = cells.str.contains(_NEGATIVE_NUMBER)
        return pl.when(is_number).then(cells).otherwise(cells.str.replace(_FORMULA, "'$1"))

    return frame.with_columns(map(as_text, frame.select(_TEXT).columns))


def write_folder(case: CaseData, folder: Path, heading: str = "") -> None:
    """Writes the tables and case.toml, in place of any that are there: all, or none."""
    import tomlkit

    document = tomlkit.document()
    _put(document, given_settings(case) | PLAIN_FILES)
    with all_or_none(folder) as draft:
        draft.removals.update(Path(f"{name}.csv") for name in schemas_of(case.format))
        for name, table in given_tables(case).items():
            write_table(draft.folder / f"{name}.csv", table)
        write_text(draft.folder / "case.toml", heading + tomlkit.dumps(document))


def save_case(case: CaseData, folder: Path) -> None:
    """Writes a case into a folder that holds none."""
    with explaining_failure(folder):
        if folder.is_file() or folder.suffix.lower() == ".xlsx":
            raise InputError(Fault("is not a folder", "Give a folder for the tables.", str(folder)))
    with sole_writer(folder):
        refuse_existing(files_of_a_case(folder), folder)
        write_folder(case, folder)


def files_of_a_case(folder: Path) -> list[Path]:
    """Those that would be read as a case there, whether or not they exist."""
    tables = [path for table in SCHEMAS for path in table_files(folder, table)]
    return [*tables, settings_file(folder), folder / CASE_WORKBOOK]


def refuse_existing(paths: list[Path], target: Path) -> None:
    existing = sorted({path.name for path in paths if os.path.lexists(path)})
    if not existing:
        return
    problem = "already exists" if os.path.isfile(target) else f"already holds {listed(existing)}"
    raise InputError(Fault(problem, "Choose another name: nothing is overwritten.", str(target)))


def edit_settings(folder: Path, values: Mapping[str, Value]) -> None:
    """Sets dotted keys in the folder's case.toml, which keeps its comments or is created."""
    import tomlkit

    path = settings_file(folder)
    try:
        document = tomlkit.parse(toml_text(path)[0] if path.exists() else "format = 1\n")
        _put(document, values)
    except (tomlkit.exceptions.TOMLKitError, TypeError, AttributeError) as error:
        problem = f"cannot be edited ({error})"
        raise InputError(Fault(problem, "Correct it, or delete it.", str(path))) from error
    write_text(path, tomlkit.dumps(document))


def _put(document: Any, values: Mapping[str, Value]) -> None:
    for key, value in values.items():
        *sections, name = key.split(".")
        section = document
        for part in sections:
            section = section.setdefault(part, {})
        section[name] = value
