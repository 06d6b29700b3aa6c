"""A small geographic case whose ids and names a page or a spreadsheet might take for code."""

from mulsrs import Case

SCRIPT = "</script><b>"
FORMULA = "=1+1"
IMAGE = '"><img src=x onerror=alert(1)>'
RICH_TEXT = "<r>x</r>"
HUB = "新街口 محطة $x$"


def awkward_case(lon=10.0):
    def at(*km):
        return {
            "lon": [(lon + x / 111.2 + 180) % 360 - 180 for x, _ in km],
            "lat": [y / 111.2 for _, y in km],
        }

    stations = ["a0", "h", SCRIPT, FORMULA]
    return Case.from_frames(
        name=SCRIPT,
        currency="<i>",
        stations={
            "id": stations,
            "name": ["{{7*7}}", HUB, SCRIPT, FORMULA],
            **at((0, 0), (10, 0), (20, 0), (10, 8)),
        },
        links={"line": ["<!--", "<!--", "@B"], "from": ["a0", "h", "h"], "to": stations[1:]},
        depots={"id": [IMAGE], "line": ["<!--"], "station": ["a0"], **at((-2, 0))},
        customers={"id": [RICH_TEXT, "http://c2", "007"], **at((21, 0), (10, 9), (-1, 0))},
        demand={
            "depot": [IMAGE] * 3,
            "customer": [RICH_TEXT, "http://c2", "007"],
            "parcels": [100, 200, 10],
        },
        settings={"stations.fixed_cost": 1, "hubs.fixed_cost": 1},
    )
