"""Small synthetic feeds, drawn in km east and north of a point on the equator."""

import csv
import io
import math
import zipfile

KM_PER_DEGREE = math.pi * 6371.0088 / 180
WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# At a headway of 2 minutes a day has 720 paths. A passenger train on an even minute takes one.
ALL_DAY = {"headway_min": 2, "parcels_per_train": 1, "freight_hours": "00:00-24:00"}


def lon_lat(x, y):
    return 10 + x / KM_PER_DEGREE, y / KM_PER_DEGREE


def clock(minutes):
    seconds = round(60 * minutes)
    return f"{seconds // 3600:02}:{seconds % 3600 // 60:02}:{seconds % 60:02}"


class Feed:
    """`Feed(A=(0, 0), B=(1, 0)).trip("red", "A B")` is a whole feed."""

    def __init__(self, **stops):
        self.files = {}
        for stop_id, (x, y) in stops.items():
            self.stop(stop_id, x, y)

    def add(self, file, **cells):
        self.files.setdefault(file, []).append(cells)
        return self

    def stop(self, stop_id, x, y, name=None, **cells):
        lon, lat = lon_lat(x, y)
        return self.add(
            "stops", stop_id=stop_id, stop_name=name or stop_id, stop_lon=lon, stop_lat=lat, **cells
        )

    def route(self, route_id, route_type=1, **cells):
        return self.add("routes", route_id=route_id, route_type=route_type, **cells)

    def trip(
        self,
        route,
        stops,
        at=360,
        service="daily",
        shape="",
        distances=None,
        every=None,
        times=None,
    ):
        """Times are in minutes. A hop takes two; `every` is (start, end, headway)."""
        if route not in [row["route_id"] for row in self.files.get("routes", [])]:
            self.route(route)
        trip_id = f"t{len(self.files.get('trips', []))}"
        self.add("trips", route_id=route, trip_id=trip_id, service_id=service, shape_id=shape)
        for index, stop in enumerate(stops.split()):
            time = times[index] if times else clock(at + 2 * index)
            cells = {"shape_dist_traveled": distances[index]} if distances else {}
            call = {"trip_id": trip_id, "stop_id": stop, "stop_sequence": 5 * index}
            self.add("stop_times", **call, arrival_time=time, departure_time=time, **cells)
        if every:
            start, end, headway = every
            period = {
                "start_time": clock(start),
                "end_time": clock(end),
                "headway_secs": 60 * headway,
            }
            self.add("frequencies", trip_id=trip_id, **period)
        return self

    def shape(self, shape_id, *points, unit_km=None):
        km = 0
        for index, point in enumerate(points):
            km += math.dist(point, points[max(index - 1, 0)])
            lon, lat = lon_lat(*point)
            cells = {"shape_dist_traveled": km / unit_km} if unit_km else {}
            self.add(
                "shapes",
                shape_id=shape_id,
                shape_pt_lon=lon,
                shape_pt_lat=lat,
                shape_pt_sequence=index,
                **cells,
            )
        return self

    def transfer(self, a, b, kind=2):
        return self.add("transfers", from_stop_id=a, to_stop_id=b, transfer_type=kind)

    def service(self, service_id, days, start=20250101, end=20251231):
        flags = dict(zip(WEEK, days, strict=True))
        return self.add("calendar", service_id=service_id, start_date=start, end_date=end, **flags)

    def on_date(self, service_id, date, kind=1):
        return self.add("calendar_dates", service_id=service_id, date=date, exception_type=kind)

    def texts(self):
        texts = {}
        for file, rows in self.files.items():
            text = io.StringIO()
            writer = csv.DictWriter(
                text, {column: None for row in rows for column in row}, lineterminator="\n"
            )
            writer.writeheader()
            writer.writerows(rows)
            texts[f"{file}.txt"] = text.getvalue()
        return texts


def write_zip(path, files, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(folder + name, content)
    return path


def in_a_row(names):
    """Stops one km apart."""
    return Feed(**{name: (x, 0) for x, name in enumerate(names)})


def track(network, line=None):
    """The links as a sorted text, such as "AB BC"."""
    rows = network.links.select("line", "from", "to").rows()
    return " ".join(sorted("".join(sorted(ends)) for own, *ends in rows if line in (None, own)))


def by_link(network, column, line=None):
    rows = network.links.select("line", "from", "to", column).rows()
    return {"".join(sorted((a, b))): value for own, a, b, value in rows if line in (None, own)}
