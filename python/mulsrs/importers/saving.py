"""Writing imported tables into a case folder without losing what was there."""

import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from mulsrs.case import (
    CASE_WORKBOOK,
    SCHEMAS,
    Config,
    Folder,
    edit_settings,
    table_files,
    write_table,
)
from mulsrs.errors import Fault, InputError


def save_tables(
    folder: Path,
    tables: Mapping[str, pl.DataFrame],
    settings: Mapping[str, str | float],
    source: Path | None,
) -> Path | None:
    """Writes each table as CSV. Returns the new folder `replaced/N` of the files that they replace.

    A table replaces its namesake in any format, since a case cannot have both. `source` is never
    replaced.
    """
    try:
        _check_is_for_tables(folder)
        config = Folder(folder).config
        if config.faults:
            raise InputError(config.faults)
        old = [path for name in tables for path in _present(folder, name)]
        _check_is_not_among(source, old)
        kept = _keep_copies(_changing(old, tables), folder / "replaced")
        for name, table in tables.items():
            write_table(folder / f"{name}.csv", table)
        for path in old:
            if not any(path.samefile(folder / f"{name}.csv") for name in tables):
                path.unlink()
    except OSError as error:
        problem = f"cannot be written ({error.strerror or error})"
        remedy = "Close any program that has its files open, or choose another place."
        raise InputError(Fault(problem, remedy, str(folder))) from error
    if edits := {**settings, **_reading_options(config, tables)}:
        edit_settings(folder, edits)
    return kept


def _check_is_for_tables(folder: Path) -> None:
    is_workbook = (folder / CASE_WORKBOOK).is_file() and not table_files(folder, "stations")
    if is_workbook or folder.is_file() or folder.suffix.lower() in (".xlsx", ".xls"):
        remedy = "Give a case folder with one file per table."
        raise InputError(Fault("is not a folder of tables", remedy, str(folder)))


def _check_is_not_among(source: Path | None, replaced: list[Path]) -> None:
    for path in replaced:
        if source and source.exists() and path.samefile(source):
            problem = "is the input, and would be replaced"
            raise InputError(Fault(problem, "Give it another name.", str(path)))


def _present(folder: Path, table: str) -> list[Path]:
    return table_files(folder, table) if table in SCHEMAS else list(folder.glob(f"{table}.csv"))


def _changing(old: list[Path], tables: Mapping[str, pl.DataFrame]) -> list[Path]:
    """The old files that will not be written again just as they are."""
    with TemporaryDirectory() as scratch:
        for name, table in tables.items():
            write_table(Path(scratch, f"{name}.csv"), table)
        new = {path.name: path.read_bytes() for path in Path(scratch).iterdir()}
    return [path for path in old if path.read_bytes() != new.get(path.name)]


def _keep_copies(files: list[Path], root: Path) -> Path | None:
    if not files:
        return None
    numbered = (root / str(number) for number in count(1))
    folder = next(path for path in numbered if not path.exists())
    folder.mkdir(parents=True)
    for file in files:
        shutil.copy2(file, folder)
    return folder


def _reading_options(config: Config, tables: Mapping[str, pl.DataFrame]) -> dict[str, str]:
    """What case.toml must say of the new tables, where it now says otherwise of the user's own."""
    options = {}
    for name, table in tables.items():
        truth = {"file": f"{name}.csv", "decimal": "point"}
        if "lon" in table:
            truth["coordinates"] = "wgs84"
        for option, value in truth.items():
            if name in SCHEMAS and config.option(name, option) not in (None, value):
                options[f"files.{name}.{option}"] = value
    return options
