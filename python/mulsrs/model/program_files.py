"""A program as an MPS or LP file, which any solver reads."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import numpy as np

from mulsrs.errors import Fault, InputError, MulsrsError
from mulsrs.files import replacing
from mulsrs.model.arrays import Ints
from mulsrs.model.program import Block, Program

_LAST_WORDS = {".mps": b"ENDATA", ".lp": b"end"}
# What the strictest reader that we know of, CBC, allows.
_LONGEST_NAME = 99


def check_program_file(path: Path) -> None:
    if path.suffix.lower() not in _LAST_WORDS:
        remedy = f"End its name in {' or '.join(_LAST_WORDS)}."
        raise InputError(Fault("is not a file for a model", remedy, str(path)))


def write_program(program: Program, path: Path) -> None:
    """In the format that the suffix names."""
    import highspy  # slow to load, and most runs never need it

    check_program_file(path)
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    if highspy.HighsStatus.kError in _load(highs, program):
        raise MulsrsError("HiGHS refused the model, whose numbers may be out of its range.")
    suffix = path.suffix.lower()
    # HiGHS cannot open every path, and does not notice a full disk.
    with replacing(path) as scratch, TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        status = highs.writeModel(str(draft))
        if status == highspy.HighsStatus.kError or _last_word(draft) != _LAST_WORDS[suffix]:
            raise MulsrsError(f"HiGHS could not write the model in {folder}. Is that disk full?")
        shutil.copyfile(draft, scratch)


def _last_word(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return file.read().strip().rpartition(b"\n")[2]


def _load(highs: Any, program: Program) -> list[object]:
    """Passes the program to HiGHS, and returns the status of each step."""
    matrix = program.matrix()
    width = len(matrix.cost)
    # Some solvers refuse a row without terms or without limits, which says nothing anyway.
    is_empty = np.bincount(_row_of(matrix.row_start), matrix.value != 0, len(matrix.row_lower)) == 0
    holds_at_zero = (matrix.row_lower <= 0) & (matrix.row_upper >= 0)
    is_free = np.isneginf(matrix.row_lower) & np.isposinf(matrix.row_upper)
    idle = np.flatnonzero((is_empty & holds_at_zero) | is_free)
    rows = (len(matrix.value), matrix.row_start[:-1], matrix.column, matrix.value)
    statuses = [
        highs.addVars(width, matrix.column_lower, matrix.column_upper),
        highs.changeColsCost(width, np.arange(width), matrix.cost),
        highs.changeColsIntegrality(width, np.arange(width), matrix.is_integer.astype(np.uint8)),
        # Solvers disagree on the sign of a constant in MPS, so it is a column that is held at 1.
        highs.addCol(program.constant, 1.0, 1.0, 0, [], []),
        highs.addRows(len(matrix.row_lower), matrix.row_lower, matrix.row_upper, *rows),
    ]
    named = highs.getLp()
    named.model_name_ = "mulsrs"
    named.col_names_ = [*_names(program.column_blocks), "constant"]
    named.row_names_ = _names(program.row_blocks)
    return [*statuses, highs.passModel(named), highs.deleteRows(len(idle), idle)]


def _row_of(row_start: Ints) -> Ints:
    return np.repeat(np.arange(len(row_start) - 1), np.diff(row_start))


def _names(blocks: list[Block]) -> list[str]:
    """Such as `open_station(xinjiekou)`. Where the ids are too long, a number stands for them."""
    names = []
    for block in blocks:
        for number, label in enumerate(block.labels()):
            name = f"{block.name}({','.join(map(_escaped, label))})" if label else block.name
            names.append(name if len(name) <= _LONGEST_NAME else f"{block.name}#{number}")
    if len(set(names)) < len(names):
        raise MulsrsError("Two parts of the model have one name. This is a bug in mulsrs.")
    return names


def _escaped(text: str) -> str:
    """As in a web address, since the formats allow few characters."""
    return quote(text, safe="").replace("-", "%2D")
