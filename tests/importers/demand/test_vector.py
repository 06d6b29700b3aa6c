import gzip
import io
import zipfile

import numpy as np
import pytest
import shapely
from polars.testing import assert_frame_equal
from pyogrio import raw

from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import write_case

# A degree of longitude on the equator is 111,319.49 m, and UTM shrinks it by 0.9996.
CENTRES = [("007", "鼓楼", 3, 0, 100), ("b", "玄武", 3.01, 0, 200)]
ZONES = [(*centre, pytest.approx((0.6 / 0.9996) ** 2, rel=1e-4)) for centre in CENTRES]
SQUARES = [
    shapely.Point(500_000 + east, 0).buffer(300, cap_style="square") for east in (0, 1112.75)
]


def write_layer(path, **options):
    ids, names, _, _, people = zip(*CENTRES, strict=True)
    columns = [np.array(ids, object), np.array(names, object), np.array(people)]
    fields = ["code", "name", "人口"]
    shapes = shapely.to_wkb(SQUARES)
    raw.write(path, shapes, columns, fields, geometry_type="Polygon", crs="EPSG:32631", **options)
    return path


def zipped(files, folder="data/"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in files:
            archive.write(path, folder + path.name.upper())
            archive.writestr(f"__MACOSX/{folder}._{path.name}", "")
        archive.writestr("readme.txt", "About this")
    return content.getvalue()


@pytest.fixture
def shapefile(tmp_path):
    return write_layer(tmp_path / "wards.shp", encoding="UTF-8")


@pytest.mark.parametrize("name", ["wards.gpkg", "wards.shp"])
def test_a_projected_layer_gives_its_zones_in_degrees_zipped_or_not(equator, tmp_path, zones, name):
    path = write_layer(tmp_path / name, encoding="UTF-8")
    assert estimate_demand(equator, path).customers.rows() == ZONES
    archive = zones(zipped(tmp_path.glob("wards.*")))
    assert estimate_demand(equator, archive).customers.rows() == ZONES


def test_a_shapefile_that_does_not_declare_gbk_is_read_in_it(equator, tmp_path):
    path = write_layer(tmp_path / "wards.shp", encoding="gbk")
    path.with_suffix(".cpg").unlink()
    assert estimate_demand(equator, path).customers.rows() == ZONES


def test_a_shapefile_without_its_projection_needs_the_option(equator, shapefile):
    shapefile.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match=r"has no coordinate reference system.* --crs"):
        estimate_demand(equator, shapefile)
    with pytest.raises(InputError, match="the CRS 'UTM' cannot be converted"):
        estimate_demand(equator, shapefile, crs="UTM")
    assert estimate_demand(equator, shapefile, crs=32631).customers.rows() == ZONES


def test_a_table_in_a_projection_needs_the_option(equator, zones):
    path = zones("code,name,x,y,pop\n007,鼓楼,500000,0,100\nb,玄武,501112.75,0,200\n")
    with pytest.raises(InputError, match=r"not degrees.* --crs"):
        estimate_demand(equator, path)
    assert estimate_demand(equator, path, crs="EPSG:32631").customers.rows() == CENTRES


def test_one_of_several_layers_must_be_chosen(equator, tmp_path):
    path = write_layer(tmp_path / "city.gpkg", layer="wards")
    write_layer(path, layer="blocks")
    with pytest.raises(InputError, match=r"several layers: 'wards', 'blocks'. Choose one with"):
        estimate_demand(equator, path)
    assert len(estimate_demand(equator, path, layer="blocks").customers) == 2


@pytest.mark.parametrize("cut", ["wards.shp", "wards.dbf", "wards.shx", "wards.gpkg", "wards.zip"])
def test_a_file_that_is_cut_short_is_refused(equator, shapefile, cut):
    path = shapefile.with_name(cut)
    if cut == "wards.zip":
        path.write_bytes(zipped(list(shapefile.parent.glob("wards.*"))))
    elif cut == "wards.gpkg":
        write_layer(path)
    content = path.read_bytes()
    path.write_bytes(content[: len(content) * 9 // 10])
    with pytest.raises(InputError, match=r"wards\.\w+: cannot be read .* cut short"):
        estimate_demand(equator, path)


def test_a_shapefile_without_its_table_is_told_what_is_missing(equator, shapefile):
    shapefile.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"without its \.dbf"):
        estimate_demand(equator, shapefile)


def test_an_archive_that_unpacks_beyond_the_limit_is_refused(equator, zones, monkeypatch):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("wards.gpkg", "")
        archive.getinfo("wards.gpkg").file_size = 2_000_000_000
    with pytest.raises(InputError, match="bytes when unpacked, and the limit is 1,000,000,000"):
        estimate_demand(equator, zones(content.getvalue()))
    monkeypatch.setattr("mulsrs.importers.gis.formats.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        estimate_demand(equator, zones(gzip.compress(bytes(2000))))


def test_sao_paulos_cells_are_the_same_in_utm_as_in_their_table(tmp_path, data):
    case = write_case(tmp_path / "city", "lon,lat", ["-46.63,-23.55", "-46.64,-23.56"] * 2)
    table = estimate_demand(case, data / "real/zones/spo_hexgrid.csv").customers
    layer = estimate_demand(case, data / "real/zones/spo_hexgrid_EPSG32723.gpkg.zip")
    assert "323 zones with 517,570 people" in layer.summary()
    assert_frame_equal(layer.customers.drop("area_km2"), table, rel_tol=0, abs_tol=1e-5)


def test_bengalurus_wards_have_their_people_and_the_centres_that_geos_gives(tmp_path, data):
    case = write_case(tmp_path / "city", "lon,lat", ["77.57,12.97", "77.6,12.98"] * 2)
    path = data / "real/zones/BBMP_oldWards.geojson"
    estimate = estimate_demand(case, path)
    assert "198 zones with 5,840,155 people" in estimate.summary()
    wards = shapely.from_geojson(path.read_text("utf-8")).geoms
    centres = shapely.get_coordinates(shapely.centroid(list(wards)))
    np.testing.assert_allclose(estimate.customers.select("lon", "lat"), centres, atol=1e-6, rtol=0)
