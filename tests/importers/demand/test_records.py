import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand

RECORDS = """id,x_km,y_km,area,date
1,1.1,0.1,a,2026-03-02 09:15
2,1.2,0.2,a,2026-03-02 17:40
3,9.0,9.0,a,2026-03-03 08:05
4,4.1,0.1,b,2026-03-03 11:00
"""
BY_DEPOT = """x_km,y_km,area,depot,pieces
1,0,a,east,4
1,0,a,west,
2,0,b,east,2
"""


def test_records_need_the_option_and_are_told_so(case, zones):
    with pytest.raises(InputError, match="if each row is a parcel, give --per-parcel"):
        estimate_demand(case, zones(RECORDS))


def test_each_area_gets_its_mean_parcels_a_day_at_its_median_place(case, zones, command):
    assert command("demand", case, "--zones", zones(RECORDS), "--per-parcel").exit_code == 0
    loaded = load(case)
    assert loaded.customers.select("id", "x_km", "y_km").rows() == [
        ("a", 1.2, 0.2),
        ("b", 4.1, 0.1),
    ]
    assert loaded.demand["parcels"].to_list() == [0.75, 0.25, 0.75, 0.25]
    assert "the mean of 2 days of the records in zones.csv" in loaded.notes[0]


def test_records_without_areas_are_counted_in_squares(case, zones):
    path = zones(RECORDS.replace("area", "courier"))
    estimate = estimate_demand(case, path, per_parcel=True, days=4, within_km=2)
    assert estimate.customers.select("id", "parcels").rows() == [("x2y0", 0.5), ("x8y0", 0.25)]


def test_days_are_counted_before_any_row_is_left_out(case, zones):
    estimate = estimate_demand(case, zones(RECORDS), per_parcel=True, where={"area": "b"})
    assert estimate.customers["parcels"].to_list() == [0.5]


def test_records_that_name_their_depots_need_no_shares(case, zones):
    estimate = estimate_demand(case, zones(BY_DEPOT), per_parcel=True, days=2, merge_below=2)
    assert estimate.demand.rows() == [("east", "a", 3), ("west", "a", 0.5)]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BY_DEPOT, {}, "Say how many days it covers with --days"),
        (BY_DEPOT.replace("west", "wset"), {"days": 1}, "row 3, column depot: there is no depot"),
        (RECORDS.replace(",b,", ",,"), {}, "row 5, column area: the parcel has no area"),
        (RECORDS, {"parcels_per_person": 1}, "would have no effect"),
        (RECORDS, {"day_column": "when"}, "has no column 'when'"),
    ],
)
def test_what_cannot_be_counted_is_refused(case, zones, text, options, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(case, zones(text), per_parcel=True, **options)
