"""Which futures a sweep plans: every combination of the varied values, times every draw."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from mulsrs.case import SETTINGS, Case, Value, setting_named
from mulsrs.errors import Fault, InputError
from mulsrs.studies.runs import check_count
from mulsrs.studies.sweep.distributions import (
    Choice,
    Continuous,
    distribution,
    is_factor,
    number_in,
)
from mulsrs.studies.sweep.futures import DEMAND_KEYS, FACTOR, Future, uniforms
from mulsrs.tables import Range, did_you_mean

MAX_RUNS = 100_000
DEFAULT_DRAWS = {
    "costs.rail_per_parcel_km": "uniform:x0.75,x1.25",
    "costs.road_per_parcel_km": "uniform:x0.75,x1.25",
    "stations.fixed_cost": "uniform:x0.75,x1.25",
    "hubs.fixed_cost": "uniform:x0.75,x1.25",
    "hubs.transfer_cost": "uniform:x0.75,x1.25",
    "demand.factor": "uniform:0.8,1.3",
    "demand.depot_noise": "0.1",
    "demand.customer_noise": "0.2",
}


@dataclass(frozen=True)
class Design:
    """Checked inputs: `fixed` for every run, `varied` in turn, and `drawn` from the distributions in `draws`."""

    fixed: dict[str, Value]
    varied: dict[str, list[Value]]
    draws: dict[str, str]
    drawn: dict[str, list[Value]]
    samples: int | None

    def __len__(self) -> int:
        return math.prod(map(len, self.varied.values())) * (self.samples or 1)

    def future(self, run: int) -> Future:
        """Counted from 1. The last varied key changes fastest, and the draws faster still."""
        *levels, sample = np.unravel_index(
            run - 1, [*map(len, self.varied.values()), self.samples or 1]
        )
        varied = {
            key: values[level]
            for (key, values), level in zip(self.varied.items(), levels, strict=True)
        }
        drawn = {key: values[sample] for key, values in self.drawn.items()}
        return Future(self.fixed | varied | drawn, int(sample) + 1)


def design(
    case: Case,
    *,
    overrides: Mapping[str, Value],
    vary: Mapping[str, Iterable[Value] | Value],
    samples: int | None,
    draw: Mapping[str, Value],
    seed: int,
) -> Design:
    """Checks every value that a run will get, so that a mistake shows before the first run."""
    check_count("samples", samples)
    if not all(isinstance(given, Mapping) for given in (overrides, vary, draw)):
        raise InputError(
            Fault(
                "overrides, vary and draw take dicts",
                "Write, say, vary={'hubs.capacity': [1e5, 2e5]}.",
            )
        )
    if draw and not samples:
        raise InputError(Fault("the draws need a number of samples", "Add --samples 100, say."))
    if not vary and not samples:
        raise InputError(
            Fault("there is nothing to sweep", "Give --vary KEY=A,B,C or --samples N.")
        )
    keys = [*overrides, *vary, *draw]
    if twice := sorted({key for key in keys if keys.count(key) > 1}):
        raise InputError(
            Fault(f"{', '.join(twice)} is given twice", "Either set a key, vary it, or draw it.")
        )
    if samples and not draw:
        draw = {key: text for key, text in DEFAULT_DRAWS.items() if key not in keys}

    varied = {key: _levels(case, key, given) for key, given in vary.items()}
    if (runs := math.prod(map(len, varied.values())) * (samples or 1)) > MAX_RUNS:
        raise InputError(
            Fault(f"that makes {runs:,} runs", f"A sweep may have up to {MAX_RUNS:,}.")
        )
    return Design(
        fixed={key: _checked(case, key, value) for key, value in overrides.items()},
        varied=varied,
        draws={key: str(text) for key, text in draw.items()},
        drawn={
            key: _drawn(case, key, distribution(key, str(text)), samples or 0, seed)
            for key, text in draw.items()
        },
        samples=samples,
    )


def _levels(case: Case, key: str, given: Iterable[Value] | Value) -> list[Value]:
    listed = (
        given.split(",")
        if isinstance(given, str)
        else given
        if isinstance(given, Iterable)
        else [given]
    )
    levels = [_checked(case, key, value) for value in listed]
    if not levels or len(set(levels)) < len(levels):
        raise InputError(
            Fault(f"{key} is varied over {levels}", "Give at least one value, and each value once.")
        )
    return levels


def _drawn(
    case: Case, key: str, source: Choice | Continuous, samples: int, seed: int
) -> list[Value]:
    """A Latin hypercube: one draw from each of `samples` equally likely slices, in an order of this key's own."""
    if (
        isinstance(source, Continuous)
        and key in SETTINGS
        and not isinstance(SETTINGS[key].default, float)
    ):
        raise InputError(Fault(f"{key} takes no fractions", "Draw it with choice:A,B,C."))
    order, within = uniforms(seed, key, 0, 2 * samples).reshape(2, samples)
    shares = np.minimum((np.argsort(order, kind="stable") + within) / samples, 1 - 1e-12)
    return [_checked(case, key, source.at(share)) for share in shares.tolist()]


def _checked(case: Case, key: str, value: Value) -> Value:
    """The value in one spelling, so that `3e5` and `300000` make the same study."""
    number = number_in(value)
    if key in DEMAND_KEYS:
        allowed = Range(0, 1000, above=True) if key == FACTOR else Range(0, 10)
        if number is None or not allowed.holds(number) or (is_factor(value) and key != FACTOR):
            raise InputError(Fault(f"{key} cannot be {value!r}", f"Give a number {allowed}."))
        return _shortest(number)
    if str(key).startswith("demand."):
        remedy = f"{did_you_mean(key, DEMAND_KEYS)}Use {FACTOR} (1.3 is 30% growth), {' or '.join(DEMAND_KEYS[1:])}."
        raise InputError(Fault(f"there is no key {key!r}", remedy))
    setting = setting_named(key)
    unscaled = setting.get(case.settings)
    if is_factor(value) and number is not None and not isinstance(unscaled, str):
        setting.parse(unscaled * number)
        return f"x{_shortest(number)}"
    parsed = setting.parse(value)
    return _shortest(parsed) if isinstance(parsed, float) else parsed


def _shortest(number: float) -> float | int:
    return int(number) if number.is_integer() else number
