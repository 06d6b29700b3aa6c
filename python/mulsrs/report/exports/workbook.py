"""A plan as one xlsx workbook: its figures, and a sheet for each table."""

import io
import math
from dataclasses import asdict
from typing import Any

import polars.selectors as cs

from mulsrs.case import SETTINGS
from mulsrs.plans import TABLES, PlanData
from mulsrs.report import volumes
from mulsrs.report.wording import a_day

_SHEET_ROWS = 1_048_575
_UNITS = {
    "parcels_served": "parcels a day",
    "rail_parcel_km": "parcel-km a day",
    "road_parcel_km": "parcel-km a day",
    "road_relief_parcel_km": "parcel-km a day",
    "mitigation_rate": "share",
    "underground_share": "share",
    "transfer_rate": "share",
    "customers_served": "customers",
    "mean_rail_km": "km",
    "service_area_km2": "km²",
}


def plan_workbook(plan: PlanData, most_rows: float) -> tuple[bytes, list[str]]:
    """The file's content, and the names of the tables left out of it for having more than `most_rows`."""
    import xlsxwriter

    tables = {name: getattr(plan, name) for name in TABLES} | {
        "customers": volumes.by_customer(plan),
        "screening_by_depot": volumes.screening(plan, "depot"),
        "screening_by_line": volumes.screening(plan, "line"),
        "transfers": volumes.transfers(plan),
        "binding_limits": plan.binding_limits,
    }
    too_long = [name for name in TABLES if tables[name].height > most_rows]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _write_sheet(book, "summary", ["figure", "value", "unit"], _summary(plan))
        for name, table in tables.items():
            if name in too_long:
                _write_sheet(
                    book,
                    name,
                    ["note"],
                    [(f"See {name}.csv, or run `mulsrs report` to fill this sheet.",)],
                )
                continue
            flat = table.with_columns(cs.list().list.join(" > "))
            for part, rows in enumerate(flat.iter_slices(_SHEET_ROWS)):
                _write_sheet(
                    book, f"{name}_{part + 1}" if part else name, rows.columns, rows.rows()
                )
        settings = [
            (key, one.get(plan.case.settings), one.unit, one.help) for key, one in SETTINGS.items()
        ]
        _write_sheet(book, "settings", ["setting", "value", "unit", "meaning"], settings)
    return content.getvalue(), too_long


def _summary(plan: PlanData) -> list[tuple[Any, ...]]:
    money, run = a_day(plan.case), plan.run
    return [
        ("case", plan.case.name, ""),
        ("scenario", plan.scenario, ""),
        *((f"cost.{part}", cost, money) for part, cost in asdict(plan.cost).items()),
        *(
            (f"metrics.{name}", value, _UNITS.get(name, money))
            for name, value in asdict(plan.metrics).items()
        ),
        ("lower_bound", plan.lower_bound, money),
        ("gap", plan.gap, "share"),
        *((f"overrides.{key}", value, "") for key, value in plan.case.overrides.items()),
        # As text, since a spreadsheet would round a long seed.
        *(
            (f"run.{key}", str(value), "")
            for key in ("version", "method", "service", "seed")
            if (value := getattr(run, key)) is not None
        ),
    ]


def _write_sheet(book: Any, name: str, header: list[str], rows: list[tuple[Any, ...]]) -> None:
    """Writes each cell by its type, so that no text can turn into a formula or a link."""
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bg_color": "#f4f6f8", "bottom": 1})
    large, small = (
        book.add_format({"num_format": "#,##0"}),
        book.add_format({"num_format": "0.0000"}),
    )
    for column, title in enumerate(header):
        sheet.write_string(0, column, title, heading)
        longest = max(
            (len(row[column]) for row in rows[:200] if isinstance(row[column], str)), default=0
        )
        sheet.set_column(column, column, min(60, max(12, len(title) + 4, longest + 2)))
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                _write_text(sheet, number, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(number, column, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(
                    number, column, value, large if abs(value) >= 1000 or value % 1 == 0 else small
                )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for ready-made XML. Given in pieces, it is escaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)
