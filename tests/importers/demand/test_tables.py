"""Tables of zones as statistical offices and GIS programs write them."""

import codecs
import gzip
import os
import sys

import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand

TWO_ZONES = "118.79,32.05,8.5\n118.8,32.05,12.25\n"


def people(estimate):
    return estimate.customers["population"].to_list()


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ("Population by ward (thousands)\nlon,lat,population\n", 1e3),
        ("各街道常住人口\n单位\uff1a万人\n经度,纬度,常住人口\n", 1e4),
        ("lon,lat,population (in thousands)\n", 1e3),
    ],
)
def test_people_in_thousands_are_counted_in_full(nanjing, zones, head, factor):
    assert people(estimate_demand(nanjing, zones(head + TWO_ZONES))) == [
        8.5 * factor,
        12.25 * factor,
    ]


def test_a_scale_taken_from_the_title_is_named_and_one_of_something_else_refused(nanjing, zones):
    text = "Wards (thousands)\nlon,lat,population\n" + TWO_ZONES
    summary = estimate_demand(nanjing, zones(text)).summary()
    assert "the unit 'thousands' multiplies the column by 1,000" in summary
    with pytest.raises(InputError, match="the unit 'thousand hectares'"):
        estimate_demand(nanjing, zones(text.replace("thousands", "thousand hectares")))


@pytest.mark.parametrize("mark", ["-200", "-99999.0", "-3.4028234663852886e+38"])
def test_a_grid_of_x_y_z_is_read_in_degrees_without_its_no_data(nanjing, zones, mark):
    estimate = estimate_demand(nanjing, zones(f"X,Y,Z\n118.78,32.05,{mark}\n{TWO_ZONES}"))
    assert estimate.customers.rows()[0] == ("row-3", 118.79, 32.05, 8.5)
    assert "Took 1 zone with no data as empty" in estimate.summary()


@pytest.mark.parametrize("mark", ["-1", "n.a.", ""])
def test_another_mark_for_no_data_needs_the_option(nanjing, zones, mark):
    path = zones(f"lon,lat,pop\n118.78,32.05,{mark}\n{TWO_ZONES}")
    with pytest.raises(InputError, match=r"row 2, column pop: .* say so with --nodata"):
        estimate_demand(nanjing, path)
    assert people(estimate_demand(nanjing, path, nodata=mark)) == [8.5, 12.25]


def test_a_table_may_be_compressed(nanjing, zones):
    content = gzip.compress(f"lon,lat,pop\n{TWO_ZONES}".encode())
    assert people(estimate_demand(nanjing, zones(content))) == [8.5, 12.25]
    with pytest.raises(InputError, match="cut short"):
        estimate_demand(nanjing, zones(content[:-9]))


def test_the_written_tables_open_in_excel_and_a_tilde_is_home(case, zones, monkeypatch):
    monkeypatch.setenv("HOME", str(zones().parent))
    estimate_demand("~/case", "~/zones.csv").save("~/case")
    assert (case / "customers.csv").read_bytes().startswith(codecs.BOM_UTF8)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_names_that_are_not_utf8_do_no_harm(case, zones, command):
    folder = case.rename(case.with_name(os.fsdecode(b"m\xe9tro")))
    path = zones().rename(folder / os.fsdecode(b"r\xe9gion.csv"))
    assert command("demand", folder, "--zones", path).exit_code == 0
    assert "r\N{REPLACEMENT CHARACTER}gion.csv" in load(folder).notes[0]


def test_the_command_warns_of_roads_that_new_customers_make_stale(case, zones, command):
    (case / "roads.csv").write_text("from,to,km\nwest,old,3\n")
    assert (
        "roads.csv is of the earlier customers"
        in command("demand", case, "--zones", zones()).stderr
    )
