"""Where a case's tables are: in a folder, on the sheets of a workbook, or in memory."""

import os
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol

from mulsrs.case.reader.config import Config, mapping_config, sheet_config, toml_config
from mulsrs.case.schema import SCHEMAS, Schema, schemas_of
from mulsrs.errors import Fault, InputError
from mulsrs.files import printable, user_path
from mulsrs.tables import (
    AlsoFits,
    Grid,
    Workbook,
    did_you_mean,
    file_grid,
    fold,
    frame_grid,
    is_workbook,
    listed,
    quoted,
    read_bytes,
    refuse_forked,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
CASE_WORKBOOK = "case.xlsx"

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_HIDDEN = ("~", ".")  # how a spreadsheet's lock file and a hidden one start
_SETTINGS_SHEET = Schema("settings", ("setting", "case", "case.toml", "设置", "参数"), False, ())


class Source(Protocol):
    name: str
    path: Path | None
    config: Config

    def has_table(self, name: str) -> bool: ...

    def grid(self, schema: Schema, also_fits: AlsoFits | None = None) -> Grid | None:
        """A table's cells; None if an optional one is absent."""


class Folder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = printable(folder.resolve().name)
        self.path: Path | None = folder
        toml = settings_file(folder)
        self.config = toml_config(toml) if toml.exists() else Config()

    def has_table(self, name: str) -> bool:
        return bool(self.config.option(name, "file") or table_files(self.folder, name))

    def grid(self, schema: Schema, also_fits: AlsoFits | None = None) -> Grid | None:
        options = self.config.read_options(schema.name)
        if chosen := self.config.option(schema.name, "file"):
            return file_grid(self.folder / chosen, chosen, schema.columns, options, also_fits)
        found = table_files(self.folder, schema.name)
        where = printable(str(self.folder))
        if len(found) > 1:
            names = [path.name for path in found]
            problem = f"{listed(names)} could each be the table {schema.name}"
            remedy = f"Remove all but one, or {options.how('file', names[0])}."
            raise InputError(Fault(problem, remedy, where))
        if found:
            return file_grid(found[0], printable(found[0].name), schema.columns, options, also_fits)
        names = [path.name for path in _listing(self.folder)]
        _note_absence(self.config, schema, names, f"{schema.name}.csv", where)
        return None


class Sheets:
    def __init__(self, path: Path) -> None:
        data = read_bytes(path, str(path))
        if not is_workbook(data):
            remedy = "Give the folder that holds the tables, or an xlsx file with a sheet for each."
            raise InputError(Fault("is neither a case folder nor a workbook", remedy, str(path)))
        self.book = Workbook(data, printable(path.name))
        is_a_folders_own = path.name == CASE_WORKBOOK
        self.name = printable(path.resolve().parent.name if is_a_folders_own else path.stem)
        self.path: Path | None = path
        self.config = sheet_config(self._sheet(_SETTINGS_SHEET))
        if is_a_folders_own and (toml := settings_file(path.parent)).exists():
            remedy = f"Put its settings on the sheet settings of {path.name}."
            ignored = Fault("is ignored, since the case is a workbook", remedy, toml.name)
            self.config.warnings.append(ignored)

    def has_table(self, name: str) -> bool:
        return bool(self.config.option(name, "sheet") or _named(self.book.sheets, SCHEMAS[name]))

    def grid(self, schema: Schema, also_fits: AlsoFits | None = None) -> Grid | None:
        chosen = self.config.option(schema.name, "sheet")
        grid = self.book.grid(self.book.sheet_named(chosen)) if chosen else self._sheet(schema)
        if grid is None:
            _note_absence(self.config, schema, self.book.sheets, schema.name, self.book.file)
        elif grid.cells.is_empty() and not schema.required:
            return None
        return grid

    def _sheet(self, schema: Schema) -> Grid | None:
        found = _named(self.book.sheets, schema)
        if len(found) > 1:
            problem = f"the sheets {listed(found)} could each be the table {schema.name}"
            raise InputError(Fault(problem, "Rename all but one.", self.book.file))
        return self.book.grid(found[0]) if found else None


class Frames:
    def __init__(self, frames: Mapping[str, Any], settings: Mapping[str, object]) -> None:
        refuse_forked()
        self.frames = frames
        self.name = "case"
        self.path: Path | None = None
        self.config = mapping_config(settings)
        for name in frames:
            if name not in schemas_of(self.config.format) and self.has_table(name):
                problem = "is ignored, since the case is of format 1"
                self.config.warnings.append(Fault(problem, "Add 'format': 2 to settings.", name))

    def has_table(self, name: str) -> bool:
        return self.frames[name] is not None

    def grid(self, schema: Schema, also_fits: AlsoFits | None = None) -> Grid | None:
        if not schema.required and not self.has_table(schema.name):
            return None
        return frame_grid(schema.name, self.frames[schema.name])


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/case.toml"))


def open_source(source: str | Path) -> Source:
    """A folder or workbook; or a bundled example, if no case of the user's has its name."""
    refuse_forked()
    path = user_path(source)
    try:
        is_folder = path.is_dir()
        exists = path.exists()
    except OSError as error:
        fault = Fault(f"cannot be opened ({error})", "Check the path.", str(source))
        raise InputError(fault) from error
    if exists and not is_folder:
        return Folder(path.parent) if path.name.lower() == "case.toml" else Sheets(path)
    if is_folder and (found := _case_in(path)):
        return found
    if str(source).lower() in example_names():
        return Folder(EXAMPLES / str(source).lower())
    if is_folder:
        raise InputError(_no_case(path, str(source)))
    examples = example_names()
    remedy = f"Give a case folder, a workbook, or the name of an example: {', '.join(examples)}."
    hint = did_you_mean(str(source), examples)
    raise InputError(Fault("does not exist", hint + remedy, str(source)))


def _case_in(folder: Path) -> Source | None:
    has_tables = any(table_files(folder, table) for table in ("stations", "links", "customers"))
    if not has_tables and (folder / CASE_WORKBOOK).is_file():
        return Sheets(folder / CASE_WORKBOOK)
    if settings_file(folder).exists() or (has_tables and not _holds_results(folder)):
        return Folder(folder)
    return None


def _holds_results(folder: Path) -> bool:
    """A plan's tables have some of the names of a case's, but it has no links."""
    return (folder / "plan.json").exists() and not table_files(folder, "links")


def _no_case(folder: Path, shown: str) -> Fault:
    if _holds_results(folder):
        return Fault("holds a plan, not a case", "Give the case that it was made for.", shown)
    remedy = "`mulsrs new DIR` writes a case to start from."
    books = [file.name for file in _listing(folder) if file.suffix.lower() in (".xlsx", ".xls")]
    if books:
        remedy = f"If the case is the workbook {quoted(books[0])}, give that file. {remedy}"
    return Fault("holds no case: it has no stations.csv or links.csv", remedy, shown)


def table_files(folder: Path, table: str) -> list[Path]:
    """The files of a folder that stand for a table."""
    names = [
        path.name
        for path in _listing(folder)
        if path.suffix.lower() in _SUFFIXES and not path.name.startswith(_HIDDEN)
    ]
    return [folder / name for name in _named(names, SCHEMAS[table])]


def settings_file(folder: Path) -> Path:
    """The folder's case.toml in whatever letter case, or where it would be."""
    names = ("case.toml", "case.toml.txt")
    named = [path for path in _listing(folder) if path.name.lower() in names]
    return min(named, key=lambda path: path.name != "case.toml", default=folder / "case.toml")


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir()) if os.path.isdir(folder) else []
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
        raise InputError(Fault(problem, "Check its permissions.", str(folder))) from error


@lru_cache(maxsize=1024)
def _stem(name: str) -> str:
    """A name, folded and without extensions: Windows hides one, so people often type it twice."""
    while (suffix := Path(name).suffix).lower() in _SUFFIXES:
        name = name.removesuffix(suffix)
    return fold(name)


def _named(names: Iterable[str], schema: Schema) -> list[str]:
    """The names that are a table's own, or else its synonyms."""
    stems = {name: _stem(name) for name in names}
    own = [name for name, stem in stems.items() if stem == schema.name]
    return own or [name for name, stem in stems.items() if stem in map(fold, schema.synonyms)]


def _note_absence(
    config: Config, schema: Schema, names: list[str], wanted: str, where: str
) -> None:
    """Raises for a required table; warns if an optional one seems to be under a wrong name."""
    schemas = (*SCHEMAS.values(), _SETTINGS_SHEET)
    taken = {name for other in schemas for name in _named(names, other)}
    free = [name for name in names if name not in taken and not name.startswith(_HIDDEN)]
    length = len(schema.name) + 1
    alike = [name for name in free if did_you_mean(_stem(name)[:length], [schema.name])]
    remedy = "Add it; `mulsrs new DIR` writes a sample."
    if alike:
        remedy = f"If {quoted(alike[0])} is that table, rename it {wanted}."
    if schema.required:
        raise InputError(Fault(f"has no table {wanted}", remedy, where))
    if alike:
        config.warnings.append(Fault(f"{quoted(alike[0])} is ignored", remedy, where))
