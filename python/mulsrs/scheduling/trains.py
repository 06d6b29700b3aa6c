"""The trains that may carry freight."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True, slots=True)
class Train:
    """Every station that a train passes, when, and whether it calls there."""

    id: str
    line: str
    stations: tuple[str, ...]
    seconds: tuple[int, ...]
    calls: tuple[bool, ...]


def listed_trains(table: pl.DataFrame) -> list[Train]:
    """The trains of `Case.trains`."""
    columns = table.group_by("train", "line", maintain_order=True).agg(
        "station", "seconds", "calls"
    )
    return [
        Train(name, line, tuple(stations), tuple(seconds), tuple(calls))
        for name, line, stations, seconds, calls in columns.iter_rows()
    ]
