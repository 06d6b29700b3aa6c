"""What case.toml, or a workbook's settings sheet, says."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from mulsrs.case.datums import DATUMS
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.settings import SETTINGS, Settings, plain_number
from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
    MARKS,
    MAX_SETTINGS_BYTES,
    STORED_NUMBER,
    Column,
    Grid,
    ReadOptions,
    decode,
    did_you_mean,
    find_header,
    fold,
    quoted,
    read_bytes,
    tidy,
)

FORMAT = 1

# Each option of [files] and [files.TABLE], with its choices if it has a fixed set.
FILE_OPTIONS: dict[str, tuple[str, ...]] = {
    "encoding": (),
    "decimal": MARKS,
    "coordinates": DATUMS,
    "depots_in": ("rows", "columns"),
    "file": (),
    "sheet": (),
}
_TEXTS = ("name", "currency", "note", "demand_estimate")
_FILE_KEYS = [f"files.{option}" for option in FILE_OPTIONS if option not in ("file", "sheet")]
_FILE_KEYS += [f"files.{table}.{option}" for table in SCHEMAS for option in FILE_OPTIONS]
_KEYS = ["format", *_TEXTS, *SETTINGS, *_FILE_KEYS]
_SHEET_COLUMNS = (
    Column("setting", "id", ("key", "name"), required=True),
    Column("value", "text", required=True),
)

Entry = tuple[str, object, int | None]  # a dotted key, its value, and its row


class NewerFormatError(InputError):
    """The case is of a format whose tables this version cannot judge."""


@dataclass
class Config:
    """The settings and options of a case. A faulty one keeps its default, so that the tables can still be checked."""

    advice: str = 'add {name} = "{value}" under [files.TABLE] in case.toml'
    settings: Settings = field(default_factory=Settings)
    texts: dict[str, str] = field(default_factory=dict)  # by dotted key
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def option(self, table: str, name: str) -> str | None:
        """A table's own option, or else the one for all files."""
        return self.texts.get(f"files.{table}.{name}") or self.texts.get(f"files.{name}")

    def read_options(self, table: str) -> ReadOptions:
        given = {
            name: self.option(table, name) for name in ("encoding", "decimal", "sheet", "depots_in")
        }
        return ReadOptions(**given, advice=self.advice.replace("TABLE", table))


def toml_text(path: Path) -> tuple[str, list[Fault]]:
    """The text of a case.toml, with plain spaces and line ends, and any warning about its encoding."""
    data = read_bytes(path, path.name, MAX_SETTINGS_BYTES)
    declared = re.search(rb"""^\[files\][^\[]*?^encoding *= *["']([\w-]+)""", data, re.MULTILINE)
    advice = 'add {name} = "{value}" under [files]'
    text, warnings = decode(
        data,
        path.name,
        ReadOptions(encoding=declared[1].decode() if declared else None, advice=advice),
    )
    text = re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").replace("\u3000", " ")
    return re.sub(r"(?m)^```\w*$", "", text), warnings


def toml_config(path: Path) -> Config:
    try:
        text, warnings = toml_text(path)
        document = tomllib.loads(text)
    except InputError as error:
        return Config(faults=list(error.faults))
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        shown = f": {quoted(text.split(chr(10))[int(line[1]) - 1])}" if line else ""
        remedy = "Write each setting once, as key = value, with text in plain quotes and numbers like 1234.5."
        return Config(
            faults=[
                Fault(
                    f"is not valid TOML ({error}){shown}", remedy, path.name, line and int(line[1])
                )
            ]
        )
    rows = _toml_rows(text)
    entries = [(key, value, rows.get(key)) for key, value in flattened(document)]
    return _filled(Config(warnings=warnings), entries, path.name)


def sheet_config(grid: Grid | None) -> Config:
    """From a sheet with a setting and a value in each row."""
    config = Config(
        advice="add the row files.TABLE.{name}, with the value {value}, to the sheet settings"
    )
    if grid is None or grid.cells.is_empty():
        return config
    header = find_header(grid, _SHEET_COLUMNS)
    if not header.faults:
        columns = [str(header.headings[name].position) for name in ("setting", "value")]
        rows = grid.cells.slice(header.start).select(*columns, "row")
    elif len(grid.columns) > 1 and any(row[0] in _KEYS for row in grid.head):
        rows = grid.cells.select("0", "1", "row")
    else:
        config.faults += header.faults
        return config
    entries: list[Entry] = []
    for key, value, row in rows.drop_nulls().iter_rows():
        if key in SETTINGS and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value):
            problem = f"{key} = {quoted(value)} is ambiguous: its point may be for decimals or for thousands"
            config.faults.append(
                Fault(problem, "Store it as a number, not as text.", grid.file, row)
            )
        entries.append((tidy(key), value.removeprefix(STORED_NUMBER), row))
    return _filled(config, entries, grid.file)


def mapping_config(given: Mapping[str, object]) -> Config:
    """From dotted keys, or from sections as case.toml has them."""
    config = Config(advice="add 'files.TABLE.{name}': '{value}' to settings")
    return _filled(config, [(key, value, None) for key, value in flattened(given)], "settings")


def flattened(section: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """The values of nested sections, by dotted key."""
    for key, value in section.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _toml_rows(text: str) -> dict[str, int]:
    """The line of each plainly written key."""
    rows, prefix = {}, ""
    for row, line in enumerate(text.split("\n"), 1):
        if section := re.match(r"\s*\[\s*([\w.]+)\s*\]", line):
            prefix = f"{section[1]}."
        elif key := re.match(r"\s*([\w.-]+)\s*=", line):
            rows[prefix + key[1]] = row
    return rows


def _filled(config: Config, entries: list[Entry], file: str) -> Config:
    seen = set()
    for key, value, row in entries:
        key = key.lower()
        try:
            if key in seen:
                raise InputError(Fault(f"{key} is given twice", "Keep one."))
            seen.add(key)
            _take(config, key, value)
        except InputError as error:
            faults = [Fault(fault.problem, fault.remedy, file, row) for fault in error.faults]
            if isinstance(error, NewerFormatError):
                raise NewerFormatError(faults) from None
            config.faults += faults
    return config


def _take(config: Config, key: str, value: object) -> None:
    if key in SETTINGS:
        config.settings = SETTINGS[key].put(config.settings, SETTINGS[key].parse(value))
    elif key == "format":
        _check_format(value)
    elif key not in _KEYS:
        same_name = [known for known in _KEYS if known.rpartition(".")[2] == key.rpartition(".")[2]]
        hint = (
            did_you_mean(key, _KEYS)
            or (same_name and f"Did you mean {quoted(same_name[0])}? ")
            or ""
        )
        raise InputError(
            Fault(f"there is no setting {quoted(key)}", f"{hint}Correct it, or delete it.")
        )
    elif isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(Fault(f"{key} = {quoted(value)} is not text", "Write it in quotes."))
    else:
        text = tidy(str(value))
        config.texts[key] = _file_option(key, text) if key.startswith("files.") else text


def _check_format(value: object) -> None:
    number = plain_number(value)
    if number is not None and number > FORMAT:
        problem = (
            f"format = {number:g} is newer than this version of mulsrs, which reads format {FORMAT}"
        )
        raise NewerFormatError(Fault(problem, "Upgrade mulsrs."))
    if number != FORMAT:
        raise InputError(Fault(f"there is no format {quoted(value)}", f"Write format = {FORMAT}."))


def _file_option(key: str, text: str) -> str:
    name = key.rpartition(".")[2]
    if name == "encoding":
        try:
            codecs.lookup(text)
        except LookupError:
            raise InputError(
                Fault(f"there is no encoding {quoted(text)}", "Use one like gbk or cp1252.")
            ) from None
    if not (choices := FILE_OPTIONS[name]):
        return text
    choice = {".": "point", ",": "comma"}.get(text, fold(text))
    if choice not in choices:
        raise InputError(Fault(f"{key} cannot be {quoted(text)}", f"Use {' or '.join(choices)}."))
    return choice
