"""The table of trains: their times, and whether each runs along its line."""

import math
from collections import defaultdict, deque

import polars as pl

from mulsrs.case.reader.validation import line_stops, read_flags
from mulsrs.tables import (
    DAY_SECONDS,
    InputTable,
    Row,
    clock_text,
    listed,
    quoted,
    timetable_seconds,
)


def check_trains(tables: dict[str, InputTable]) -> None:
    """Adds the columns `seconds` and `calls`, groups the rows by train, and lists the faults."""
    trains = tables.get("trains")
    if trains is None:
        return
    if trains.frame.is_empty():
        remedy = "A schedule lays out a regular service instead."
        trains.warnings.append(trains.fault("has no trains", remedy))
        return
    _read_times(trains)
    _read_calls(trains)
    trains.frame = trains.frame.sort(pl.col("row").first().over("train"), maintain_order=True)
    steps = trains.frame.drop_nulls("train").with_columns(
        pl.col("line", "station", "seconds").shift().over("train").name.prefix("last_")
    )
    _check_length(trains, steps)
    _check_times(trains, steps)
    _check_one_line(trains, steps)
    if "links" in tables and "stations" in tables:
        known = steps.filter(pl.col("station").is_in(tables["stations"].frame["id"].implode()))
        _check_track(trains, known, tables["links"].frame)


def resolved_trains(trains: InputTable | None, format: int) -> pl.DataFrame | None:
    if trains is None or trains.frame.is_empty():
        return None
    texts = {seconds: clock_text(seconds) for seconds in trains.frame["seconds"].unique()}
    time = pl.col("seconds").replace_strict(texts, return_dtype=pl.String).alias("time")
    frame = trains.frame.select("train", "line", "station", time, "calls", "seconds")
    if format == 1:
        return frame
    room = trains.frame.get_column("room", default=pl.lit(None, pl.Float64))
    return frame.with_columns(room=room).with_columns(pl.col("room").fill_null(math.inf))


def _read_times(trains: InputTable) -> None:
    def describe(row: Row) -> tuple[str, str]:
        remedy = "Write one from 00:00 to 48:00, like 09:05 or 09:05:30."
        return f"{quoted(row['time'])} is not a time", remedy

    try:
        seconds = timetable_seconds(trains.frame["time"].drop_nulls().unique())
    except ValueError as error:
        remedy = "Keep one day's trains, which run every day."
        trains.faults.append(trains.fault(str(error), remedy, column="time"))
        trains.frame = trains.frame.with_columns(seconds=pl.lit(None, pl.Int64))
        return
    read = pl.col("time").replace_strict(seconds, default=None, return_dtype=pl.Int64)
    trains.frame = trains.frame.with_columns(seconds=read)
    is_unread = pl.col("time").is_not_null() & pl.col("seconds").is_null()
    trains.report(trains.frame.filter(is_unread), "time", describe)


def _read_calls(trains: InputTable) -> None:
    if "calls" not in trains.frame.columns:
        trains.frame = trains.frame.with_columns(calls=True)
        return
    remedy = "Write false where the train passes without stopping, or leave it empty."
    read_flags(trains, "calls", remedy)
    trains.frame = trains.frame.with_columns(pl.col("calls").fill_null(True))


def _check_length(trains: InputTable, steps: pl.DataFrame) -> None:
    def describe(row: Row) -> tuple[str, str]:
        remedy = "Give it a row for each station that it passes, or delete it."
        return f"train {quoted(row['train'])} has only one station", remedy

    trains.report(steps.filter(pl.col("train").is_unique()), "train", describe)


def _check_times(trains: InputTable, steps: pl.DataFrame) -> None:
    def describe(row: Row) -> tuple[str, str]:
        before = row["last_seconds"]
        after = row["seconds"]
        problem = (
            f"train {quoted(row['train'])} goes back in time, "
            f"from {clock_text(before)} to {clock_text(after)}"
        )
        if before - after > DAY_SECONDS / 2:
            return problem, f"Count on past midnight: write {clock_text(after + DAY_SECONDS)}."
        return problem, "List its stations in running order, and give each run its own id."

    trains.report(steps.filter(pl.col("seconds") < pl.col("last_seconds")), "time", describe)


def _check_one_line(trains: InputTable, steps: pl.DataFrame) -> None:
    def describe(row: Row) -> tuple[str, str]:
        problem = (
            f"train {quoted(row['train'])} leaves its line {quoted(row['last_line'])} "
            f"for {quoted(row['line'])}"
        )
        return problem, "A train keeps to one line: give the rest of its run another id."

    changes = steps.filter(pl.col("line") != pl.col("last_line"))
    trains.report(changes.unique("train", keep="first", maintain_order=True), "line", describe)


def _check_track(trains: InputTable, steps: pl.DataFrame, links: pl.DataFrame) -> None:
    """Each station is on the train's line, and a link joins it to the one before."""

    def describe_off_line(row: Row) -> tuple[str, str]:
        problem = (
            f"train {quoted(row['train'])} leaves its line: "
            f"the station {quoted(row['station'])} is not on {quoted(row['line'])}"
        )
        return problem, "Correct the station or the line."

    stops = line_stops(links)
    steps = steps.filter(pl.col("line").is_in(stops["line"].implode()))
    off_line = steps.join(stops, on=["line", "station"], how="anti", maintain_order="left")
    trains.report(off_line, "station", describe_off_line)

    steps = steps.filter(pl.col("line") == pl.col("last_line"))
    for end in ("last_station", "station"):
        on_line = stops.rename({"station": end})
        steps = steps.join(on_line, on=["line", end], how="semi", maintain_order="left")
    tracks = pl.concat(
        links.select("line", last_station=start, station=end)
        for start, end in (("from", "to"), ("to", "from"))
    )
    jumps = steps.join(tracks, on=tracks.columns, how="anti", maintain_order="left")
    trains.report(jumps, "station", lambda row: _describe_jump(row, tracks))


def _describe_jump(row: Row, tracks: pl.DataFrame) -> tuple[str, str]:
    train = f"train {quoted(row['train'])}"
    start = row["last_station"]
    end = row["station"]
    if start == end:
        return f"{train} is at {quoted(end)} twice in a row", "Keep the row of its departure."
    way = f"from {quoted(start)} to {quoted(end)}"
    skipped = _stations_between(tracks.filter(line=row["line"]), start, end)
    if not skipped:
        return f"{train} runs {way}, which no track of its line joins", "Add the missing links."
    remedy = "List every station that it passes, with calls = false where it does not stop."
    return f"{train} skips {listed(skipped)} on its way {way}", remedy


def _stations_between(tracks: pl.DataFrame, start: str, end: str) -> list[str]:
    """On the way with the fewest stops; none if there is no way."""
    neighbours = defaultdict(list)
    for here, there in tracks.select("last_station", "station").iter_rows():
        neighbours[here].append(there)
    toward_end = {end: end}
    queue = deque([end])
    while queue:
        here = queue.popleft()
        for there in neighbours[here]:
            if there not in toward_end:
                toward_end[there] = here
                queue.append(there)
    between = []
    station = toward_end.get(start, end)
    while station != end:
        between.append(station)
        station = toward_end[station]
    return between
