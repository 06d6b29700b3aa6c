"""What case.toml, or a workbook's settings sheet, says."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from mulsrs.case.reader.datums import DATUMS
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.setting import plain_number
from mulsrs.case.settings import SETTINGS, Settings
from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
    MARKS,
    MAX_SETTINGS_BYTES,
    NO_RESULT,
    STORED_NUMBER,
    Column,
    Grid,
    ReadOptions,
    checked_encoding,
    decode,
    did_you_mean,
    find_header,
    fold,
    formula_problem,
    quoted,
    read_bytes,
    tidy,
)

NEWEST_FORMAT = 2
SCENARIOS = ("networked", "independent", "door-to-door")

FREE_TEXTS = ("note", "credit", "demand_estimate", "prices")

# Each option of [files] and [files.TABLE], with its choices if it has a fixed set.
FILE_OPTIONS: dict[str, tuple[str, ...]] = {
    "encoding": (),
    "decimal": MARKS,
    "coordinates": DATUMS,
    "depots_in": ("rows", "columns"),
    "file": (),
    "sheet": (),
}
_KEYS = [
    *("format", "scenario", "name", "currency", *FREE_TEXTS),
    *SETTINGS,
    *(f"files.{option}" for option in FILE_OPTIONS if option not in ("file", "sheet")),
    *(f"files.{table}.{option}" for table in SCHEMAS for option in FILE_OPTIONS),
]
_SHEET_COLUMNS = (
    Column("setting", "id", ("key", "name"), required=True),
    Column("value", "text", required=True),
)
_DECLARED_ENCODING = re.compile(rb"""^\[files\][^\[]*?^encoding *= *["']([\w-]+)""", re.MULTILINE)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class _Entry(NamedTuple):
    key: str  # dotted
    value: object
    row: int | None = None


class NewerFormatError(InputError):
    """The case is of a format whose tables this version cannot judge."""


@dataclass
class Config:
    """Settings and options. A faulty one keeps its default, so that the tables can be checked."""

    advice: str = 'add {name} = "{value}" under [files.TABLE] in case.toml'
    is_of_frames: bool = False
    format: int = 1
    scenario: str = SCENARIOS[0]
    settings: Settings = field(default_factory=Settings)
    texts: dict[str, str] = field(default_factory=dict)  # by dotted key
    given: set[str] = field(default_factory=set)  # the keys that count
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def option(self, table: str, name: str) -> str | None:
        """A table's own option, or else the one for all files."""
        return self.texts.get(f"files.{table}.{name}") or self.texts.get(f"files.{name}")

    def read_options(self, table: str) -> ReadOptions:
        return ReadOptions(
            encoding=self.option(table, "encoding"),
            decimal=self.option(table, "decimal"),
            sheet=self.option(table, "sheet"),
            depots_in=self.option(table, "depots_in"),
            advice=self.advice.replace("TABLE", table),
        )


def toml_text(path: Path) -> tuple[str, list[Fault]]:
    """The text of a case.toml, with plain spaces and line ends, and any warning on its encoding."""
    data = read_bytes(path, path.name, MAX_SETTINGS_BYTES)
    declared = _DECLARED_ENCODING.search(data)
    options = ReadOptions(
        encoding=declared[1].decode() if declared else None,
        advice='add {name} = "{value}" under [files]',
    )
    text, warnings = decode(data, path.name, options)
    text = re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").replace("\u3000", " ")
    without_code_fences = re.sub(r"(?m)^```\w*$", "", text)
    return without_code_fences, warnings


def toml_config(path: Path) -> Config:
    try:
        text, warnings = toml_text(path)
    except InputError as error:
        return Config(faults=list(error.faults))
    config = text_config(text, path.name)
    config.warnings[:0] = warnings
    return config


def text_config(text: str, file: str) -> Config:
    """From the text of a case.toml."""
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        return Config(faults=[_toml_fault(error, text, file)])
    rows = _toml_rows(text)
    entries = [_Entry(key, value, rows.get(key)) for key, value in flattened(document)]
    return _filled(Config(), entries, file)


def sheet_config(grid: Grid | None) -> Config:
    """From a sheet with a setting and a value in each row."""
    advice = "add the row files.TABLE.{name}, with the value {value}, to the sheet settings"
    config = Config(advice=advice)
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
    entries = []
    for key, value, row in rows.drop_nulls().iter_rows():
        if value.startswith(NO_RESULT):
            config.faults.append(Fault(*formula_problem(value), grid.file, row))
            continue
        if key in SETTINGS and _POINT_OR_THOUSANDS.fullmatch(value):
            problem = f"{key} = {quoted(value)} is ambiguous"
            problem += ": its point may be for decimals or for thousands"
            remedy = "Store it as a number, not as text."
            config.faults.append(Fault(problem, remedy, grid.file, row))
        entries.append(_Entry(tidy(key), value.removeprefix(STORED_NUMBER), row))
    return _filled(config, entries, grid.file)


def mapping_config(given: Mapping[str, object]) -> Config:
    """From dotted keys, or from sections as case.toml has them."""
    config = Config(advice="add 'files.TABLE.{name}': '{value}' to settings", is_of_frames=True)
    return _filled(config, [_Entry(key, value) for key, value in flattened(given)], "settings")


def flattened(section: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """The values of nested sections, by dotted key."""
    for key, value in section.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _toml_fault(error: Exception, text: str, file: str) -> Fault:
    problem = f"is not valid TOML ({error})"
    row = None
    if place := re.search(r"at line (\d+)", str(error)):
        row = int(place[1])
        line = text.split("\n")[row - 1]
        problem += f": {quoted(line)}"
    remedy = (
        "Write each setting once, as key = value, "
        "with text in plain quotes and numbers like 1234.5."
    )
    return Fault(problem, remedy, file, row)


def _toml_rows(text: str) -> dict[str, int]:
    """The line of each plainly written key."""
    rows = {}
    prefix = ""
    for row, line in enumerate(text.split("\n"), 1):
        if section := re.match(r"\s*\[\s*([\w.]+)\s*\]", line):
            prefix = f"{section[1]}."
        elif key := re.match(r"\s*([\w.-]+)\s*=", line):
            rows[prefix + key[1]] = row
    return rows


def _filled(config: Config, entries: list[_Entry], file: str) -> Config:
    for entry in sorted(entries, key=lambda entry: entry.key.lower() != "format"):
        key = entry.key.lower()
        if config.format == 1 and _is_of_format_2(key):
            problem = f"{key} is ignored, since the case is of format 1"
            remedy = "`mulsrs prepare` makes it a door-to-door case, of format 2."
            config.warnings.append(Fault(problem, remedy, file, entry.row))
            continue
        try:
            if key in config.given:
                raise InputError(Fault(f"{key} is given twice", "Keep one."))
            config.given.add(key)
            _take(config, key, entry.value)
        except InputError as error:
            faults = [replace(fault, file=file, row=entry.row) for fault in error.faults]
            if isinstance(error, NewerFormatError):
                raise NewerFormatError(faults) from None
            config.faults += faults
    return config


def _is_of_format_2(key: str) -> bool:
    return key in ("scenario", "prices") or (key in SETTINGS and SETTINGS[key].format > 1)


def _take(config: Config, key: str, value: object) -> None:
    if setting := SETTINGS.get(key):
        config.settings = setting.put(config.settings, setting.parse(value))
    elif key == "format":
        config.format = _format(value)
    elif key == "scenario":
        config.scenario = _scenario(value)
    elif key not in _KEYS:
        raise InputError(Fault(f"there is no setting {quoted(key)}", _remedy_for_unknown(key)))
    elif isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(Fault(f"{key} = {quoted(value)} is not text", "Write it in quotes."))
    elif key.startswith("files."):
        config.texts[key] = _file_option(key, tidy(str(value)))
    else:
        config.texts[key] = tidy(str(value))


def _remedy_for_unknown(key: str) -> str:
    if key == "demand.factor":
        return "It is an override: delete it here, and give --set demand.factor=..."
    name = key.rpartition(".")[2]
    in_other_sections = [known for known in _KEYS if known.rpartition(".")[2] == name]
    hint = did_you_mean(key, _KEYS)
    if in_other_sections and not hint:
        hint = f"Did you mean {quoted(in_other_sections[0])}? "
    return f"{hint}Correct it, or delete it."


def _format(value: object) -> int:
    number = plain_number(value)
    if number is not None and number > NEWEST_FORMAT:
        problem = f"format = {number:g} is newer than this version of mulsrs"
        problem += f", which reads up to format {NEWEST_FORMAT}"
        raise NewerFormatError(Fault(problem, "Upgrade mulsrs."))
    if number is None or number not in range(1, NEWEST_FORMAT + 1):
        remedy = "Write format = 1, or format = 2 for a door-to-door case."
        raise InputError(Fault(f"there is no format {quoted(value)}", remedy))
    return int(number)


def _scenario(value: object) -> str:
    for scenario in SCENARIOS:
        if fold(str(value)) == fold(scenario):
            return scenario
    remedy = f"{did_you_mean(str(value), SCENARIOS)}Use {', '.join(SCENARIOS)}."
    raise InputError(Fault(f"there is no scenario {quoted(value)}", remedy))


def _file_option(key: str, text: str) -> str:
    name = key.rpartition(".")[2]
    if name == "encoding":
        return checked_encoding(text)
    choices = FILE_OPTIONS[name]
    if not choices:
        return text
    choice = {".": "point", ",": "comma"}.get(text, fold(text))
    if choice not in choices:
        raise InputError(Fault(f"{key} cannot be {quoted(text)}", f"Use {' or '.join(choices)}."))
    return choice
