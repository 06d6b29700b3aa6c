"""Overrides: values that beat both a setting and the cells under it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.setting import Setting, Value, plain_number
from mulsrs.case.settings import setting_named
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
_TABLES_WITH_SETTINGS = ("depots", "stations", "hubs", "lines")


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
    if overrides and not faults:
        faults = _open_twice(case)
    if faults:
        raise InputError(faults)
    return case


def _with_one(case: AnyCase, key: str, given: object) -> AnyCase:
    if key == DEMAND_FACTOR:
        return _with_demand_factor(case, given)
    if key.startswith("demand."):
        raise InputError(Fault(f"there is no setting {quoted(key)}", f"Use {DEMAND_FACTOR}."))
    setting = setting_named(key)
    factor = _factor(given)
    if factor is None:
        value = setting.parse(given)
        return _changed(case, setting, value, pl.lit(value), record=value)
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
    if isinstance(before, str):
        problem = f"{setting.key} cannot be scaled: it is {before}"
        remedy = "Set it to a number." if setting.is_optional else f"Use {setting.allowed}."
        raise InputError(Fault(problem, remedy))
    if not NOT_NEGATIVE.holds(factor):
        problem = f"{setting.key} cannot be scaled by {quoted(factor)}"
        raise InputError(Fault(problem, NOT_NEGATIVE.remedy(factor)))
    value = setting.parse(before * factor)
    earlier = _factor(case.overrides.get(setting.key, "x1"))
    record = value if earlier is None else f"x{earlier * factor!r}".removesuffix(".0")
    return _changed(case, setting, value, pl.col(setting.name) * factor, record)


def _changed(
    case: AnyCase, setting: Setting, value: Value, cells: pl.Expr, record: Value
) -> AnyCase:
    changes: dict[str, Any] = {
        "settings": setting.put(case.settings, value),
        "overrides": _recorded(case, setting.key, record),
    }
    if setting.section in _TABLES_WITH_SETTINGS:
        table = getattr(case, setting.section)
        if setting.name in table.columns:
            changes[setting.section] = table.with_columns(cells.alias(setting.name))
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
