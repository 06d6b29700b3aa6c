"""How a plan was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Run:
    """A run's options and findings. A plan written by another program may state none of them."""

    version: str | None = None
    method: str | None = None
    """The method that was asked for."""
    methods_run: tuple[str, ...] = ()
    """The methods that had a part in the plan."""
    service: str | None = None
    objective: str | None = None
    """What optimal service minimised, and so what `service_bound` bounds."""
    seed: int | None = None
    threads: int | None = None
    time_limit: float | None = None
    keep: str | None = None
    min_relief: float | None = None
    max_terminals: int | None = None
    min_parcels: float | None = None
    interrupted: bool = False
    seconds: Mapping[str, float] = field(default_factory=dict)
    """The time taken, by stage."""
    weights: tuple[float, ...] = ()
    """The screening's weights: singularity, accessibility, priority."""
    terminals_bound: int | None = None
    """No cover of the served customers has fewer terminals."""
    history: tuple[tuple[int, float, float], ...] = ()
    """The search's progress: generation, seconds, least `cost.total` so far."""
    shed_by: tuple[str, ...] = ()
    """The limits that made pairs be shed, as in "capacity of line 2"."""
    binding: tuple[str, ...] = ()
    """The limits that optimal service found would help if relaxed, worded as in `shed_by`."""
    limits: tuple[tuple[str, str, float], ...] = ()
    """Door to door: each limit whose relaxing was seen to gain, as kind, words and gain a day.

    The kinds are price, deadline, room, stop, lift and capacity. The words name the change that
    was tried, as in "twice the room on the trains".
    """
    binding_sets: tuple[tuple[str, ...], ...] = ()
    """The same limits in sets. A cheaper plan was found that breaks just those of one set."""
