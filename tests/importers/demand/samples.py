"""A case that has a network and depots, but no customers yet."""

import json

# Of a square of 0.01° on the equator, where a degree is 111.319 km east and 110.574 km north.
KM2 = 1.11319 * 1.10574
ZONES = "id,x_km,y_km,population\n007,0,1,1000\nNA,5,1,3000\nfar,5,30,500\npark,2,2,0\n"


def write_case(folder, axes="x_km,y_km", places=("0,0", "5,0", "-1,0", "6,0")):
    folder.mkdir()
    (folder / "stations.csv").write_text(f"id,{axes}\nA,{places[0]}\nB,{places[1]}\n")
    (folder / "links.csv").write_text("line,from,to\n1,A,B\n")
    (folder / "depots.csv").write_text(f"id,{axes}\nwest,{places[2]}\neast,{places[3]}\n")
    return folder


def square(west, south, side):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + side * east, south + side * north] for east, north in corners]


def feature(kind, coordinates, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"POP_TOTAL": 100} | properties}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def people(estimate):
    return dict(estimate.customers.select("id", "population").rows())
