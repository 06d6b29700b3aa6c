"""Where a case's tables are: in a folder, on the sheets of a workbook, or in memory."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol

from mulsrs.case.config import Config, mapping_config, sheet_config, toml_config
from mulsrs.case.schema import SCHEMAS, Schema
from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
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
)

EXAMPLES = Path(__file__).parent.parent / "examples"
CASE_WORKBOOK = "case.xlsx"

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_SETTINGS_SHEET = Schema("settings", ("setting", "case", "case.toml", "设置", "参数"), False, ())


class Source(Protocol):
    name: str
    path: Path | None
    config: Config

    def grid(self, schema: Schema, also_fits: Callable[[Grid], bool]) -> Grid | None:
        """A table's cells; None if an optional one is absent. `also_fits` knows a sheet that lacks the header."""


class Folder:
    def __init__(self, folder: Path) -> None:
        self.folder, self.name = folder, folder.resolve().name
        self.path: Path | None = folder
        toml = settings_file(folder)
        self.config = toml_config(toml) if toml.exists() else Config()

    def grid(self, schema: Schema, also_fits: Callable[[Grid], bool]) -> Grid | None:
        chosen = self.config.option(schema.name, "file")
        options = self.config.read_options(schema.name)
        found = [self.folder / chosen] if chosen else table_files(self.folder, schema.name)
        if len(found) > 1:
            problem = (
                f"{listed([path.name for path in found])} could each be the table {schema.name}"
            )
            remedy = f"Remove all but one, or {options.how('file', found[0].name)}."
            raise InputError(Fault(problem, remedy, str(self.folder)))
        if found:
            return file_grid(found[0], chosen or found[0].name, schema.columns, options, also_fits)
        names = [path.name for path in _listing(self.folder)]
        _note_absence(self.config, schema, names, f"{schema.name}.csv", str(self.folder))
        return None


class Sheets:
    def __init__(self, path: Path) -> None:
        data = read_bytes(path, str(path))
        if not is_workbook(data):
            remedy = "Give the folder that holds the case's tables, or an xlsx file with one sheet for each."
            raise InputError(Fault("is neither a case folder nor a workbook", remedy, str(path)))
        self.book = Workbook(data, path.name)
        self.name = path.resolve().parent.name if path.name == CASE_WORKBOOK else path.stem
        self.path: Path | None = path
        self.config = sheet_config(self._sheet(_SETTINGS_SHEET))
        if path.name == CASE_WORKBOOK and (toml := settings_file(path.parent)).exists():
            remedy = f"Put its settings on the sheet settings of {path.name}."
            self.config.warnings.append(
                Fault("is ignored, since the case is a workbook", remedy, toml.name)
            )

    def grid(self, schema: Schema, also_fits: Callable[[Grid], bool]) -> Grid | None:
        chosen = self.config.option(schema.name, "sheet")
        grid = self.book.grid(self.book.sheet_named(chosen)) if chosen else self._sheet(schema)
        if grid is None:
            _note_absence(self.config, schema, self.book.sheets, schema.name, self.book.file)
        return None if grid is None or (grid.cells.is_empty() and not schema.required) else grid

    def _sheet(self, schema: Schema) -> Grid | None:
        found = _named(self.book.sheets, schema)
        if len(found) > 1:
            problem = f"the sheets {listed(found)} could each be the table {schema.name}"
            raise InputError(Fault(problem, "Rename all but one.", self.book.file))
        return self.book.grid(found[0]) if found else None


class Frames:
    def __init__(self, frames: Mapping[str, Any], settings: Mapping[str, object]) -> None:
        self.frames, self.name = frames, "case"
        self.path: Path | None = None
        self.config = mapping_config(settings)

    def grid(self, schema: Schema, also_fits: Callable[[Grid], bool]) -> Grid | None:
        frame = self.frames[schema.name]
        return None if frame is None and not schema.required else frame_grid(schema.name, frame)


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/case.toml"))


def open_source(source: str | Path) -> Source:
    """A folder or workbook; or a bundled example, if no case of the user's has its name."""
    path = Path(source)
    try:
        path = path.expanduser()
        is_folder, exists = path.is_dir(), path.exists()
    except (OSError, RuntimeError) as error:
        raise InputError(
            Fault(f"cannot be opened ({error})", "Check the path.", str(source))
        ) from error
    has_tables = is_folder and any(
        table_files(path, table) for table in ("stations", "links", "customers")
    )
    is_output = is_folder and (path / "plan.json").exists() and not table_files(path, "depots")
    if is_folder and not has_tables and (path / CASE_WORKBOOK).is_file():
        return Sheets(path / CASE_WORKBOOK)
    if (has_tables and not is_output) or (is_folder and settings_file(path).exists()):
        return Folder(path)
    if str(source).lower() in example_names() and (is_folder or not exists):
        return Folder(EXAMPLES / str(source).lower())
    if is_folder:
        books = [file.name for file in _listing(path) if file.suffix.lower() in (".xlsx", ".xls")]
        hint = f"If the case is the workbook {quoted(books[0])}, give that file. " if books else ""
        problem = (
            "holds a plan, not a case"
            if is_output
            else "holds no case: it has no stations.csv or links.csv"
        )
        raise InputError(
            Fault(problem, f"{hint}`mulsrs new DIR` writes a case to start from.", str(source))
        )
    if not exists:
        remedy = f"Give a case folder, a workbook, or the name of an example: {', '.join(example_names())}."
        raise InputError(
            Fault(
                "does not exist", did_you_mean(str(source), example_names()) + remedy, str(source)
            )
        )
    return Folder(path.parent) if path.name.lower() == "case.toml" else Sheets(path)


def table_files(folder: Path, table: str) -> list[Path]:
    """The files of a folder that stand for a table."""
    names = [
        path.name
        for path in _listing(folder)
        if path.suffix.lower() in _SUFFIXES and path.name[0] not in "~."
    ]
    return [folder / name for name in _named(names, SCHEMAS[table])]


def settings_file(folder: Path) -> Path:
    """The folder's case.toml in whatever letter case, or where it would be."""
    named = [
        path for path in _listing(folder) if path.name.lower() in ("case.toml", "case.toml.txt")
    ]
    return min(named, key=lambda path: path.name != "case.toml", default=folder / "case.toml")


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir()) if os.path.isdir(folder) else []
    except OSError as error:
        raise InputError(
            Fault(f"cannot be read ({error.strerror})", "Check its permissions.", str(folder))
        ) from error


@lru_cache(maxsize=1024)
def _stem(name: str) -> str:
    """A file's or sheet's name, folded and without extensions: Windows hides one, so people often type it twice."""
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
    """Raises for a required table; warns where an optional one seems to be there under a wrong name."""
    taken = {
        name for other in (*SCHEMAS.values(), _SETTINGS_SHEET) for name in _named(names, other)
    }
    alike = [
        name
        for name in names
        if name[0] not in "~."
        and name not in taken
        and did_you_mean(_stem(name)[: len(schema.name) + 1], [schema.name])
    ]
    rename = f"If {quoted(alike[0])} is that table, rename it {wanted}." if alike else ""
    if schema.required:
        raise InputError(
            Fault(
                f"has no table {wanted}",
                rename or "Add it; `mulsrs new DIR` writes a sample.",
                where,
            )
        )
    if alike:
        config.warnings.append(Fault(f"{quoted(alike[0])} is ignored", rename, where))
