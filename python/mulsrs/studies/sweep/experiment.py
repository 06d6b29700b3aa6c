"""Which futures a sweep plans: every combination of the varied values, times every draw."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from mulsrs.case import SETTINGS, Case, Value
from mulsrs.errors import Fault, InputError
from mulsrs.studies.runs import check_count
from mulsrs.studies.sweep.distributions import Choice, Continuous, distribution
from mulsrs.studies.sweep.futures import OPTIONS, Future, uniforms
from mulsrs.studies.sweep.keys import checked_value, without_loads
from mulsrs.studies.sweep.kinds import PAPER, SweepKind

MAX_RUNS = 100_000
_HIGHEST_SHARE = 1 - 1e-12


@dataclass(frozen=True)
class Experiment:
    """Checked inputs: `fixed` for every run, `varied` in turn, and `drawn` as `draws` says."""

    fixed: dict[str, Value]
    varied: dict[str, list[Value]]
    draws: dict[str, str]
    drawn: dict[str, list[Value]]
    samples: int | None
    kind: SweepKind

    def __len__(self) -> int:
        return math.prod(self._shape)

    @property
    def _shape(self) -> list[int]:
        return [*map(len, self.varied.values()), self.samples or 1]

    def future(self, run: int) -> Future:
        """Counted from 1. The last varied key changes fastest, and the draws faster still."""
        *levels, sample = np.unravel_index(run - 1, self._shape)
        level_of = dict(zip(self.varied, levels, strict=True))
        varied = {key: values[level_of[key]] for key, values in self.varied.items()}
        drawn = {key: values[sample] for key, values in self.drawn.items()}
        return Future(self.fixed | varied | drawn, int(sample) + 1)


def experiment(
    case: Case,
    *,
    overrides: Mapping[str, Value],
    vary: Mapping[str, Iterable[Value] | Value],
    samples: int | None,
    draw: Mapping[str, Value],
    seed: int,
    stored_draws: Mapping[str, str] | None = None,
    kind: SweepKind = PAPER,
) -> Experiment:
    """Checks every value that a run will get, so that a mistake shows before the first run.

    A stored sweep that drew an earlier release's defaults, its `stored_draws`, keeps them.
    """
    _check_arguments(overrides, vary, samples, draw)
    if samples and not draw:
        taken = {*overrides, *vary}
        defaults = {key: text for key, text in kind.default_draws(case).items() if key not in taken}
        draw = without_loads(defaults) if stored_draws == without_loads(defaults) else defaults
    varied = {key: _levels(case, key, given) for key, given in vary.items()}
    runs = math.prod(map(len, varied.values())) * (samples or 1)
    if runs > MAX_RUNS:
        remedy = f"A sweep may have up to {MAX_RUNS:,}."
        raise InputError(Fault(f"that makes {runs:,} runs", remedy))
    draws = {key: str(text) for key, text in draw.items()}
    return Experiment(
        fixed={key: checked_value(case, key, value) for key, value in overrides.items()},
        varied=varied,
        draws=draws,
        drawn={
            key: _drawn(case, key, distribution(key, text), samples or 0, seed)
            for key, text in draws.items()
        },
        samples=samples,
        kind=kind,
    )


def _check_arguments(
    overrides: Mapping[str, object],
    vary: Mapping[str, object],
    samples: int | None,
    draw: Mapping[str, object],
) -> None:
    check_count("samples", samples)
    if not all(isinstance(given, Mapping) for given in (overrides, vary, draw)):
        remedy = "Write, say, vary={'hubs.capacity': [1e5, 2e5]}."
        raise InputError(Fault("overrides, vary and draw take dicts", remedy))
    if draw and not samples:
        raise InputError(Fault("the draws need a number of samples", "Add --samples 100, say."))
    if not vary and not samples:
        remedy = "Give --vary KEY=A,B,C or --samples N."
        raise InputError(Fault("there is nothing to sweep", remedy))
    uses = Counter([*overrides, *vary, *draw])
    if twice := sorted(key for key, count in uses.items() if count > 1):
        remedy = "Either set a key, vary it, or draw it."
        raise InputError(Fault(f"{', '.join(twice)} is given twice", remedy))


def _levels(case: Case, key: str, given: Iterable[Value] | Value) -> list[Value]:
    if isinstance(given, str):
        given = given.split(",")
    elif not isinstance(given, Iterable):
        given = [given]
    levels = [checked_value(case, key, value) for value in given]
    if not levels or len(set(levels)) < len(levels):
        remedy = "Give at least one value, and each value once."
        raise InputError(Fault(f"{key} is varied over {levels}", remedy))
    return levels


def _drawn(
    case: Case, key: str, source: Choice | Continuous, samples: int, seed: int
) -> list[Value]:
    """A Latin hypercube: a draw from each of `samples` equally likely slices.

    Each key has its own order of the slices.
    """
    is_discrete = key in OPTIONS or (key in SETTINGS and not SETTINGS[key].takes_fractions)
    if isinstance(source, Continuous) and is_discrete:
        raise InputError(Fault(f"{key} takes no fractions", "Draw it with choice:A,B,C."))
    sort_keys, places_within = uniforms(seed, key, 0, 2 * samples).reshape(2, samples)
    slices = np.argsort(sort_keys, kind="stable")
    shares = np.minimum((slices + places_within) / samples, _HIGHEST_SHARE)
    return [checked_value(case, key, value) for value in source.at(shares)]
