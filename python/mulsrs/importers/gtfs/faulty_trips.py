"""A fault in a few trips costs those trips, and not the feed."""

from dataclasses import replace

import polars as pl

from mulsrs.errors import Fault
from mulsrs.importers.gtfs.fields import BadCells, refusal
from mulsrs.tables import quoted
from mulsrs.words import counted

_MOST_WARNINGS = 5


class FaultyTrips:
    """The first fault of each trip that has one."""

    def __init__(self) -> None:
        self.fault_of: dict[str, Fault] = {}

    def report(self, bad: BadCells) -> None:
        first = bad.rows.sort("row").unique("trip_id", keep="first", maintain_order=True)
        cells = first.select("trip_id", pl.col(bad.column).alias("value"), "row")
        for trip, value, row in cells.rows():
            self.fault_of.setdefault(trip, bad.fault(value, row))

    def sound(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The rows of the other trips."""
        faulty = pl.Series(list(self.fault_of), dtype=pl.String)
        return frame.filter(~pl.col("trip_id").is_in(faulty.implode()))

    def refuse_if_many(self, sound_trips: int) -> None:
        """Where as many trips are faulty as are sound, the fault is the feed's."""
        if self.fault_of and len(self.fault_of) >= sound_trips:
            faults = list(dict.fromkeys(self.fault_of.values()))
            raise refusal(faults, len(faults))

    def warnings(self) -> list[Fault]:
        warnings = [
            replace(fault, problem=f"{fault.problem}, so the trip {quoted(trip)} was left out")
            for trip, fault in list(self.fault_of.items())[:_MOST_WARNINGS]
        ]
        if more := len(self.fault_of) - len(warnings):
            warnings.append(Fault(f"Also left out for a fault: {counted(more, 'other trip')}"))
        return warnings
