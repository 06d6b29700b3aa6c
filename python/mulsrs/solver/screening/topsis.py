"""E-TOPSIS: TOPSIS with entropy weights, as in section 4.1 of Yang et al. (2025)."""

from collections.abc import Sequence

import numpy as np

from mulsrs.model import Floats

# An indicator is constant if its range is under this share of its size.
_ROUNDING = 1e-12


def topsis(
    indicators: Floats, efficacy: float, given: Sequence[float | None] = ()
) -> tuple[Floats, tuple[float, ...]]:
    """Each row's closeness to the ideal, and the weight of each column. Larger is better.

    `given` has a weight, or None, for each column.
    """
    count, width = indicators.shape
    indistinct = np.ones(count), (0.0,) * width
    if count <= 1 or efficacy == 0:
        return indistinct

    spread = np.ptp(indicators, axis=0)
    varies = spread > _ROUNDING * np.abs(indicators).max(axis=0)
    above_least = indicators - indicators.min(axis=0)
    scaled = efficacy * above_least / np.where(varies, spread, np.inf) + 1 - efficacy
    weights = np.zeros(width)
    weights[varies] = np.maximum(1 - _entropy(scaled[:, varies]), 0)
    if any(weight is not None for weight in given):
        weights = _with_given(weights, np.array(given, float))
    if not weights[varies].any():
        return indistinct
    weights /= weights.sum()

    weighted = scaled * weights
    to_worst = np.linalg.norm(weighted - weighted.min(axis=0), axis=1)
    to_best = np.linalg.norm(weighted - weighted.max(axis=0), axis=1)
    return to_worst / (to_worst + to_best), tuple(weights.tolist())


def _with_given(by_entropy: Floats, given: Floats) -> Floats:
    """The columns without a weight of their own share by entropy what the others leave of 1."""
    is_free = np.isnan(given)
    left = max(1 - np.nansum(given), 0.0)
    shared = by_entropy[is_free].sum()
    return np.where(is_free, by_entropy * left / shared if shared else 0.0, given)


def _entropy(scaled: Floats) -> Floats:
    """Of each column, from 0 to 1."""
    share = scaled / scaled.sum(axis=0)
    log_share = np.log(np.where(share > 0, share, 1))
    return np.asarray(-(share * log_share).sum(axis=0) / np.log(len(scaled)))
