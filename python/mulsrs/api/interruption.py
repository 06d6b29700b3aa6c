"""What the caller of a public function gets after Ctrl-C."""

from collections.abc import Iterator
from contextlib import contextmanager

from mulsrs.api.plan import as_plan
from mulsrs.plans import Interrupted


@contextmanager
def handing_over_the_best_so_far() -> Iterator[None]:
    """Makes an interrupted run's plan one that the caller can save."""
    try:
        yield
    except Interrupted as stop:
        if stop.plan is not None:
            stop.plan = as_plan(stop.plan)
        raise
