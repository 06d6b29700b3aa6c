"""Writing the files of a case folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from mulsrs.case.reading.config import toml_text
from mulsrs.case.reading.sources import settings_file
from mulsrs.case.setting import Value
from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text

BYTE_ORDER_MARK = "\ufeff"  # without it, Excel reads UTF-8 in the computer's code page


def write_table(path: Path, frame: pl.DataFrame) -> None:
    """Writes CSV that a spreadsheet opens as it is.

    A name that it would run as a formula gets an apostrophe, which reading removes.
    """
    if "name" in frame.columns:
        names = pl.col("name").cast(pl.String)
        frame = frame.with_columns(names.str.replace(r"^('*[=+\-@])", "'$1"))
    write_text(path, BYTE_ORDER_MARK + frame.write_csv())


def edit_settings(folder: Path, values: Mapping[str, Value]) -> None:
    """Sets dotted keys in the folder's case.toml, which keeps its comments or is created."""
    import tomlkit

    path = settings_file(folder)
    try:
        document = tomlkit.parse(toml_text(path)[0] if path.exists() else "format = 1\n")
        for key, value in values.items():
            *sections, name = key.split(".")
            section: Any = document
            for part in sections:
                section = section.setdefault(part, {})
            section[name] = value
    except (tomlkit.exceptions.TOMLKitError, TypeError, AttributeError) as error:
        problem = f"cannot be edited ({error})"
        raise InputError(Fault(problem, "Correct it, or delete it.", str(path))) from error
    write_text(path, tomlkit.dumps(document))
