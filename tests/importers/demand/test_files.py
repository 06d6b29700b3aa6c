"""Zones in several files, and files in more forms than one."""

import gzip
import json
import math
import sqlite3
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
import xlsxwriter
from pyogrio import raw

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import collection, feature, people, square

HEAD = "id,lon,lat,population\n"
WEST = HEAD + "w,3.0,0.01,1000\n"
EAST = HEAD + "e,3.02,0.01,3000\n"


def write_points(path, columns, **options):
    points = shapely.to_wkb([shapely.Point(3, 0.01), shapely.Point(3.02, 0.01)])
    cells = [
        np.array(each, object if isinstance(each[0], str) else int) for each in columns.values()
    ]
    raw.write(path, points, cells, list(columns), geometry_type="Point", crs="EPSG:4326", **options)
    return path


def test_zones_given_twice_add_up(equator, write, command):
    west, east = write("west.csv", WEST), write("east.csv", EAST)
    result = command("demand", equator, "--zones", west, "--zones", east)
    assert "Read 2 zones with 4,000 people from 2 files" in result.stdout
    assert load(equator).demand["parcels"].sum() == 800


def test_a_folder_or_a_zip_of_wards_adds_up_whatever_their_ids(equator, write, tmp_path):
    write("wards/west.csv", WEST.replace("w,", "1,"))
    write("wards/more/east.csv.gz", gzip.compress(EAST.replace("e,", "1,").encode()))
    write("wards/.hidden.csv", WEST)
    write("wards/readme.txt", "About")
    with zipfile.ZipFile(tmp_path / "wards.zip", "w") as archive:
        for path in (tmp_path / "wards").rglob("*"):
            archive.write(path, path.relative_to(tmp_path))
    for path in (tmp_path / "wards", tmp_path / "wards.zip"):
        assert people(estimate_demand(equator, path)) == {"west:1": 1000, "east:1": 3000}
        assert people(estimate_demand(equator, path, layer="east")) == {"1": 3000}


def test_where_may_leave_out_a_whole_file(equator, write):
    files = [write("west.csv", WEST), write("east.csv", EAST)]
    assert people(estimate_demand(equator, files, where={"id": "e"})) == {"e": 3000}
    with pytest.raises(InputError, match="no row has 'n'"):
        estimate_demand(equator, files, where={"id": "n"})


@pytest.mark.parametrize(
    "other", ["0,3.0,0,90\n1,3.001,0,95\n2,3.002,0,99\n", "all,3.0025,0,600\n"]
)
def test_another_year_or_level_in_a_folder_is_not_added_unasked(equator, write, other):
    wards = write("a/wards.csv", HEAD + "".join(f"{n},3.00{n},0,100\n" for n in range(6)))
    second = write("a/other.csv", HEAD + other)
    with pytest.raises(InputError, match=r"covers the same ground as .* --layer other"):
        estimate_demand(equator, wards.parent)
    assert "their people were added up" in estimate_demand(equator, [wards, second]).summary()


def test_no_file_and_no_zone_counts_twice(equator, write):
    west = write("a/west.csv", WEST)
    for files in ([west, west], [west.parent, west]):
        with pytest.raises(InputError, match="is given twice"):
            estimate_demand(equator, files)
    with pytest.raises(InputError, match="has the zone 'w', and so has"):
        estimate_demand(equator, [west, write("both.csv", WEST + "e,3.02,0.01,3000\n")])


def test_no_input_is_written_over(equator, write):
    files = [write("west.csv", WEST), write("city/customers.csv", EAST)]
    with pytest.raises(InputError, match="is the input"):
        estimate_demand(equator, files).save(equator)


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ({"properties": {"exceededTransferLimit": True}}, {}),
        ({"exceededTransferLimit": True}, {}),
        ({"numberMatched": 2, "numberReturned": 1}, {"numberMatched": 2}),
    ],
)
def test_one_page_of_a_download_is_refused_and_all_pages_are_read(equator, write, first, last):
    page = write("pages/1.geojson", collection(feature("Point", [3, 0], id="a"), **first))
    with pytest.raises(InputError, match="the download is cut short"):
        estimate_demand(equator, page)
    write("pages/2.geojson", collection(feature("Point", [3.02, 0], id="b"), **last))
    assert people(estimate_demand(equator, page.parent)) == {"a": 100, "b": 100}


@pytest.mark.parametrize("start", ["", "\x1e"])
def test_a_geojson_sequence_is_read(equator, write, start):
    lines = [start + json.dumps(feature("Point", [3, 0], id=name)) + "\n" for name in "ab"]
    assert people(estimate_demand(equator, write("z", "".join(lines)))) == {"a": 100, "b": 100}


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<kml xmlns="">', "KML"),
        ("<!DOCTYPE html><title>Sign in</title>", "a web page"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x89HDF\r\n", "NetCDF"),
        ('{"geometryType": "esriGeometryPolygon", "features": []}', "Esri JSON"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(equator, write, content, name):
    with pytest.raises(InputError, match=f"zones: is {name}"):
        estimate_demand(equator, write("zones", content))


def test_a_layer_with_unknown_headers_is_told_its_columns_of_numbers(equator, tmp_path):
    path = write_points(tmp_path / "z.shp", {"KEY_CODE": ["a", "b"], "JINKO": [1000, 3000]})
    with pytest.raises(InputError, match="numbers are 'JINKO': name it with --population-column"):
        estimate_demand(equator, path)


def test_a_geopackages_primary_key_may_be_the_id(equator, tmp_path):
    columns = {"id": [501, 502], "population": [1000, 3000]}
    path = write_points(tmp_path / "z.gpkg", columns, layer_options={"FID": "id"})
    with sqlite3.connect(path) as package:
        assert package.execute("select pk from pragma_table_info('z')").fetchone() == (1,)
    assert people(estimate_demand(equator, path, id_columns="id")) == {"501": 1000, "502": 3000}


@pytest.mark.parametrize(
    ("names", "encoding"), [(["Заречье", "Северный"], "cp1251"), (["종로구", "서대문구"], "cp949")]
)
def test_a_shapefile_in_an_unclear_encoding_asks_for_it(equator, tmp_path, names, encoding):
    path = write_points(tmp_path / "z.shp", {"name": names, "pop": [1, 3]}, encoding=encoding)
    path.with_suffix(".cpg").unlink()
    with pytest.raises(InputError, match=f"in {encoding}.* Name it with --encoding"):
        estimate_demand(equator, path)
    assert estimate_demand(equator, path, encoding=encoding).customers["name"].to_list() == names


def test_a_last_letter_is_dropped_only_if_it_was_cut_in_two(equator, tmp_path):
    path = write_points(
        tmp_path / "z.shp", {"name": ["東京", "大阪"], "pop": [1, 3]}, encoding="UTF-8"
    )
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace("京".encode(), "京".encode()[:2] + b" "))
    assert estimate_demand(equator, path).customers["name"].to_list() == ["東", "大阪"]
    path = write_points(path, {"name": ["Bogotá", "Cali"], "pop": [1, 3]}, encoding="cp1252")
    path.with_suffix(".cpg").unlink()
    assert estimate_demand(equator, path).customers["name"].to_list() == ["Bogotá", "Cali"]


def test_a_chart_on_a_sheet_of_its_own_prints_nothing(equator, tmp_path, capfd):
    with xlsxwriter.Workbook(tmp_path / "z.xlsx") as book:
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=zones!$D$2:$D$2"})
        book.add_chartsheet().set_chart(chart)
        sheet = book.add_worksheet("zones")
        sheet.write_row(0, 0, HEAD.strip().split(","))
        sheet.write_row(1, 0, ["a", 3, 0, 1000])
    assert people(estimate_demand(equator, tmp_path / "z.xlsx")) == {"a": 1000}
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32635"])
def test_a_polygons_area_is_that_on_the_ellipsoid_in_any_projection(city_at, write, crs):
    ring = square(25, 60, 0.05)
    m2, _ = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*zip(*ring, strict=True))
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    path = write("z", collection(feature("Polygon", [[project(*corner) for corner in ring]])))
    customers = estimate_demand(city_at(25, 60), path, crs=crs).customers
    assert math.isclose(customers["area_km2"][0], m2 / 1e6, rel_tol=1e-4)


def test_a_folder_with_a_file_of_something_else_says_how_to_choose(equator, write):
    write("all/schools.csv", "id,lon,lat\ns,3,0\n")
    with pytest.raises(InputError, match=r"'schools', 'west' were taken together.* --layer"):
        estimate_demand(equator, write("all/west.csv", WEST).parent)
