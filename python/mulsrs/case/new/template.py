"""New cases to edit: the starter, or a copy of an example, as a folder or as one workbook."""

import os
from pathlib import Path

from mulsrs.case.new.settings_text import starter_toml, with_prices
from mulsrs.case.new.vehicles import PRICE_SETS
from mulsrs.case.new.workbook import case_workbook
from mulsrs.case.reader.sources import CASE_WORKBOOK, EXAMPLES
from mulsrs.case.writer import BYTE_ORDER_MARK, files_of_a_case, refuse_existing
from mulsrs.files import all_or_none, user_path, write_bytes, write_text


def write_new_case(
    target: Path,
    *,
    example: str | None = None,
    prices: str | None = None,
    as_workbook: bool = False,
) -> Path:
    """Writes the case into a folder or to an .xlsx path, and returns what to load.

    It never replaces a file. `prices` names one of PRICE_SETS.
    """
    target = user_path(target)
    files = _files(example, prices)
    names_workbook = target.suffix.lower() == ".xlsx"
    figures = PRICE_SETS[prices] if prices else {}
    if names_workbook or os.path.isfile(target):
        refuse_existing([target], target)
        write_bytes(target, case_workbook(files, figures))
        return target
    with all_or_none(target) as draft:
        refuse_existing([*files_of_a_case(target), *(target / name for name in files)], target)
        if as_workbook:
            write_bytes(draft.folder / CASE_WORKBOOK, case_workbook(files, figures))
            return target / CASE_WORKBOOK
        for name, text in files.items():
            mark = BYTE_ORDER_MARK if name.endswith(".csv") else ""
            write_text(draft.folder / name, mark + text)
    return target


def _files(example: str | None, prices: str | None) -> dict[str, str]:
    folder = EXAMPLES / (example or "starter")
    files = {path.name: path.read_text("utf-8-sig") for path in folder.iterdir()}
    if not example:
        files["case.toml"] = starter_toml(prices)
    elif prices:
        files["case.toml"] = with_prices(files["case.toml"], prices)
    return files
