import polars as pl
import pytest

from mulsrs.errors import InputError
from mulsrs.importers.columns import (
    QUANTITY,
    YEAR,
    Role,
    choose_columns,
    position_roles,
    table_grid,
)
from mulsrs.importers.contents import is_names, is_numbers, is_text
from mulsrs.tables import Column, ReadOptions

NAME = Role(Column("name", "text", required=True), "name *name", is_text, is_names)
PEOPLE = Role(Column("people", "count", units={"thousands": 1e3}), "pop", is_numbers)


@pytest.fixture
def choose(tmp_path):
    def run(text, named=None, where=None, near=None):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding="utf-8")
        roles = [*position_roles(near), NAME, PEOPLE]
        grid = table_grid(path, "table.csv", roles, named, ReadOptions())
        return choose_columns(grid, roles, named, where)

    return run


def headers(choice):
    return {role: field.header for role, field in choice.taken.items()}


@pytest.mark.parametrize(
    ("name", "lon", "lat"),
    [
        ("Haltestellenname", "station_lng", "receiver_latitude"),
        ("stopName", "GeoLon1", "GeoLat1"),
        ("역사명", "역경도", "역위도"),
    ],
)
def test_a_word_within_a_header_tells_its_column(choose, name, lon, lat):
    choice = choose(f"{lat},{name},{lon},plateau\n50.0,Alder,10.0,3\n50.1,Birch,10.1,4\n")
    assert headers(choice) == {"name": name, "lon": lon, "lat": lat}
    assert f"'{lon}' as lon" in choice.notes()[0]


def test_cells_tell_the_columns_under_a_title_in_any_language(choose):
    choice = choose("Jedwali\nkituo;a;b\nAlder;32,041;118,781\nBirch;32,052;118,792\n")
    assert choice.table(ReadOptions()).frame.select("row", "name", "lon", "lat").rows() == [
        (3, "Alder", 118.781, 32.041),
        (4, "Birch", 118.792, 32.052),
    ]
    assert "'b' as lon (by its cells)" in choice.notes()[0]


def test_of_two_columns_that_fit_equally_the_user_or_the_city_chooses(choose):
    text = "name,a,b\nAlder,50.001,10.001\nBirch,50.002,10.002\n"
    with pytest.raises(InputError, match=r"'a', 'b' could each be the column lat.*--column lat=a"):
        choose(text)
    expected = {"name": "name", "lat": "a", "lon": "b"}
    assert headers(choose(text, {"lat": "a", "lon": "B"})) == expected
    assert headers(choose(text, near=(10, 50))) == expected


@pytest.mark.parametrize(
    ("cell", "role"), [('"118.78, 32.04"', "position"), ("POINT (118.78 32.04)", "geometry")]
)
def test_a_position_may_be_in_one_cell(choose, cell, role):
    assert headers(choose(f"name,wo\nAlder,{cell}\n")) == {"name": "name", role: "wo"}


def test_a_role_can_be_left_without_a_column_and_a_last_word_may_be_a_unit(choose):
    text = "name,pop_thousands\nAlder,2\n"
    assert choose(text).table(ReadOptions()).frame["people"].to_list() == [2000]
    assert "people" not in choose(text, {"people": ""}).taken


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"named": {"nmae": "name"}}, "no role 'nmae'. Did you mean 'name'"),
        ({"named": {"people": "popul"}}, "no column 'popul'. Did you mean 'pop'"),
        ({"where": {"name": "Aldre"}}, "no row has 'Aldre'. Did you mean 'Alder'"),
    ],
)
def test_a_mistyped_option_is_named(choose, options, message):
    with pytest.raises(InputError, match=message):
        choose("name,pop\nAlder,2\n", **options)


YEARS = "name,wann,Num,side\nAlder,2024,3,W\nBirch,2024,1,E\nAlder,2025,7,W\nBirch,2025,9,E\n"


def test_where_keeps_rows_and_their_numbers(choose):
    choice = choose(YEARS, where={"wann": 2025, "side": "w,e"})
    assert choice.table(ReadOptions()).frame.rows() == [(4, "Alder"), (5, "Birch")]


def test_columns_that_could_change_the_answer_are_found(choose):
    choice = choose(YEARS)
    rows = [2, 3, 4, 5]
    assert [field.header for field in choice.spare_like(YEAR)] == ["wann"]
    assert [field.header for field in choice.spare_like(QUANTITY)] == ["Num"]
    assert choice.spare_behind(rows, [0, 1, 0, 1]).header == "side"
    year = choice.spare_between(rows, pl.Series(["Alder", "Birch", "Alder", "Birch"]))
    assert "--where wann=2024" in str(choice.mixed(year, "years"))
    assert not choose(YEARS, where={"wann": "2024,2025"}).spare_like(YEAR)
