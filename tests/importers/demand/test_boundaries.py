"""A table beside the places or shapes of its rows."""

import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import KM2, collection, people, square


@pytest.fixture
def shapes(write):
    """Squares from west to east, with these attributes."""

    def write_shapes(**columns):
        features = [
            {
                "type": "Feature",
                "properties": dict(zip(columns, cells, strict=True)),
                "geometry": {"type": "Polygon", "coordinates": [square(3 + at / 50, 0, 0.01)]},
            }
            for at, cells in enumerate(zip(*columns.values(), strict=True))
        ]
        return write("tracts.geojson", collection(*features))

    return write_shapes


def test_a_census_table_is_joined_to_its_boundaries(equator, zones, shapes, command):
    table, tracts = zones("tract,pop\n002,3000\n001,1000\n"), shapes(GEOID=["001", "002"])
    for alone in (table, tracts):
        assert "--boundaries" in command("demand", equator, "--zones", alone).stderr
    result = command("demand", equator, "--zones", table, "--boundaries", tracts)
    assert "by matching 'tract' with 'GEOID'" in result.stdout
    assert load(equator).customers.select("id", "lon").rows() == [("002", 3.025), ("001", 3.005)]
    areas = estimate_demand(equator, table, boundaries=tracts).customers["area_km2"]
    assert areas.to_list() == pytest.approx([KM2, KM2], rel=1e-4)


@pytest.mark.parametrize(
    ("own", "theirs"),
    [
        (["2", "1"], ["001", "002"]),
        (["002", "001"], [1, 2]),
        (["2.0", "1.0"], [1.0, 2.0]),
        (["1400000US06001400200", "1400000US06001400100"], ["06001400100", "06001400200"]),
        (["02 Süd", "01 Mitte"], ["01", "02"]),
        (["SAO CRISTOVAO", "SANTA-FE"], ["Santa Fé", "São Cristóvão"]),
    ],
)
def test_keys_match_as_they_are_published(equator, zones, shapes, own, theirs):
    table = zones(f"key,pop\n{own[0]},3000\n{own[1]},1000\n")
    customers = estimate_demand(equator, table, boundaries=shapes(CODE=theirs)).customers
    assert customers.select("lon", "population").rows() == [(3.025, 3000), (3.005, 1000)]


def test_a_key_may_be_in_several_columns(equator, zones, shapes):
    table = zones("region,block,pop\n01,001,1000\n02,001,3000\n")
    tracts = shapes(CODE=["01001", "02001"])
    estimate = estimate_demand(equator, table, boundaries=tracts, id_columns="region,block")
    assert people(estimate) == {"01001": 1000, "02001": 3000}


def test_what_finds_no_match_is_named_on_both_sides(equator, zones, shapes):
    text = "Census\nkey,pop\nGeography,Estimate\nCity,4007\n"
    text += "1,4000\n001,1000\n002,3000\n009,7\nProvisional,\n"
    estimate = estimate_demand(equator, zones(text), boundaries=shapes(CODE=["001", "002", "003"]))
    assert people(estimate) == {"001": 1000, "002": 3000}
    assert "left out 5 rows with 8,014 people and no place" in estimate.summary()
    assert "'City', '1', '009'" in estimate.summary()
    assert "found no row for 1 place: '003'" in estimate.summary()


def test_a_bad_number_in_a_row_with_a_place_is_a_fault(equator, zones, shapes):
    with pytest.raises(InputError, match="row 3, column pop: 'x' is not a number"):
        estimate_demand(equator, zones("key,pop\na,1\nb,x\n"), boundaries=shapes(CODE=["a", "b"]))


def test_row_numbers_are_no_keys(equator, zones, shapes):
    table = zones("No,ward,pop\n1,Oak,3000\n2,Elm,1000\n")
    tracts = shapes(OBJECTID=[1, 2], No=[1, 2], NOM=["Elm", "Oak"])
    assert people(estimate_demand(equator, table, boundaries=tracts)) == {"Oak": 3000, "Elm": 1000}
    with pytest.raises(InputError, match=r"no column whose values.* 'ward=Oak'.* 'OBJECTID=1'"):
        estimate_demand(equator, table, boundaries=shapes(OBJECTID=[1, 2]))


@pytest.mark.parametrize("role", ["key", "boundary_key"])
def test_two_keys_that_disagree_need_a_choice(equator, zones, shapes, role):
    table, tracts = zones("ward,pop\n1,1000\n2,3000\n"), shapes(OLD=[1, 2], NEW=[2, 1])
    with pytest.raises(InputError, match="by 'ward' with 'OLD', or by 'ward' with 'NEW'"):
        estimate_demand(equator, table, boundaries=tracts)
    estimate = estimate_demand(equator, table, boundaries=tracts, columns={role: "NEW"})
    assert estimate.customers["lon"].to_list() == [3.025, 3.005]


def test_where_chooses_in_whichever_file_has_its_column(equator, zones, shapes):
    table = zones("Jahr,key,pop\n2024,a,9\n2024,b,29\n2025,a,10\n2025,b,30\n")
    tracts = shapes(CODE=["a", "b"], COUNTY=["x", "y"])
    with pytest.raises(InputError, match="--where Jahr=2024"):
        estimate_demand(equator, table, boundaries=tracts)
    where = {"Jahr": "2025", "county": "y"}
    assert people(estimate_demand(equator, table, boundaries=tracts, where=where)) == {"b": 30}


def test_a_shape_in_pieces_counts_once_and_a_folder_may_hold_both_files(equator, zones, shapes):
    table = zones("key,pop\na,10\nb,30\n")
    tracts = shapes(CODE=["a", "b", "b"], NAME=["Elm", "Oak", "Oak"])
    for path in (table, tracts):
        (table.parent / "both").mkdir(exist_ok=True)
        folder = path.rename(table.parent / "both" / path.name).parent
    customers = estimate_demand(equator, folder, boundaries=folder).customers
    assert customers.row(1) == ("b", "Oak", 3.035, 0.005, 30, pytest.approx(2 * KM2, rel=1e-4))


def test_orders_are_joined_to_a_table_of_places(case, zones, write):
    orders = zones("Order_id,Spot_id,Num\nF1,B1,21\nF2,B2,9\nF3,B1,4\nF4,B7,5\n")
    spots = write("spots.csv", "Spot_id,x_km,y_km\nB2,4,1\nB1,1,1\nB3,2,2\n")
    estimate = estimate_demand(case, orders, boundaries=spots, per_parcel=True, days=1)
    assert estimate.customers.rows() == [("B1", 1, 1, 25), ("B2", 4, 1, 9)]
    assert (
        "left out 1 row with 5 parcels and no place in the boundaries: 'B7'" in estimate.summary()
    )


def test_shanghais_orders_and_their_places_give_a_days_parcels(city_at, data, command):
    folder = data / "real/parcels/shanghai"
    case = city_at(121.47, 31.23)
    files = ["--zones", folder / "ecOrderData.csv", "--boundaries", folder / "spotData.csv"]
    result = command("demand", case, *files, "--per-parcel", "--days", 1, "--coordinates", "gcj02")
    assert "229,780 parcels a day for 9,214 customers" in result.stdout
    assert load(case).demand["parcels"].sum() == 229_780


def test_the_us_censuss_parts_match_without_their_zeros(equator, zones, shapes):
    table = zones("pop,state,county,tract\n10,36,5,100\n20,36,5,200\n")
    tracts = shapes(COUNTYFP=["005", "005"], GEOID=["36005000100", "36005000200"])
    estimate = estimate_demand(equator, table, boundaries=tracts)
    assert people(estimate) == {"36005000100": 10, "36005000200": 20}


@pytest.mark.parametrize("head", ["Bezirk;Einwohner;;\n;alle;2023;m;w\n", ";alle;2023;m;w\n"])
def test_the_zones_column_may_have_its_header_above_or_none(equator, zones, shapes, head):
    table = zones(head + "Ost;70;1.000;30;40\nWest;90;2.000;40;50\nSüd;11;3.000;5;6\n")
    tracts = shapes(NR=[1, 2, 3], BEZ=["Süd", "West", "Ost"])
    estimate = estimate_demand(equator, table, boundaries=tracts, population_column="alle")
    assert people(estimate) == {"Ost": 70, "West": 90, "Süd": 11}


def test_orders_that_name_only_their_place_are_a_parcel_each(equator, zones, shapes):
    orders = zones("Order_id,Spot_id\nF1,B1\nF2,B2\nF3,B1\n")
    spots = shapes(Spot_id=["B1", "B2"])
    estimate = estimate_demand(equator, orders, boundaries=spots, per_parcel=True, days=1)
    parcels = estimate.demand.drop("depot").group_by("customer").sum()
    assert dict(parcels["customer", "parcels"].rows()) == {"B1": 2, "B2": 1}


@pytest.mark.parametrize("head", ["Details,Values\ntract,pop\n", "tract,pop\n-,(people)\n"])
def test_a_table_of_two_columns_may_have_two_rows_of_header(equator, zones, shapes, head):
    table = zones(head + "002,3000\n001,1000\n")
    estimate = estimate_demand(equator, table, boundaries=shapes(GEOID=["001", "002"]))
    assert people(estimate) == {"001": 1000, "002": 3000}


def test_a_table_without_rows_is_said_to_have_none(equator, zones, shapes):
    with pytest.raises(InputError, match="has no rows under its header"):
        estimate_demand(equator, zones("tract,pop\n"), boundaries=shapes(GEOID=["001", "002"]))
