"""The numbers that stand for "no data" in grids of population."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mulsrs.case import Floats, plain_number

NODATA_ADVICE = "If it stands for no data, say so with --nodata."

_USUAL = (-200, -999, -9999, -99999, -999999, -32768, -2147483647, -2147483648)
_LEAST_FLOAT32 = -3.4e38  # about: programs round it in several ways
_FLOAT32_PRECISION = 1e-7


def is_no_data(values: Floats, declared: Sequence[str]) -> NDArray[np.bool_]:
    """Which values are declared, or one of the usual negative marks."""
    found = np.isin(values, _USUAL) | (values <= _LEAST_FLOAT32)
    for number in map(plain_number, declared):
        if number is not None:
            found |= np.isclose(values, number, rtol=_FLOAT32_PRECISION, atol=0)
    return np.asarray(found)
