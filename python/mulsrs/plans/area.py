"""The area that equal discs cover together."""

import math

import numpy as np
from numpy.typing import NDArray


def union_area(centres: NDArray[np.float64], radius: float) -> float:
    """The exact area of the union, by Green's theorem along the arcs that no other disc covers."""
    if radius <= 0 or not len(centres):
        return 0.0
    points = np.unique(centres[:, 0] + 1j * centres[:, 1])
    points -= points.mean()
    twice_area = 0.0
    for centre in points:
        offsets = points - centre
        near = offsets[(offsets != 0) & (np.abs(offsets) < 2 * radius)]
        for start, end in _bare_arcs(np.angle(near), np.arccos(np.abs(near) / (2 * radius))):
            chord = centre.real * (math.sin(end) - math.sin(start)) - centre.imag * (
                math.cos(end) - math.cos(start)
            )
            twice_area += radius * (radius * (end - start) + chord)
    return float(twice_area / 2)


def _bare_arcs(
    bearings: NDArray[np.float64], half_widths: NDArray[np.float64]
) -> list[tuple[float, float]]:
    """The parts of a circle, as angles in [0, 2 pi], that lie outside the given arcs."""
    starts = (bearings - half_widths) % math.tau
    ends = starts + 2 * half_widths
    reached = (
        float(ends.max(initial=math.tau)) - math.tau
    )  # by the arc that runs on past a full turn
    bare = []
    for start, end in [
        *sorted(zip(starts.tolist(), ends.tolist(), strict=True)),
        (math.tau, math.tau),
    ]:
        if start > reached:
            bare.append((reached, start))
        reached = max(reached, end)
    return bare
