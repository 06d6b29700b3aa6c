"""Overrides: values that beat both a setting and the cells under it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import polars as pl

from mulsrs.case.candidates import SECTION_OF_KIND
from mulsrs.case.data import CaseData
from mulsrs.case.reader.later_names import LATER_COLUMNS
from mulsrs.case.setting import Setting, Value, plain_number
from mulsrs.case.settings import SETTINGS, column_settings, setting_named
from mulsrs.errors import Fault, InputError
from mulsrs.tables import NOT_NEGATIVE, Range, listed, quoted

DEMAND_FACTOR = "demand.factor"

AnyCase = TypeVar("AnyCase", bound=CaseData)

_DEMAND_FACTOR = Setting(
    section="demand",
    name="factor",
    kind="number",
    default=1.0,
    help="multiplies every pair's parcels",
    range=Range(0, 1000, above=True),
    hint="1.3 is 30% more.",
)
_TABLES_WITH_SETTINGS = ("depots", "stations", "hubs", "lines", "customers", "demand", "_entries")


class _Cells(NamedTuple):
    """The filled cells of one table that stand for a setting."""

    field: str  # of the case
    table: pl.DataFrame
    rows: pl.Expr


def overridden(case: AnyCase, overrides: Mapping[str, Value]) -> AnyCase:
    """Applies the overrides in order, or raises an InputError with the faults of them all."""
    if not isinstance(overrides, Mapping):
        remedy = "Write, say, {'hubs.capacity': 300000}."
        raise InputError(Fault("overrides must map settings to values", remedy))
    faults: list[Fault] = []
    for key, given in overrides.items():
        try:
            case = _with_one(case, str(key).strip(), given)
        except InputError as error:
            faults += error.faults
    if overrides and not faults and case.scenario != "door-to-door":
        faults = _open_twice(case)
    if faults:
        raise InputError(faults)
    return case


def first_release_overrides(case: CaseData) -> dict[str, Value]:
    """Those that undo the columns which the first release ignored, where they would count."""
    if case.format > 1:
        return {}
    keys = [f"{table}.{column}" for table, columns in LATER_COLUMNS.items() for column in columns]
    values = {key: SETTINGS[key].get(case.settings) for key in keys if key in SETTINGS}
    return {
        key: value
        for key, value in values.items()
        if set(cells_under(case, SETTINGS[key])) - {value} and key not in case.overrides
    }


def _with_one(case: AnyCase, key: str, given: object) -> AnyCase:
    if key == DEMAND_FACTOR:
        return _with_demand_factor(case, given)
    if key.startswith("demand."):
        raise InputError(Fault(f"there is no setting {quoted(key)}", f"Use {DEMAND_FACTOR}."))
    setting = setting_named(key, case.format)
    factor = _factor(given)
    if factor is None:
        value = setting.parse(given)
        held = setting.held(setting.put(case.settings, value))
        return _changed(case, setting, value, pl.lit(held), record=value)
    return _scaled(case, setting, factor)


def _factor(given: object) -> float | None:
    """The number in text like "x1.2"."""
    if isinstance(given, str) and given.strip().startswith(("x", "X", "×")):
        return plain_number(given.strip()[1:])
    return None


def _with_demand_factor(case: AnyCase, given: object) -> AnyCase:
    """The factor is on the case's own demand: a number replaces an earlier one, "x2" doubles it."""
    earlier = float(case.overrides.get(DEMAND_FACTOR, 1))
    scale = _factor(given)
    factor = float(_DEMAND_FACTOR.parse(given if scale is None else earlier * scale))
    demand = case.demand.with_columns(pl.col("parcels") * (factor / earlier))
    return replace(case, demand=demand, overrides=_recorded(case, DEMAND_FACTOR, factor))


def _scaled(case: AnyCase, setting: Setting, factor: float) -> AnyCase:
    before = setting.get(case.settings)
    cells = [number for number in cells_under(case, setting) if number != math.inf]
    if isinstance(before, str | bool) and not (setting.is_optional and cells):
        problem = f"{setting.key} cannot be scaled: it is {str(before).lower()}"
        remedy = "Set it to a number." if setting.is_optional else f"Use {setting.allowed}."
        raise InputError(Fault(problem, remedy))
    if not NOT_NEGATIVE.holds(factor):
        problem = f"{setting.key} cannot be scaled by {quoted(factor)}"
        raise InputError(Fault(problem, NOT_NEGATIVE.remedy(factor)))
    value = before if isinstance(before, str) else setting.parse(before * factor)
    if cells and setting.format > 1:  # a share stays a share
        setting.parse(float(max(cells)) * factor)
    earlier = _factor(case.overrides.get(setting.key, "x1"))
    record = value if earlier is None else f"x{earlier * factor!r}".removesuffix(".0")
    cell = pl.col(setting.name)
    scaled = pl.when(cell.is_finite()).then(cell * factor).otherwise(cell)
    return _changed(case, setting, value, scaled, record)


def cells_under(case: CaseData, setting: Setting) -> list[Value]:
    """The distinct values that the case's tables hold in place of a setting."""
    columns = (cells.table.filter(cells.rows)[setting.name] for cells in _cells(case, setting))
    return list(dict.fromkeys(value for column in columns for value in column.unique().sort()))


def _cells(case: CaseData, setting: Setting) -> Iterator[_Cells]:
    is_filled = pl.col(setting.name).is_not_null()
    for field in _TABLES_WITH_SETTINGS:
        table = getattr(case, field)
        if table is not None and setting in column_settings(field.lstrip("_"), table.columns):
            yield _Cells(field, table, is_filled)
    for kind, section in SECTION_OF_KIND.items():
        if case._terminals is not None and setting.section == section:
            yield _Cells("_terminals", case._terminals, is_filled & (pl.col("kind") == kind))


def _changed(
    case: AnyCase, setting: Setting, value: Value, cells: pl.Expr, record: Value
) -> AnyCase:
    changes: dict[str, Any] = {
        "settings": setting.put(case.settings, value),
        "overrides": _recorded(case, setting.key, record),
    }
    for field, table, rows in _cells(case, setting):
        changed = pl.when(rows).then(cells).otherwise(pl.col(setting.name))
        changes[field] = table.with_columns(changed.alias(setting.name))
    return replace(case, **changes)


def _recorded(case: CaseData, key: str, record: Value) -> dict[str, Value]:
    if isinstance(record, float) and record.is_integer():
        record = int(record)
    return {**case.overrides, key: record}


def _open_twice(case: CaseData) -> list[Fault]:
    hubs = case.hubs.filter(status="open")["station"]
    stations = case.stations.filter(status="open")["id"]
    both = sorted(set(hubs) & set(stations))
    if not both:
        return []
    problem = f"the overrides make {listed(both)} open both as a freight station and as a hub"
    return [Fault(problem, "Override stations.status or hubs.status with candidate.")]
