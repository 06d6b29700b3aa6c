"""The public function, and the checks of its arguments."""

import os
from collections.abc import Callable
from pathlib import Path

from mulsrs.case import Case, load_without_roads
from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.importers.streets.result import MeasuredRoads


def measure_roads(
    case: Case | str | Path,
    osm: str | Path,
    *,
    threads: int | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> MeasuredRoads:
    """Measures the drives that a plan of the case may use, on the streets of an OpenStreetMap file.

    `case` is a case or its folder. `progress` is called with a step's name and its share done.
    Nothing is written until the result's `save`.
    """
    # Imported here, so that `import mulsrs` does not wait for SciPy and Shapely.
    from mulsrs.importers.streets.steps import measure

    report = progress or (lambda step, share_done: None)
    return measure(_checked_case(case), user_path(osm), _checked_threads(threads), report)


def _checked_threads(threads: int | None) -> int:
    cores = os.cpu_count() or 1
    if threads is None:
        return cores
    if not isinstance(threads, int) or threads < 1:
        raise InputError(Fault(f"threads cannot be {threads!r}", "Give a whole number from 1."))
    return min(threads, cores)


def _checked_case(given: Case | str | Path) -> Case:
    case = given if isinstance(given, Case) else load_without_roads(user_path(given))
    if not case.geographic:
        problem = "The case has x_km and y_km, so its places cannot be found on a map"
        raise InputError(Fault(problem, "Give its places lon and lat."))
    return case
