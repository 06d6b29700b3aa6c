"""Writing imported tables into a case folder without losing what was there."""

import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")


def csv_text(table: pl.DataFrame) -> str:
    """The table as CSV. A space, which the case's reader drops, keeps a spreadsheet from running text as a formula."""
    return table.with_columns(pl.col(pl.String).str.replace(r"^([=@]|[+-].*\()", " $1")).write_csv()


def save_files(folder: Path, texts: Mapping[str, str], source: Path | None) -> Path | None:
    """Writes each text under its name. What they replace goes to a new folder `replaced/N`, which is returned.

    A table replaces its namesake in any format, since a case cannot have both. `source` is never replaced.
    """
    if folder.is_file() or folder.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(Fault("is not a folder", "Imported tables are written to a case folder.", str(folder)))
    try:
        old = [path for name, text in texts.items() for path in _namesakes(folder, name) if _differs(path, name, text)]
        for path in old:
            if source and source.exists() and path.samefile(source):
                raise InputError(Fault("is the input, and would be replaced", "Give it another name.", str(path)))
        kept = _keep_copies(old, folder / "replaced") if old else None
        for name, text in texts.items():
            write_text(folder / name, text)
        for path in old:
            if not any(path.samefile(folder / name) for name in texts):
                path.unlink()
    except OSError as error:
        remedy = "Close any program that has its files open, or choose another place."
        raise InputError(Fault(f"cannot be written ({error.strerror or error})", remedy, str(folder))) from error
    return kept


def _namesakes(folder: Path, name: str) -> list[Path]:
    wanted = Path(name)
    suffixes = _TABLE_SUFFIXES if wanted.suffix == ".csv" else (wanted.suffix,)
    files = [path for path in sorted(folder.glob("*")) if path.is_file()]
    return [path for path in files if path.stem.lower() == wanted.stem and path.suffix.lower() in suffixes]


def _differs(path: Path, name: str, text: str) -> bool:
    return path.name != name or path.read_bytes() != text.encode()


def _keep_copies(files: list[Path], root: Path) -> Path:
    folder = next(path for number in count(1) if not (path := root / str(number)).exists())
    folder.mkdir(parents=True)
    for file in files:
        shutil.copy2(file, folder)
    return folder
