"""A program as an MPS or LP file, which any solver reads."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

import numpy as np

from mulsrs import highs
from mulsrs.errors import Fault, InputError, MulsrsError
from mulsrs.files import replacing
from mulsrs.model.arrays import Ints, flags_at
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
    check_program_file(path)
    matrix = _with_constant(program.matrix(), program.constant)
    columns = [*_names(program.column_blocks), "constant"]
    suffix = path.suffix.lower()
    # HiGHS cannot open every path, and does not notice a full disk.
    with replacing(path) as scratch, TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        try:
            highs.write(matrix, columns, _names(program.row_blocks), _idle_rows(matrix), draft)
        except highs.HighsError as error:
            raise MulsrsError(f"The MILP solver HiGHS failed: {error}.") from None
        if _last_word(draft) != _LAST_WORDS[suffix]:
            raise MulsrsError(f"The model was cut short in {folder}. Free some of that disk.")
        shutil.copyfile(draft, scratch)


def _with_constant(matrix: highs.Matrix, constant: float) -> highs.Matrix:
    """Solvers disagree on the sign of a constant in MPS, so it is a column that is held at 1."""
    return matrix._replace(
        cost=np.append(matrix.cost, constant),
        column_lower=np.append(matrix.column_lower, 1.0),
        column_upper=np.append(matrix.column_upper, 1.0),
        is_integer=np.append(matrix.is_integer, False),
    )


def _idle_rows(matrix: highs.Matrix) -> Ints:
    """Those without terms or without limits. They say nothing, and some solvers refuse them."""
    height = len(matrix.row_lower)
    row = np.repeat(np.arange(height), np.diff(matrix.row_start))
    is_empty = ~flags_at(row[matrix.value != 0], height)
    holds_at_zero = (matrix.row_lower <= 0) & (matrix.row_upper >= 0)
    is_free = np.isneginf(matrix.row_lower) & np.isposinf(matrix.row_upper)
    return np.flatnonzero((is_empty & holds_at_zero) | is_free)


def _last_word(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 16, 0))
        return file.read().strip().rpartition(b"\n")[2].strip()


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
