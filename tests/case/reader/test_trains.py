import datetime
import io

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from mulsrs.case import Case, load, ready_seconds
from tests.case.samples import TABLES, faults_of, varied, warnings_of

TRAINS = """train,line,station,time,calls
t1,red,007,09:05,
t2,blue,s4,23:58,
t1,red,NA,09:07:30,FALSE
t1,red,1e3,09:10,yes
t2,blue,1e3,24:03,
"""
EXPECTED = [
    ("t1", "red", "007", "09:05:00", True, 32_700),
    ("t1", "red", "NA", "09:07:30", False, 32_850),
    ("t1", "red", "1e3", "09:10:00", True, 33_000),
    ("t2", "blue", "s4", "23:58:00", True, 86_280),
    ("t2", "blue", "1e3", "24:03:00", True, 86_580),
]


def test_a_case_without_the_table_has_no_trains(frozen):
    assert frozen.trains is None


def test_each_trains_rows_come_together_in_running_order(tmp_path):
    case = load(varied(tmp_path, trains=TRAINS))
    assert (case.trains.rows(), warnings_of(case)) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("day", "shown_as"), [(0, "h:mm"), (0, "[h]:mm:ss"), (0, "General"), (46_083, "d/m/yy h:mm")]
)
def test_times_that_a_workbook_stores_as_numbers_read_alike(tmp_path, day, shown_as):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["train", "line", "station", "calls", "time"])
        for row, (*place, _, calls, seconds) in enumerate(EXPECTED, 1):
            sheet.write_row(row, 0, [*place, calls])
            sheet.write(row, 4, day + seconds / 86_400, book.add_format({"num_format": shown_as}))
    assert load(varied(tmp_path, {"trains.xlsx": content.getvalue()})).trains.rows() == EXPECTED


@pytest.mark.parametrize("make", [pl.DataFrame, pd.DataFrame])
@pytest.mark.parametrize("start", [datetime.timedelta(0), datetime.datetime(2026, 3, 31)])
def test_a_frames_durations_and_dates_read_alike(frozen, make, start):
    rows = [
        {"train": train, "line": line, "station": station, "calls": calls}
        | {"time": start + datetime.timedelta(seconds=seconds)}
        for train, line, station, _, calls, seconds in EXPECTED
    ]
    frames = {table: getattr(frozen, table) for table in TABLES}
    case = Case.from_frames(**frames, trains=make(rows))
    assert case.trains.rows() == EXPECTED
    assert Case.from_frames(**frames, trains=case.trains).trains.rows() == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("09:10", "09:06", "row 5, column time: train 't1' goes back in time, from 09:07:30 to"),
        ("24:03", "00:03", "Count on past midnight: write 24:03:00"),
        ("09:10", "9.10", "row 5, column time: '9.10' is not a time"),
        ("t1,red,1e3", "t1,blue,1e3", "row 5, column line: train 't1' leaves its line 'red' for"),
        ("t1,red,1e3", "t1,red,s4", "train 't1' leaves its line: the station 's4' is not on 'red'"),
        ("t1,red,NA,09:07:30,FALSE\n", "", "train 't1' skips 'NA' on its way from '007' to '1e3'"),
        ("t1,red,1e3", "t1,red,NA", "train 't1' is at 'NA' twice in a row"),
        ("t2,blue,1e3,24:03,\n", "", "row 3, column train: train 't2' has only one station"),
        ("t1,red,007", "t1,red,7", "there is no station '7'. Did you mean '007'?"),
        ("FALSE", "maybe", "row 4, column calls: 'maybe' is neither true nor false"),
    ],
)
def test_a_faulty_train_gets_one_fault_that_says_where_and_what(tmp_path, old, new, message):
    toml = "[trains]\ncapacity = 100\n"
    [fault] = faults_of(varied(tmp_path, trains=TRAINS.replace(old, new), toml=toml))
    assert fault.startswith("trains.csv")
    assert message in fault


def test_a_depots_own_ready_times_beat_the_setting(tmp_path):
    depots = 'id,lon,lat,ready\nD1,118.8,32.1,"9:00, 13:30"\nD2,118.8,32.1,\n'
    case = load(varied(tmp_path, depots=depots)).with_overrides({"trains.ready": "07:00"})
    assert ready_seconds(case) == [(32_400, 48_600), (25_200,)]
    [fault] = faults_of(varied(tmp_path, depots=depots.replace("13:30", "noon"), toml="format = 2"))
    assert "row 2, column ready: '9:00, noon' is no list of times" in fault
