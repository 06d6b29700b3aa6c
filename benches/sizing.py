"""How much a bench does, and how it is timed."""

from dataclasses import dataclass
from time import perf_counter

THREADS = 2
SEEDS = range(1, 6)
SMOKE_SECONDS = 2


@dataclass(frozen=True)
class Size:
    """In full or, with --smoke, just enough to show that the bench runs."""

    smoke: bool

    def all_of(self, items):
        return items[:1] if self.smoke else items

    def seconds(self, limit: float | None = None) -> float | None:
        """A time limit: in full, the one given, if any."""
        if self.smoke:
            return min(limit or SMOKE_SECONDS, SMOKE_SECONDS)
        return limit

    def options(self, **given) -> dict:
        """The keywords of a run with default options on two threads."""
        return {"threads": THREADS, "time_limit": self.seconds(), **given}

    def pick(self, full, smoke):
        return smoke if self.smoke else full


def timed(function, *arguments, **options):
    """What the call returns, and its seconds."""
    started = perf_counter()
    result = function(*arguments, **options)
    return result, perf_counter() - started


def fastest(calls, rounds):
    """For each call, its result and least seconds.

    The calls take turns, so that a shared machine's slow spells hit them all.
    """
    results = [[timed(call) for call in calls] for _ in range(rounds)]
    return [min(tries, key=lambda result: result[1]) for tries in zip(*results, strict=True)]
