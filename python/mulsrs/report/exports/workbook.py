"""A plan as one xlsx workbook: its figures, and a sheet for each table."""

import io
import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import polars as pl
import polars.selectors as cs

from mulsrs.case import Case, settings_of
from mulsrs.plans import TABLES, PlanData, Run, verdict_of
from mulsrs.report import volumes
from mulsrs.report.wording import a_day, a_parcel

Row = tuple[Any, ...]

_ROWS_A_SHEET = 1_048_575
_ROWS_THAT_SET_THE_WIDTH = 200
_NARROWEST_COLUMN = 12
_WIDEST_COLUMN = 60
_WHOLE_FROM = 1000
_SCIENTIFIC_BELOW = 0.001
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
    "vehicle_km_saved": "vehicle-km a day",
    "co2_tonnes_saved": "tonnes a day",
}


def plan_workbook(plan: PlanData, most_rows: float) -> tuple[bytes, list[str]]:
    """The file's content, and the names of the tables left out for having over `most_rows`."""
    tables = {name: getattr(plan, name) for name in TABLES} | {
        "customers": volumes.by_customer(plan),
        "screening_by_depot": volumes.screening(plan, "depot"),
        "screening_by_line": volumes.screening(plan, "line"),
        "transfers": volumes.transfers(plan),
        "binding_limits": plan.binding_limits,
    }
    too_long = [name for name in TABLES if tables[name].height > most_rows]
    return workbook_of(plan.case, _summary(plan), tables, too_long), too_long


def workbook_of(
    case: Case, summary: list[Row], tables: Mapping[str, pl.DataFrame], too_long: Container[str]
) -> bytes:
    """The sheet of a table that is `too_long` only says where to find it."""
    # Imported here to spare its loading time to the commands that write no workbook.
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _write_sheet(book, "summary", ["figure", "value", "unit"], summary)
        for name, table in tables.items():
            if name in too_long:
                note = f"See {name}.csv, or run `mulsrs report` to fill this sheet."
                _write_sheet(book, name, ["note"], [(note,)])
            else:
                _write_table(book, name, table)
        _write_sheet(book, "settings", ["setting", "value", "unit", "meaning"], _settings(case))
    return content.getvalue()


def _summary(plan: PlanData) -> list[Row]:
    daily = a_day(plan.case)
    rows: list[Row] = [("case", plan.case.name, ""), ("scenario", str(plan.scenario), "")]
    rows += [(f"cost.{part}", cost, daily) for part, cost in asdict(plan.cost).items()]
    for name, value in asdict(plan.metrics).items():
        rows.append((f"metrics.{name}", value, _UNITS.get(name, daily)))
    rows += [
        ("lower_bound", plan.lower_bound, daily),
        ("gap", plan.gap, "share"),
        ("service_bound", plan.service_bound, daily),
        *_verdict(plan),
    ]
    return [*rows, *rows_of_the_run(plan.case, plan.run)]


def rows_of_the_run(case: Case, run: Run) -> list[Row]:
    rows: list[Row] = [(f"overrides.{key}", value, "") for key, value in case.overrides.items()]
    for key in ("version", "method", "service", "objective", "seed"):
        value = getattr(run, key)
        if value is not None:
            # As text, since a spreadsheet would round a long seed.
            rows.append((f"run.{key}", str(value), ""))
    return rows


def _verdict(plan: PlanData) -> list[Row]:
    verdict = verdict_of(plan)
    daily = a_day(plan.case)
    each = a_parcel(plan.case)
    a_parcel_km = f"{plan.case.currency} a parcel-km".strip()
    units = {
        "saving": daily,
        "social_saving": daily,
        "most_saving": daily,
        "saving_per_parcel": each,
        "road_per_parcel": each,
        "direct_price": a_parcel_km,
        "break_even_price": a_parcel_km,
        "direct_load": "parcels",
        "break_even_load": "parcels",
    }
    rows = [(f"verdict.{name}", getattr(verdict, name), unit) for name, unit in units.items()]
    for part, cost in verdict.metro_per_parcel.items():
        rows.append((f"verdict.metro_per_parcel.{part}", cost, each))
    return [*rows, ("verdict.default_prices", ", ".join(verdict.default_prices), "")]


def _settings(case: Case) -> list[Row]:
    return [
        (key, setting.get(case.settings), setting.unit, setting.help)
        for key, setting in settings_of(case.format).items()
    ]


def _write_table(book: Any, name: str, table: pl.DataFrame) -> None:
    """An empty table still gets its sheet, and one too long for a sheet goes on in others."""
    flat = table.with_columns(cs.list().list.join(" > "))
    _write_sheet(book, name, flat.columns, flat.head(_ROWS_A_SHEET).rows())
    for number, rest in enumerate(flat[_ROWS_A_SHEET:].iter_slices(_ROWS_A_SHEET), start=2):
        _write_sheet(book, f"{name}_{number}", flat.columns, rest.rows())


def _write_sheet(book: Any, name: str, header: list[str], rows: Sequence[Row]) -> None:
    sheet = _Worksheet(book, name)
    for column, title in enumerate(header):
        sheet.write_heading(column, title, [row[column] for row in rows[:_ROWS_THAT_SET_THE_WIDTH]])
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    sheet.cells.freeze_panes(1, 0)
    sheet.cells.autofilter(0, 0, len(rows), len(header) - 1)


class _Worksheet:
    """Writes each cell by its type, so that no text can turn into a formula or a link."""

    def __init__(self, book: Any, name: str) -> None:
        self.cells = book.add_worksheet(name)
        self._heading = book.add_format({"bold": True, "bg_color": "#f4f6f8", "bottom": 1})
        self._whole = book.add_format({"num_format": "#,##0"})
        self._decimal = book.add_format({"num_format": "0.0000"})
        self._scientific = book.add_format({"num_format": "0.00E+00"})

    def write_heading(self, column: int, title: str, values: list[Any]) -> None:
        self.cells.write_string(0, column, title, self._heading)
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        width = max(_NARROWEST_COLUMN, len(title) + 4, longest + 2)
        self.cells.set_column(column, column, min(_WIDEST_COLUMN, width))

    def write(self, row: int, column: int, value: Any) -> None:
        if isinstance(value, str):
            self._write_text(row, column, value)
        elif isinstance(value, bool):
            self.cells.write_boolean(row, column, value)
        elif value is not None and math.isfinite(value):
            self.cells.write_number(row, column, value, self._format_of(value))

    def _format_of(self, number: float) -> Any:
        if abs(number) >= _WHOLE_FROM or number % 1 == 0:
            return self._whole
        return self._decimal if abs(number) >= _SCIENTIFIC_BELOW else self._scientific

    def _write_text(self, row: int, column: int, text: str) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for ready-made XML. Given in pieces, it is escaped.
            self.cells.write_rich_string(row, column, text[0], text[1], text[2:])
        elif text:
            self.cells.write_string(row, column, text)
