"""The hours in which a metro runs, however its feed writes the times after midnight."""

from collections.abc import Iterable

import numpy as np

from mulsrs.importers.gtfs.fields import DAY_S, HOUR_S, MINUTE_S
from mulsrs.importers.gtfs.freight.trains import Departures
from mulsrs.importers.gtfs.options import Hours, Span

ALL_DAY: Hours = (Span(0, DAY_S),)

# No train under way for this long is a closure: if it is the day's longest, or falls in the night.
_CLOSURE_S = HOUR_S
_NIGHT_ENDS_S = 5 * HOUR_S


def service_hours(departures: Iterable[Departures]) -> Hours:
    """From the first passenger train to the last. The night is left to maintenance."""
    trains = np.concatenate([each.times[:, [0, -1]] for each in departures])
    starts = trains[:, 0] % DAY_S
    ends = starts + trains[:, 1] - trains[:, 0]
    order = np.argsort(starts)
    starts = starts[order]
    # Yesterday's last trains are still under way when today's first ones start.
    all_in = np.maximum(np.maximum.accumulate(ends[order]), ends.max() - DAY_S)
    next_starts = np.append(starts[1:], starts[0] + DAY_S)
    pauses = [
        Span(float(start), float(end))
        for start, end in zip(all_in, next_starts, strict=True)
        if end - start >= _CLOSURE_S
    ]
    if not pauses:
        return ALL_DAY
    longest = max(pauses, key=lambda pause: pause.end - pause.start)
    closures = [pause for pause in pauses if pause == longest or _is_in_night(pause)]
    return tuple(sorted(_between(closures)))


def total_s(hours: Hours) -> float:
    return sum(end - start for start, end in hours)


def hours_text(hours: Hours) -> str:
    """Such as "from 05:30 to 24:15"."""
    if total_s(hours) >= DAY_S:
        return "all day"
    return " and ".join(f"from {_clock(start)} to {_clock(end)}" for start, end in hours)


def _is_in_night(pause: Span) -> bool:
    start = pause.start % DAY_S
    return start < _NIGHT_ENDS_S or start + pause.end - pause.start > DAY_S


def _between(closures: list[Span]) -> list[Span]:
    following = [*closures[1:], Span(closures[0].start + DAY_S, closures[0].end + DAY_S)]
    return [
        Span(before.end % DAY_S, before.end % DAY_S + after.start - before.end)
        for before, after in zip(closures, following, strict=True)
    ]


def _clock(seconds: float) -> str:
    return f"{seconds // HOUR_S:02.0f}:{seconds % HOUR_S // MINUTE_S:02.0f}"
