"""Writing the files of a case folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from mulsrs.case.config import FORMAT, toml_text
from mulsrs.case.settings import Value
from mulsrs.case.sources import settings_file
from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text


def write_table(path: Path, frame: pl.DataFrame) -> None:
    """Writes UTF-8 CSV. A name that a spreadsheet would run as a formula gets an apostrophe, which reading removes."""
    if "name" in frame.columns:
        frame = frame.with_columns(
            pl.col("name").cast(pl.String).str.replace(r"^('*[=+\-@])", "'$1")
        )
    write_text(path, frame.write_csv())


def edit_settings(folder: Path, values: Mapping[str, Value]) -> None:
    """Sets dotted keys in the folder's case.toml, which keeps its comments or is created."""
    import tomlkit

    path = settings_file(folder)
    try:
        document = tomlkit.parse(toml_text(path)[0] if path.exists() else f"format = {FORMAT}\n")
        for key, value in values.items():
            *sections, name = key.split(".")
            section: Any = document
            for part in sections:
                section = section.setdefault(part, {})
            section[name] = value
    except (tomlkit.exceptions.TOMLKitError, TypeError, AttributeError) as error:
        raise InputError(
            Fault(f"cannot be edited ({error})", "Correct it, or delete it.", str(path))
        ) from error
    write_text(path, tomlkit.dumps(document))
