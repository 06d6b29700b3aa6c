"""Writing imported tables into a case folder without losing what was there."""

import shutil
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

import polars as pl

from mulsrs.case import (
    CASE_WORKBOOK,
    SCHEMAS,
    Config,
    Folder,
    edit_settings,
    settings_file,
    table_files,
    write_table,
)
from mulsrs.errors import Fault, InputError
from mulsrs.files import Draft, all_or_none, explaining_failure, write_text


def save_tables(
    folder: Path,
    tables: Mapping[str, pl.DataFrame],
    settings: Mapping[str, str | float],
    source: Path | Sequence[Path] | None,
    texts: Mapping[str, str] | None = None,
) -> Path | None:
    """Writes the tables as CSV, the settings, and `texts` by their files' names: all, or none.

    Returns the new folder `replaced/N` of the tables that they replace. A table replaces its
    namesake in any format, since a case cannot have both. `source` is never replaced.
    """
    with explaining_failure(folder):
        _check_is_for_tables(folder)
    with all_or_none(folder) as draft:
        config = Folder(folder).config
        if config.faults:
            raise InputError(config.faults)
        old = [path for name in tables for path in _present(folder, name)]
        for each in source if isinstance(source, Sequence) else [source]:
            _check_is_not_among(each, old)
        for name, table in tables.items():
            write_table(draft.folder / f"{name}.csv", table)
        for name, text in (texts or {}).items():
            write_text(draft.folder / name, text)
        if edits := {**settings, **_reading_options(config, tables)}:
            _draft_settings(draft, folder, edits)
        return _set_aside(old, draft, folder)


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


def _draft_settings(draft: Draft, folder: Path, edits: Mapping[str, str | float]) -> None:
    present = settings_file(folder)
    if present.exists() and not (draft.folder / present.name).exists():
        shutil.copyfile(present, draft.folder / present.name)
    edit_settings(draft.folder, edits)


def _set_aside(old: list[Path], draft: Draft, folder: Path) -> Path | None:
    """Keeps a copy of each old file that is not written again just as it is."""
    draft.removals.update(Path(path.name) for path in old)
    changing = [path for path in old if not _is_same(path, draft.folder / path.name)]
    if not changing:
        return None
    numbered = (Path("replaced", str(number)) for number in count(1))
    name = next(name for name in numbered if not (folder / name).exists())
    (draft.folder / name).mkdir(parents=True)
    for path in changing:
        shutil.copy2(path, draft.folder / name)
    return folder / name


def _is_same(old: Path, new: Path) -> bool:
    return new.exists() and old.read_bytes() == new.read_bytes()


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
