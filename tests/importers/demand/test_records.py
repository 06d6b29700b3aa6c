from datetime import UTC, datetime, timedelta
from itertools import cycle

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


def test_choosing_zones_takes_no_day_away(case, zones):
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
        (RECORDS, {"parcels_per_person": 1}, "would have no effect"),
        (RECORDS, {"day_column": "when"}, "has no column 'when'"),
    ],
)
def test_what_cannot_be_counted_is_refused(case, zones, text, options, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(case, zones(text), per_parcel=True, **options)


def parcels(estimate):
    return dict(estimate.customers.select("id", "parcels").rows())


@pytest.mark.parametrize(
    "formats",
    [
        ["%Y年%m月%d日 %H时%M分"],
        ["%Y%m%d%H%M%S"],
        ["%d.%m.%Y %H.%M"],
        ["%d/%m/%Y %Hh%M"],
        ["%m/%d/%y %I:%M %p"],
        ["%Y. %m. %d. 오후 %I:%M"],
        ["%m-%d %H:%M:%S"],
        ["%H:%M %d/%m/%Y"],
        ["%d März %Y %H:%M"],
        ["%Y-%m-%dT%H:%M:%S+08:00"],
        ["%Y/%m/%d", "%Y-%m-%d", "%d.%m.%Y", "%d-%b-%y", "%B %d %Y"],
    ],
    ids=lambda formats: formats[0],
)
def test_a_day_counts_once_however_its_stamps_are_written(case, zones, formats):
    stamps = [datetime(2026, 3, day, 8 + n, 7 * n) for day in (2, 3, 4) for n in range(5)]
    rows = [f"{stamp.strftime(form)},1,1,a\n" for stamp, form in zip(stamps, cycle(formats))]
    path = zones("date,x_km,y_km,area\n" + "".join(rows))
    assert parcels(estimate_demand(case, path, per_parcel=True)) == {"a": 5}


@pytest.mark.parametrize("written", [lambda at: int(at.timestamp()), lambda at: at.isoformat()])
@pytest.mark.parametrize("first_hour", [8, 18])
def test_a_working_day_is_not_split_at_greenwichs_midnight(case, zones, written, first_hour):
    start = datetime(2026, 3, 2, first_hour, tzinfo=UTC)
    stamps = [start + timedelta(day, hours=hour) for day in range(3) for hour in range(10)]
    path = zones("date,x_km,y_km,area\n" + "".join(f"{written(at)},1,1,a\n" for at in stamps))
    assert parcels(estimate_demand(case, path, per_parcel=True)) == {"a": 10}


@pytest.mark.parametrize("stamp", ["yes", "Monday", "10:17", "2026-03", "2026", "2026-02-30"])
def test_what_is_no_date_is_refused(case, zones, stamp):
    with pytest.raises(InputError, match=f"row 2, column date: '{stamp}' is no date"):
        estimate_demand(case, zones(f"date,x_km,y_km\n{stamp},1,1\n"), per_parcel=True)


@pytest.mark.parametrize(("header", "count"), [("quantity", 5), ("Num", 5), ("house_num", 2)])
def test_a_quantity_is_counted_and_other_columns_are_named(case, zones, header, count):
    path = zones(f"x_km,y_km,area,{header}\n1,1,a,2\n1,1,a,3\n")
    estimate = estimate_demand(case, path, per_parcel=True, days=1)
    assert parcels(estimate) == {"a": count}
    assert f"'{header}'" in estimate.summary()


def test_records_under_unknown_headers_are_read(nanjing, zones):
    rows = [f"2026-03-0{day},32.05,{rest}\n" for day in (2, 3) for rest in ("118.78,4", "118.8,6")]
    path = zones("Zugestellt,receiver_latitude,receiver_longitude,parcels\n" + "".join(rows))
    customers = estimate_demand(nanjing, path, per_parcel=True).customers
    assert customers.select("lon", "parcels").rows() == [(118.78, 4), (118.8, 6)]


def test_the_days_of_other_cities_do_not_count(case, zones):
    rows = "Here,1,1,a,2026-06-08\n" * 4 + "There,500,1,b,2026-05-04\nThere,500,1,b,2026-05-05\n"
    path = zones("city,x_km,y_km,area,date\n" + rows)
    for options in ({"where": {"city": "Here"}}, {"within_km": 5}):
        assert parcels(estimate_demand(case, path, per_parcel=True, **options)) == {"a": 4}
    with pytest.raises(InputError, match="--where city=Here"):
        estimate_demand(case, path, per_parcel=True)


def test_a_file_for_each_day_gives_their_mean(case, write):
    write("days/2.csv", "date,x_km,y_km,area\n" + "2026-03-02,1,1,a\n" * 3)
    folder = write("days/3.csv", "area,x_km,y_km,date\na,1,1,2026/3/3\n").parent
    assert parcels(estimate_demand(case, folder, per_parcel=True)) == {"a": 2}


def test_the_parts_of_two_ids_do_not_run_together(case, zones):
    path = zones("region,block,x_km,y_km\n1,12,0,1\n11,2,5,1\n")
    estimate = estimate_demand(case, path, per_parcel=True, days=1, id_columns="region,block")
    assert parcels(estimate) == {"1-12": 1, "11-2": 1}


@pytest.mark.parametrize("mark", ["nan", "NULL", ""])
def test_a_parcel_without_an_area_stays_where_it_is(case, zones, mark):
    rows = f"0,1,W\n5,1,E\n0.1,1,{mark}\n5.1,1,{mark}\n2.6,1,{mark}\n"
    estimate = estimate_demand(case, zones("x_km,y_km,area\n" + rows), per_parcel=True, days=1)
    assert parcels(estimate) == {"W": 2, "E": 2, "x5y2": 1}


def test_a_zone_whose_rows_lie_far_apart_gets_a_warning(case, zones):
    path = zones("x_km,y_km,area\n0,1,00000\n6,1,00000\n")
    estimate = estimate_demand(case, path, per_parcel=True, days=1)
    assert "Warning: the rows of 1 zone lie km apart" in estimate.summary()
    squares = estimate_demand(case, path, per_parcel=True, days=1, columns={"area": ""})
    assert squares.customers["area_km2"].to_list() == [0.25, 0.25]


def test_a_zones_addresses_show_its_area_and_a_stray_one_does_not(case, zones):
    rows = [f"{east / 10},{north / 10},a\n" for east in range(20) for north in range(10)]
    path = zones("x_km,y_km,area\n15,15,a\n" + "".join(rows))
    customers = estimate_demand(case, path, per_parcel=True, days=1).customers
    assert customers["area_km2"][0] == pytest.approx(2 * 1, rel=0.01)


def test_a_day_of_the_month_is_not_taken_for_the_date(case, zones):
    path = zones("month,day,x_km,y_km\n3,1,1,1\n4,1,1,1\n")
    with pytest.raises(InputError, match="column day: may not tell the days apart"):
        estimate_demand(case, path, per_parcel=True)
