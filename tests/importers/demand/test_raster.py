import zipfile

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import KM2

# Cells of 0.01°, about 1.1 km, from 3° E and 0.02° N.
DEGREES = {"crs": "EPSG:4326", "transform": Affine(0.01, 0, 3, 0, -0.01, 0.02)}


@pytest.fixture
def raster(tmp_path):
    def write(people, **profile):
        bands = np.array(people, dtype=np.float32, ndmin=3)
        shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
        path = tmp_path / "people.tif"
        with rasterio.open(
            path, "w", "GTiff", dtype="float32", **shape, **DEGREES | profile
        ) as tif:
            tif.write(bands)
        return path

    return write


@pytest.mark.parametrize(("mark", "declared"), [(255, 255), (np.nan, None), (-99999, None)])
def test_each_cell_with_people_is_a_zone_and_no_data_is_none(equator, raster, mark, declared):
    estimate = estimate_demand(equator, raster([[10, mark], [0, 2.5]], nodata=declared))
    km2 = pytest.approx(KM2, rel=1e-4)
    assert estimate.customers.rows() == [
        ("r0c0", 3.005, 0.015, 10, km2),
        ("r1c1", 3.015, 0.005, 2.5, km2),
    ]
    assert "1 cell with no data" in estimate.summary()


def test_small_cells_of_a_projection_are_summed_at_their_centre_of_population(
    equator, raster, monkeypatch
):
    monkeypatch.setattr("mulsrs.importers.demand.raster._CELLS_AT_A_TIME", 20)
    people = np.ones((5, 10))
    people[2, 5] = 26
    utm = {"crs": "EPSG:32631", "transform": Affine(100, 0, 499_750, 0, -100, 250)}
    customers = estimate_demand(equator, raster(people, **utm)).customers
    # The second block's middle is 500 m east, and half of its people are 300 m east.
    km2 = pytest.approx((0.5 / 0.9996) ** 2, rel=1e-4)
    assert customers.rows() == [
        ("r0c0", 3, 0, 25, km2),
        ("r0c1", round(3 + 400 / 111_275, 6), 0, 50, km2),
    ]


def test_only_the_cells_near_the_metro_are_read(equator, raster):
    people = np.ones((1, 300))
    people[0, 100:] = -1  # it would be a fault
    assert len(estimate_demand(equator, raster(people), within_km=3).customers) == 4
    assert len(estimate_demand(equator, raster(people)).customers) == 20


@pytest.mark.parametrize(
    ("people", "profile", "message", "remedy"),
    [
        ([[5]], {"crs": None}, "has no coordinate reference system", {"crs": "EPSG:4326"}),
        ([[5, -1]], {}, "has cells of -1 people.* --nodata", {"nodata": -1}),
        ([[[1]], [[5]]], {}, "several layers: '1', '2'", {"layer": 2}),
    ],
)
def test_what_a_raster_leaves_open_needs_an_option(
    equator, raster, people, profile, message, remedy
):
    path = raster(people, **profile)
    with pytest.raises(InputError, match=message):
        estimate_demand(equator, path)
    assert estimate_demand(equator, path, **remedy).customers["population"].to_list() == [5]


def test_a_raster_of_another_city_is_refused(nanjing, raster):
    with pytest.raises(InputError, match="has no people within 20 km of a station"):
        estimate_demand(nanjing, raster([[5]]))


def test_a_raster_that_is_cut_short_is_refused(equator, raster):
    path = raster(np.ones((20, 20)))
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(InputError, match=r"people\.tif: cannot be read .* cut short"):
        estimate_demand(equator, path)


def test_too_many_cells_are_refused_before_they_are_unpacked(equator, tmp_path):
    fine = DEGREES | {"transform": Affine(1e-5, 0, 3, 0, -1e-5, 0.02), "dtype": "uint8"}
    path = tmp_path / "fine.tif"
    rasterio.open(path, "w", "GTiff", 8000, 8000, 1, tiled=True, sparse_ok=True, **fine).close()
    with pytest.raises(InputError, match="has 64,000,000 cells near the metro, and the limit is"):
        estimate_demand(equator, path)


def tile(raster, people, west, name):
    path = raster(people, transform=Affine(0.01, 0, west, 0, -0.01, 0.02))
    (path.parent / "tiles").mkdir(exist_ok=True)
    return path.rename(path.parent / "tiles" / name)


def test_stations_beyond_a_tile_are_named_and_tiles_add_up(equator, raster):
    west = tile(raster, [[1, 2], [3, 4]], 2.985, "west.tif")
    assert "does not reach 1 station, so the people there are missing: 'B'" in (
        estimate_demand(equator, west, within_km=3).summary()
    )
    tile(raster, [[2, 10, 20], [4, 30, 40]], 2.995, "east.tif")  # the two share a column
    tile(raster, [[7]], 50, "far.tif")
    estimate = estimate_demand(equator, west.parent)
    assert estimate.customers["population"].sum() == 110
    assert "Warning" not in estimate.summary()


def test_rasters_of_the_same_ground_add_up_only_if_each_is_named(equator, raster):
    men, women = tile(raster, [[5, 6]], 3, "men.tif"), tile(raster, [[5, 8]], 3, "women.tif")
    with pytest.raises(InputError, match="covers the same ground"):
        estimate_demand(equator, men.parent)
    assert estimate_demand(equator, [men, women]).customers["population"].sum() == 24


@pytest.mark.parametrize("sidecar", [".aux.xml", ".msk"])
def test_no_data_may_be_declared_beside_the_raster(equator, raster, tmp_path, sidecar):
    path = raster([[100, 200], [300, 65535]]).rename(tmp_path / "people.tiff")
    if sidecar == ".msk":
        with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as tif:
            tif.write_mask(np.array([[True, True], [True, False]]))
    else:
        band = '<PAMRasterBand band="1"><NoDataValue>65535</NoDataValue></PAMRasterBand>'
        (tmp_path / "people.tiff.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in (path.name, path.name + sidecar):
            archive.write(tmp_path / name, name)
    for given in (path, tmp_path / "all.zip"):
        assert estimate_demand(equator, given).customers["population"].sum() == 600


def test_a_density_that_only_the_tags_state_gets_the_warning(equator, raster):
    path = raster([[5]])
    with rasterio.open(path, "r+") as tif:
        tif.update_tags(1, units="persons per square kilometre")
    assert "it seems to hold densities" in estimate_demand(equator, path).summary()


def test_an_ascii_grid_is_read(equator, zones):
    head = "ncols 2\nnrows 1\nxllcorner 3\nyllcorner 0\ncellsize 0.01\nNODATA_value -1\n"
    assert estimate_demand(equator, zones(head + "-1 200\n")).customers.rows() == [
        ("r0c1", 3.015, 0.005, 200, pytest.approx(KM2, rel=1e-4))
    ]
