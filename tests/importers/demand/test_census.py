"""Tables of people: their columns in any language, their totals, years, pieces and areas."""

import json

import pytest
import shapely

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import KM2, collection, feature, people, square

YEARS = """year,district,lon,lat,population
2024,North,3.00,0.01,950
2024,South,3.02,0.01,2950
2025,North,3.00,0.01,1000
2025,South,3.02,0.01,3000
"""


def piece(west, key, count):
    return feature("Polygon", [square(west, 0, 0.01)], key=key, POP_TOTAL=count)


def test_people_in_several_columns_add_up(equator, zones, command):
    path = zones("id,lon,lat,men,women\na,3,0,400,600\nb,3.02,0,1400,1600\n")
    options = ["--population-column", "men", "--population-column", "women"]
    assert "with 4,000 people" in command("demand", equator, "--zones", path, *options).stdout
    with pytest.raises(InputError, match="names 'men' twice"):
        estimate_demand(equator, path, population_column=["men", "MEN"])


@pytest.mark.parametrize(
    ("header", "taken"),
    [
        ("Breitengrad,Längengrad,Einwohner männlich,Einwohnerzahl", "Einwohnerzahl"),
        ("위도,경도,남자인구수,총인구수", "총인구수"),
        ("Широта,Долгота,Плотность населения,Численность населения", "Численность населения"),
        ("latitud,longitud,Población indígena,Población total", "Población total"),
        ("a,b,pop_65_plus,P21_POP", "P21_POP"),
    ],
)
def test_columns_are_told_by_their_words_and_cells_and_named(nanjing, zones, header, taken):
    rows = "\n32.051,118.781,400,1000\n32.052,118.802,1400,3000\n"
    estimate = estimate_demand(nanjing, zones(header + rows))
    assert estimate.customers.rows()[1] == ("row-3", 118.802, 32.052, 3000)
    assert f"'{taken}' as population" in estimate.summary()


def test_the_option_settles_any_column(equator, zones, command):
    path = zones("p,q,r,s,t\n3.01,0.02,7,Elm,2.5\n")
    roles = {"lon": "p", "lat": "q", "population": "r", "name": "s", "area_km2": "t"}
    options = [f"--column={role}={header}" for role, header in roles.items()]
    assert command("demand", equator, "--zones", path, *options).exit_code == 0
    assert (equator / "customers.csv").read_text().endswith("row-2,Elm,3.01,0.02,7.0,2.5\n")
    with pytest.raises(InputError, match=r"has no role 'long'. Did you mean 'lon'"):
        estimate_demand(equator, path, columns={"long": "p"})


@pytest.mark.parametrize("header", ["year", "Stichtag", "sex"])
def test_a_row_for_each_year_or_group_needs_a_choice(equator, zones, header):
    path = zones(YEARS.replace("year", header))
    with pytest.raises(InputError, match=f"holds several .* --where {header}=2024"):
        estimate_demand(equator, path)
    assert list(people(estimate_demand(equator, path, where={header: 2025})).values()) == [
        1000,
        3000,
    ]
    both = estimate_demand(equator, path, where={header: "2024,2025"}, id_columns="district")
    assert people(both) == {"North": 1950, "South": 5950}


def test_years_are_named_where_no_zone_shows_twice(equator, zones):
    path = zones(
        YEARS.replace("3.00,0.01,950", "3.001,0.01,950").replace("3.02,0.01,29", "3.03,0,29")
    )
    assert (
        "Counted the rows of each 'year': '2024', '2025'"
        in estimate_demand(equator, path).summary()
    )


@pytest.mark.parametrize("total", ["Total,3.01,0,4500", "Elmton,,,4500"])
def test_a_total_above_its_zones_is_left_out(equator, zones, total):
    path = zones(f"id,lon,lat,pop\n{total}\na,3,0,1000\nb,3.02,0,3000\nc,3.03,0,500\n")
    assert people(estimate_demand(equator, path)) == {"a": 1000, "b": 3000, "c": 500}


def test_a_zone_that_merely_equals_the_others_is_kept_and_named(equator, zones):
    estimate = estimate_demand(equator, zones("lon,lat,pop\n3,0,1\n3.01,0,2\n3.02,0,3\n"))
    assert len(estimate.customers) == 3
    assert "Warning: row 4 has as many people as all the others" in estimate.summary()


def test_several_marks_may_stand_for_no_data(equator, zones):
    path = zones("id,lon,lat,pop\na,3,0,X\nb,3.01,0,-\nc,3.02,0,5\n")
    assert people(estimate_demand(equator, path, nodata=["X", "-"])) == {"c": 5}


@pytest.mark.parametrize(
    ("counts", "lon", "total", "pieces"),
    [((3000, 0), 3.025, 3000, 1), ((3000, 1000), 3.035, 4000, 2), ((3000, 3000), 3.045, 3000, 2)],
)
def test_a_zone_in_several_pieces_is_one_customer(equator, zones, counts, lon, total, pieces):
    features = [piece(3, "a", 1000), piece(3.02, "b", counts[0]), piece(3.06, "b", counts[1])]
    path = zones(collection(*features, piece(3.1, "sea", 0), piece(3.2, "sea", 0)))
    assert estimate_demand(equator, path, id_columns="key").customers.rows() == [
        ("a", 3.005, 0.005, 1000, pytest.approx(KM2, rel=1e-4)),
        ("b", lon, 0.005, total, pytest.approx(pieces * KM2, rel=1e-4)),
    ]


@pytest.mark.parametrize(
    "written",
    [
        lambda shape: shape.wkt,
        lambda shape: f"SRID=4326;{shapely.segmentize(shape, 3e-6).wkt}",  # a cell of 200 kB
        lambda shape: shape.wkb_hex,
        lambda shape: json.dumps(shape.__geo_interface__).replace('"', '""'),
    ],
)
def test_shapes_may_be_text_in_a_table(equator, zones, written):
    text = f'id,population,the_geom\na,1000,"{written(shapely.box(3, 0, 3.01, 0.01))}"\n'
    assert estimate_demand(equator, zones(text)).customers.rows() == [
        ("a", 3.005, 0.005, 1000, pytest.approx(KM2, rel=1e-4))
    ]


def test_a_european_grid_is_placed_by_its_codes(city_at, zones):
    # EPSG:3035 has 10° E, 52° N at 4,321,000 m east and 3,210,000 m north, and keeps areas.
    path = zones("GRD_ID,TOT_P\nCRS3035RES200mN3209900E4320900,70\n")
    assert estimate_demand(city_at(10, 52), path).customers.rows() == [("row-2", 10, 52, 70, 0.04)]


def test_a_projected_grid_is_read_under_its_offices_headers(city_at, zones):
    path = zones("Gitter_ID_100m;x_mp_100m;y_mp_100m;Einwohner\n100mN1E1;4321000;3210000;70\n")
    assert estimate_demand(city_at(10, 52), path, crs=3035).customers.row(0)[1:] == (10, 52, 70)


@pytest.mark.parametrize("header", ["geo_point_2d", "where"])
def test_both_coordinates_may_be_in_one_cell(nanjing, zones, header):
    path = zones(f"pop;{header}\n5;32.05, 118.79\n")
    assert estimate_demand(nanjing, path).customers.rows() == [("row-2", 118.79, 32.05, 5)]


@pytest.mark.parametrize("header", ["X,Y", "Y,X"])
def test_an_x_that_may_be_north_is_told_by_the_metro_or_asked_about(city_at, zones, header):
    path = zones(f"id,{header},population\na,-11094,-3009,1000\n")
    place = estimate_demand(city_at(139.8, 35.9), path, crs=6677).customers.row(0)[1:3]
    assert place == pytest.approx((139.8, 35.9), abs=1e-4)
    between = city_at(139.75, 35.93)
    with pytest.raises(InputError, match="Say which is east, as in --column lon=Y --column lat=X"):
        estimate_demand(between, path, crs=6677)
    roles = {"lon": header[-1], "lat": header[0]}
    assert estimate_demand(between, path, crs=6677, columns=roles).customers.row(0)[1:3] == place


@pytest.mark.parametrize(
    ("header", "factor"),
    [("area_km2", 1), ("Fläche (ha)", 0.01), ("面积(平方公里)", 1), ("ALAND", 1e-6)],
)
def test_areas_from_a_column_add_up_in_a_merged_customer(case, zones, header, factor):
    rows = "a,0,0,100,150\nb,1,0,300,50.5\nc,9,0,900,n.a.\n"
    estimate = estimate_demand(case, zones(f"id,x_km,y_km,pop,{header}\n{rows}"), merge_below=400)
    assert estimate.customers["area_km2"].to_list() == [pytest.approx(200.5 * factor), None]


def test_an_area_of_unknown_unit_is_not_taken(case, zones):
    path = zones("x_km,y_km,pop,Shape_Area\n0,0,100,150\n")
    assert "area_km2" not in estimate_demand(case, path).customers


def test_a_case_of_format_1_loads_its_areas_without_a_word(equator, zones, command):
    result = command("demand", equator, "--zones", zones(collection(piece(3, "a", 1000))))
    assert "area_km2" in (equator / "customers.csv").read_text("utf-8")
    assert "area" not in result.stderr + str(load(equator).warnings)


def test_a_subtotal_with_a_place_gets_a_warning(equator, zones):
    path = zones("name,lon,lat,pop\na,3,0,1\nb,3.01,0,2\nWest total,3.005,0,3\nc,3.02,0,9\n")
    assert "row 4: may be a total" in estimate_demand(equator, path).summary()
