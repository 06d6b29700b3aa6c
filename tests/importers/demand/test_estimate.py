import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from mulsrs.importers.demand.groups import merge_small
from tests.importers.demand.samples import ZONES, write_case


def test_with_no_options_every_inhabited_zone_gets_equal_parcels_from_each_depot(
    case, zones, command
):
    result = command("demand", case, "--zones", zones())
    assert result.exit_code == 0
    assert "Kept 1 zone with 500 people over 20 km from a station" in result.stdout
    loaded = load(case)
    assert loaded.demand.select("depot", "customer", "parcels").rows() == [
        (depot, *rest)
        for depot in ("west", "east")
        for rest in [("007", 100), ("NA", 300), ("far", 50)]
    ]
    assert (
        "Demand is an estimate: 0.2 parcels a person a day, from the population in zones.csv."
        in loaded.notes
    )


def test_parcels_are_people_times_rate_times_share(case, zones, command):
    options = [
        "--parcels-per-person",
        0.5,
        "--share",
        "west=75%",
        "--share",
        "east=25%",
        "--within-km",
        1.5,
    ]
    assert command("demand", case, "--zones", zones(), *options).exit_code == 0
    assert load(case).demand["parcels"].to_list() == [375, 1125, 125, 375]


def test_parcels_with_three_decimals_are_not_read_back_as_thousands(case, zones):
    estimate_demand(
        case, zones("x_km,y_km,pop\n1.125,1.125,1125\n"), parcels_per_person=0.002
    ).save(case)
    assert load(case).demand["parcels"].to_list() == [1.125, 1.125]


@pytest.mark.parametrize("header", ["share", "Share (%)"])
def test_shares_may_stand_in_the_depots_table(case, zones, header):
    (case / "depots.csv").write_text(f"id,x_km,y_km,{header}\nwest,-1,0,100\neast,6,0,0\n")
    assert estimate_demand(case, zones()).demand.rows()[::2] == [
        ("west", "007", 200),
        ("west", "far", 100),
    ]


def test_a_census_table_is_read_with_its_split_id_and_filtered(nanjing, zones):
    text = "STATEFP,COUNTYFP,TRACTCE,POPULATION,LATITUDE,LONGITUDE\n"
    text += "36,005,000100,20,+32.05,+118.79\n36,047,000100,30,+32.06,+118.79\n"
    text += "36,001,000100,40,+32.07,+118.79\n"
    customers = estimate_demand(nanjing, zones(text), where={"countyfp": ["005", "047"]}).customers
    assert customers.rows() == [
        ("36005000100", 118.79, 32.05, 20),
        ("36047000100", 118.79, 32.06, 30),
    ]
    with pytest.raises(InputError, match=r"column COUNTYFP: no row has '5'. Did you mean '005'"):
        estimate_demand(nanjing, zones(text), where={"COUNTYFP": "5"})


def test_a_table_as_a_spreadsheet_saves_it_is_read(nanjing, zones):
    text = "人口普查\n\n名称;经度;纬度;常住人口\n"
    text += "鼓楼;118,77;32,06;940000\n玄武;118,8;32,05;530000\n合计;;;1470000\n"
    customers = estimate_demand(nanjing, zones(text.encode("gbk")), encoding="gbk").customers
    assert customers.rows() == [
        ("row-4", "鼓楼", 118.77, 32.06, 940000),
        ("row-5", "玄武", 118.8, 32.05, 530000),
    ]


def test_the_user_may_name_the_columns(case, zones):
    path = zones("ward,id,x,y,households,population\nN,1,0,1,400,1000\nS,1,1,1,200,900\n")
    customers = estimate_demand(
        case, path, id_columns="ward,id", population_column="Households"
    ).customers
    assert customers.select("id", "population").rows() == [("N1", 400), ("S1", 200)]


def test_zones_in_the_cases_datum_are_converted_once(nanjing, zones):
    (nanjing / "case.toml").write_text('# mine\n[files]\ncoordinates = "gcj02"\n')
    estimate_demand(nanjing, zones("id,lon,lat,population\nat-A,118.78,32.04,10\n")).save(nanjing)
    loaded = load(nanjing)
    assert loaded.customers["lon"][0] == pytest.approx(loaded.stations["lon"][0], abs=1e-6)
    assert loaded.customers["lon"][0] < 118.777
    assert "# mine" in (nanjing / "case.toml").read_text()


def test_small_zones_merge_at_their_centre_of_population_but_not_from_afar(case, zones):
    path = zones(
        "id,x_km,y_km,population,congestion\na,0,0,100,2\nb,1,0,300,\nc,3,0,900,1\nd,9,0,50,1\n"
    )
    estimate = estimate_demand(case, path, merge_below=400)
    assert estimate.customers.rows() == [
        ("b", 0.75, 0, 1.25, 400),
        ("c", 3, 0, 1, 900),
        ("d", 9, 0, 1, 50),
    ]
    assert dict(estimate.zone_customers.rows()) == {"a": "b", "b": "b", "c": "c", "d": "d"}


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.integers(0, 20), st.integers(0, 20), st.integers(1, 99)),
        min_size=1,
        max_size=40,
    )
)
def test_merging_moves_no_zone_too_far_and_leaves_none_small_without_cause(rows):
    points = np.array(rows, dtype=float)[:, :2]
    people = np.array(rows, dtype=float)[:, 2]
    groups = merge_small(points, people, below=100, within_km=3)
    for group in set(groups):
        centre = np.average(points[groups == group], axis=0, weights=people[groups == group])
        assert max(math.dist(centre, point) for point in points[groups == group]) <= 3 + 1e-9
    sizes = np.bincount(merge_small(points, people, below=100, within_km=1000), people)
    assert sizes.min() >= min(100, people.sum())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ZONES.replace("3000", "-3"), "row 3, column population"),
        (ZONES.replace("3000", ""), "row 3, column population: the cell is empty"),
        (ZONES.replace("NA,5", "NA,"), "row 3, column x_km: the coordinate is missing"),
        (ZONES.replace("NA", "007"), "row 3, column id: the id '007' is used twice"),
        (ZONES.replace("population", "area"), "has no column population"),
        (
            ZONES.replace("x_km,y_km", "lon,lat"),
            "has lon and lat, but another table has x_km and y_km",
        ),
        ("x_km,y_km,population\n1,1,0\n", "has no zone with people"),
        ("x_km,y_km,population\n5000,1000,9\n", "No zone is within 20 km"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(case, zones, text, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(case, zones(text))


def test_swapped_coordinates_are_refused(nanjing, zones):
    with pytest.raises(InputError, match="swapped"):
        estimate_demand(nanjing, zones("lon,lat,population\n32.04,118.78,10\n"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--share", "west=1"], "No share is given for 'east'"),
        (["--share", "wets=1"], "Did you mean 'west'"),
        (["--share", "west=0", "--share", "east=0"], "not all 0"),
        (["--share", "west=most"], "--share"),
        (["--where", "county"], "COLUMN=A,B"),
        (["--parcels-per-person", "nan"], "--parcels-per-person is nan"),
        (["--merge-below", "-1"], "--merge-below is -1"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(case, zones, command, options, message):
    result = command("demand", case, "--zones", zones(), *options)
    assert (result.exit_code, (case / "customers.csv").exists()) == (2, False)
    assert message in result.stderr


def test_a_case_without_depots_is_told_what_to_add(case, zones):
    (case / "depots.csv").unlink()
    with pytest.raises(InputError, match=r"Add depots\.csv with the columns id, x_km, y_km"):
        estimate_demand(case, zones())


@settings(max_examples=25)
@given(
    st.integers(0, len(ZONES)),
    st.integers(0, 25),
    st.text(',;"\n-.e019 x', max_size=5) | st.binary(max_size=4),
)
def test_a_damaged_table_gives_a_valid_case_or_a_clear_error(
    tmp_path_factory, start, length, patch
):
    case = write_case(tmp_path_factory.mktemp("demand") / "case")
    patch = patch.encode() if isinstance(patch, str) else patch
    (case / "zones.csv").write_bytes(
        ZONES.encode()[:start] + patch + ZONES.encode()[start + length :]
    )
    try:
        estimate = estimate_demand(case, case / "zones.csv", merge_below=1500)
        faults = ()
    except InputError as error:
        estimate = None
        faults = error.faults
    assert all(fault.problem and fault.remedy for fault in faults)
    if estimate:
        estimate.save(case)
        people = estimate.customers.select(pl.sum("population")).item()
        assert load(case).demand["parcels"].sum() == pytest.approx(0.2 * people)
