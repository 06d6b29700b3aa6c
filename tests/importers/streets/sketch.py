"""Small maps and cases on the equator, drawn in km so that their distances are easy to add up."""

from xml.sax.saxutils import quoteattr

import polars as pl

import mulsrs

KM_PER_DEGREE = 111.19508


def position(point):
    x_km, y_km = point
    return round(10 + x_km / KM_PER_DEGREE, 7), round(y_km / KM_PER_DEGREE, 7)


def street(*points, **tags):
    return points, {"highway": "residential"} | tags


def write_osm(path, ways, relations=(), *, missing=(), first_id=1):
    """A way is its points and its tags. Ways share a node wherever they have the same point.

    A third number in a point is its level, which makes another node at the same position.
    A relation is the indices of its ways, and its tags. The `missing` points are left out.
    """
    points = dict.fromkeys(point for way_points, _ in ways for point in way_points)
    ids = {point: id for id, point in enumerate(points, first_id)}
    lines = ['<osm version="0.6">']
    for point, id in ids.items():
        if point not in missing:
            lon, lat = position(point[:2])
            lines.append(f'<node id="{id}" lon="{lon:.7f}" lat="{lat:.7f}"/>')
    for id, (way_points, tags) in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{ids[point]}"/>' for point in way_points)
        lines.append(f'<way id="{id}">{nodes}{_tags(tags)}</way>')
    for id, (way_indices, tags) in enumerate(relations, 1):
        members = "".join(f'<member type="way" ref="{way + 1}" role=""/>' for way in way_indices)
        lines.append(f'<relation id="{id}">{members}{_tags(tags)}</relation>')
    path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
    return path


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(text)}/>" for key, text in tags.items())


def tables(depot, stations, customers):
    """From the lon and lat of the depot D, the stations s0, s1, … and the customers c0, c1, …"""

    def places(prefix, positions):
        rows = [(f"{prefix}{number}", *at) for number, at in enumerate(positions)]
        return pl.DataFrame(rows, ["id", "lon", "lat"], orient="row")

    stops = places("s", stations)
    clients = places("c", customers)
    lon, lat = depot
    return {
        "stations": stops,
        "links": pl.DataFrame({"line": "A", "from": stops["id"][:-1], "to": stops["id"][1:]}),
        "depots": pl.DataFrame({"id": ["D"], "lon": lon, "lat": lat, "line": "A", "station": "s0"}),
        "customers": clients,
        "demand": pl.DataFrame({"depot": "D", "customer": clients["id"], "parcels": 1000}),
    }


def sketched_tables(*customers, depot=(0, 0), stations=((0, 0), (1, 0))):
    return tables(position(depot), map(position, stations), map(position, customers))


def sketched_case(*customers, settings=None, **places):
    return mulsrs.Case.from_frames(**sketched_tables(*customers, **places), settings=settings)


def write_case(folder, frames):
    folder.mkdir(exist_ok=True)
    for name, frame in frames.items():
        frame.write_csv(folder / f"{name}.csv")
    return folder


def row(measured, start, end):
    return measured.roads.filter(pl.col("from") == start, pl.col("to") == end).row(named=True)
