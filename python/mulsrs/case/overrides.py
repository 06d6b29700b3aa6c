"""Overrides: values that beat both a setting and the cells under it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import polars as pl

from mulsrs.case.model import Case
from mulsrs.case.settings import Setting, Value, plain_number, setting_named
from mulsrs.errors import Fault, InputError
from mulsrs.tables import NOT_NEGATIVE, listed, quoted


def overridden(case: Case, overrides: Mapping[str, Value]) -> Case:
    """Applies the overrides in order, or raises an InputError with the faults of them all."""
    if not isinstance(overrides, Mapping):
        raise InputError(
            Fault("overrides must map settings to values", "Write, say, {'hubs.capacity': 300000}.")
        )
    faults: list[Fault] = []
    for key, given in overrides.items():
        try:
            setting = setting_named(str(key).strip())
            factor = _factor(given)
            case = _set(case, setting, given) if factor is None else _scale(case, setting, factor)
        except InputError as error:
            faults += error.faults
    if faults or (overrides and (faults := _open_twice(case))):
        raise InputError(faults)
    return case


def _factor(given: object) -> float | None:
    text = given.strip() if isinstance(given, str) else ""
    return plain_number(text[1:]) if text.startswith(("x", "X", "×")) else None


def _set(case: Case, setting: Setting, given: object) -> Case:
    value = setting.parse(given)
    return _changed(case, setting, value, pl.lit(value), value)


def _scale(case: Case, setting: Setting, factor: float) -> Case:
    before = setting.get(case.settings)
    if isinstance(before, str):
        raise InputError(Fault(f"{setting.key} cannot be scaled", f"Use {setting.allowed}."))
    if not NOT_NEGATIVE.holds(factor):
        raise InputError(
            Fault(
                f"{setting.key} cannot be scaled by {quoted(factor)}", NOT_NEGATIVE.remedy(factor)
            )
        )
    value = setting.parse(before * factor)
    earlier = _factor(case.overrides.get(setting.key, "x1"))
    record = value if earlier is None else f"x{earlier * factor!r}".removesuffix(".0")
    return _changed(case, setting, value, pl.col(setting.name) * factor, record)


def _changed(case: Case, setting: Setting, value: Value, cells: pl.Expr, record: Value) -> Case:
    if isinstance(record, float) and record.is_integer():
        record = int(record)
    changes: dict[str, Any] = {
        "settings": setting.put(case.settings, value),
        "overrides": {**case.overrides, setting.key: record},
    }
    table = {"stations": case.stations, "hubs": case.hubs, "lines": case.lines}.get(setting.section)
    if table is not None and setting.name in table.columns:
        changes[setting.section] = table.with_columns(cells.alias(setting.name))
    return replace(case, **changes)


def _open_twice(case: Case) -> list[Fault]:
    is_open = pl.col("status") == "open"
    both = sorted(
        set(case.hubs.filter(is_open)["station"]) & set(case.stations.filter(is_open)["id"])
    )
    problem = f"the overrides make {listed(both)} open both as a freight station and as a hub"
    return (
        [Fault(problem, "Override stations.status or hubs.status with candidate.")] if both else []
    )
