"""Loading a case from a folder or by an example's name."""

import tomllib
from pathlib import Path

import polars as pl

from mulsrs.case.geometry import coordinate_columns, coordinates, rows_of, straight_km
from mulsrs.case.model import Case
from mulsrs.case.settings import SETTINGS, Settings

EXAMPLES = Path(__file__).parent.parent / "examples"


def load(source: str | Path) -> Case:
    """Reads a case folder, or a bundled example by name."""
    folder = Path(source) if Path(source).exists() else EXAMPLES / source
    toml = tomllib.loads((folder / "case.toml").read_text("utf-8")) if (folder / "case.toml").exists() else {}
    s = Settings()
    for setting in SETTINGS.values():
        s = setting.put(s, setting.parse(toml.get(setting.section, {}).get(setting.name, setting.default)))

    def read(name: str, key: str = "id") -> pl.DataFrame:
        path = folder / f"{name}.csv"
        return pl.read_csv(path.read_bytes(), infer_schema=False) if path.exists() else pl.DataFrame(schema={key: str})

    def fill(frame: pl.DataFrame, *ids: str, **defaults: object) -> pl.DataFrame:
        frame = frame.with_columns(pl.lit(None, pl.String).alias(n) for n in defaults if n not in frame.columns)
        text = ("name", "status", "color")
        cells = {n: pl.col(n).cast(pl.String if n in text else pl.Float64) for n in defaults}
        return frame.select(
            *ids, *(pl.coalesce(cells[n], d if isinstance(d, pl.Expr) else pl.lit(d)) for n, d in defaults.items())
        )

    geographic = "lon" in read("stations").columns
    place = {"name": pl.col("id"), **dict.fromkeys(coordinate_columns(geographic))}
    own = {n: getattr(s.stations, n) for n in ("fixed_cost", "capacity", "direct_capacity", "status")}
    stations = fill(read("stations"), "id", **place, **own)
    points = coordinates(stations)
    links = read("links")
    km = straight_km(
        points[rows_of(links["from"], stations["id"])], points[rows_of(links["to"], stations["id"])], geographic
    )
    links = fill(links, "line", "from", "to", km=pl.lit(pl.Series(km)), capacity=float("inf"))
    lines = (
        links.select(id="line")
        .unique(maintain_order=True)
        .join(read("lines"), on="id", how="left", maintain_order="left")
    )
    stops = pl.concat([links.select("line", station=end) for end in ("from", "to")]).unique()
    shared = stops.filter(pl.col("station").is_duplicated())
    hubs = stations.select(station="id").join(shared, on="station", how="semi", maintain_order="left")
    hubs = hubs.join(read("hubs", "station"), on="station", how="left", maintain_order="left")
    depots = fill(read("depots"), "id", "line", "station", **place).select("id", *place, "line", "station")
    tunnel = straight_km(coordinates(depots), points[rows_of(depots["station"], stations["id"])], geographic)
    return Case(
        name=toml.get("name", folder.name),
        currency=toml.get("currency", ""),
        settings=s,
        geographic=geographic,
        source=folder,
        stations=stations,
        links=links,
        lines=fill(lines, "id", name=pl.col("id"), color=None, capacity=s.lines.capacity, intake=s.lines.intake),
        hubs=fill(
            hubs, "station", **{n: getattr(s.hubs, n) for n in ("fixed_cost", "capacity", "transfer_cost", "status")}
        ),
        depots=depots.with_columns(tunnel_km=tunnel),
        customers=fill(read("customers"), "id", **place, congestion=1.0),
        demand=fill(read("demand"), "depot", "customer", parcels=None, profit=1.0, window_h=None).filter(
            pl.col("parcels") > 0
        ),
        roads=pl.DataFrame(schema={"from_kind": str, "from": str, "to_kind": str, "to": str, "km": float}),
    )
