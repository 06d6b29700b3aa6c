"""What an import found and merged, in words."""

from collections import Counter

import polars as pl

from mulsrs.importers.gtfs.capacity import FreePaths
from mulsrs.importers.gtfs.lines import Line
from mulsrs.importers.gtfs.options import Freight
from mulsrs.importers.gtfs.routes import Route, count_by_type
from mulsrs.importers.gtfs.stations import Merged
from mulsrs.importers.gtfs.track import Track
from mulsrs.importers.gtfs.trains import DAY_SECONDS, Trains
from mulsrs.importers.words import counted
from mulsrs.tables import listed

_MOST_LEFT_APART = 20


def about_network(links: pl.DataFrame, lines: list[Line], tracks: dict[str, Track]) -> list[str]:
    """The totals, and a row for each line."""
    stations = {
        line.id: {station for run in line.runs for station in run.stations} for line in lines
    }
    lines_at = Counter(station for own in stations.values() for station in own)
    interchanges = sum(count > 1 for count in lines_at.values())
    measured = sum(
        tracks[line].hop(a, b).measured for line, a, b in links.select("line", "from", "to").rows()
    )
    km = dict(links.group_by("line").agg(pl.sum("km")).rows())
    width = max(len(line.id) for line in lines)
    text = [
        f"Found {counted(len(lines), 'line')}, {counted(len(lines_at), 'station')} "
        f"({counted(interchanges, 'interchange')}) and {counted(len(links), 'link')}."
    ]
    for line in lines:
        routes = (
            f" (routes {listed([route.id for route in line.routes])})"
            if len(line.routes) > 1
            else ""
        )
        size = f"{len(stations[line.id]):3} stations  {km[line.id]:6.1f} km"
        text.append(f"  {line.id:{width}}  {size}  {line.routes[0].name}{routes}")
    text.append(
        f"Lengths: {measured} along the feed's shapes, {len(links) - measured} as straight lines."
    )
    if skipping := sum(track.express_hops for track in tracks.values()):
        text.append(
            f"Express runs: {counted(skipping, 'hop')} laid on the links of the stations that they pass."
        )
    return text


def about_routes(routes: list[Route], chosen: list[Route], lines: list[Line]) -> list[str]:
    """The routes that are not in the network."""
    text = []
    if others := count_by_type(list(set(routes) - set(chosen))):
        text.append(f"Routes left out: {others}. Choose with --route-types or --routes.")
    running = {route for line in lines for route in line.routes}
    if idle := [route.id for route in chosen if route not in running]:
        text.append(f"Routes without a trip between two stations: {listed(idle, 20)}.")
    return text


def about_merging(merged: Merged, lines: list[Line]) -> list[str]:
    """Each merge that the feed's parent stations do not state, and the near misses."""
    text = []
    if platforms := {
        stop for line in lines for run in line.runs for stop in run.pattern.stops if stop.parent
    }:
        parents = {stop.place.id for stop in platforms}
        text.append(
            f"Merged {counted(len(platforms), 'platform')} into {counted(len(parents), 'parent station')}."
        )
    if stations := [
        station for station in dict.fromkeys(merged.station_of.values()) if station.merged_by
    ]:
        places = sum(len(station.places) for station in stations)
        text.append(f"Merged {places} of the feed's stops or stations into {len(stations)}:")
        text += [
            f"  {station.name}: {', '.join(place.id for place in station.places)} (by {'; '.join(station.merged_by)})"
            for station in stations
        ]
    if merged.left_apart:
        text.append(
            "Near each other but left apart. If they are one station, give the option shown:"
        )
        text += [
            f"  {a.name} and {b.name}, {1000 * km:.0f} m: --join {a.id},{b.id}"
            for a, b, km in merged.left_apart[:_MOST_LEFT_APART]
        ]
        if len(merged.left_apart) > _MOST_LEFT_APART:
            text.append(f"  and {len(merged.left_apart) - _MOST_LEFT_APART} more, farther apart")
    return text


def about_capacity(
    paths: FreePaths, trains: Trains, lines: list[Line], freight: Freight
) -> list[str]:
    """The day and hours that were counted, and what was free."""
    if trains.day is None:
        day = "every trip (the feed has no calendar)"
    else:
        day = f"{trains.day:%A} {trains.day}" + ("" if freight.day else ", a typical weekday")
    start, end = paths.hours
    hours = "all day" if end - start >= DAY_SECONDS else f"from {_clock(start)} to {_clock(end)}"
    free = paths.of_link.values()
    text = [
        f"Capacities: the paths left free on {day}, {hours}, at a headway of {freight.headway_s / 60:g} min.",
        f"  A link has {min(free):.4g} to {max(free):.4g} freight trains a day each way, "
        f"of {freight.parcels_per_train:,.10g} parcels.",
    ]
    if paths.shared:
        text.append(
            f"  {counted(len(paths.shared), 'link')} share their track, and its paths, with other lines."
        )
    if full := [line for (line, _), count in paths.of_link.items() if count == 0]:
        text.append(
            f"  No path is free on {counted(len(full), 'link')}, of {listed(list(dict.fromkeys(full)))}."
        )
    if idle := [
        line.id for line in lines if not any(run.pattern in trains.times for run in line.runs)
    ]:
        text.append(
            f"  No passenger train runs that day on {listed(idle)}. Choose another day with --date."
        )
    return text


def _clock(seconds: float) -> str:
    return f"{seconds // 3600:02.0f}:{seconds % 3600 // 60:02.0f}"
