import pytest

from mulsrs.tables import clock_spans, clock_times, timetable_seconds

HOUR = 3600


@pytest.mark.parametrize(
    "cell",
    [
        *("9:05", "09:05:00", "09:04:59.999", "9h05", "9:05 AM", "上午9:05", "9\uff1a05"),
        *("0.378472", "0,378472222", "46083.378472"),
        *("2026-03-02 09:05", "2026-03-02T09:05:00Z", "02.03.2026 09:05", "3/2/26 9:05:00 a.m."),
        *("1899-12-30 09:05:00", "1/0/1900 9:05"),
    ],
)
def test_a_time_reads_alike_however_it_is_saved(cell):
    assert timetable_seconds([cell]) == {cell: 9 * HOUR + 300}


@pytest.mark.parametrize(("cell", "hours"), [("12:00 AM", 0), ("12:00 PM", 12), ("下午1:00", 13)])
def test_noon_and_midnight_are_not_confused(cell, hours):
    assert timetable_seconds([cell]) == {cell: hours * HOUR}


@pytest.mark.parametrize(
    "cells",
    [
        ("23:00", "25:00"),
        ("23:00", "1/1/1900 1:00"),
        ("0.958333", "1.041667"),
        ("2026-12-31 23:00", "2027-01-01 01:00"),
        ("01/02/2026 23:00", "02/02/2026 01:00"),
        ("02/01/2026 23:00", "02/02/2026 01:00"),
    ],
)
def test_a_time_on_the_next_day_counts_on_past_midnight(cells):
    assert list(timetable_seconds(cells).values()) == [23 * HOUR, 25 * HOUR]


def test_what_is_no_time_is_not_guessed():
    assert timetable_seconds(["905", "9.05", "9:65", "49:00", "13:00 pm", "-0.5", "soon"]) == {}


def test_a_week_of_dates_is_refused():
    with pytest.raises(ValueError, match="2 dates, which are not one day and the next"):
        timetable_seconds(["2026-03-02 09:00", "2026-03-09 09:00"])


def test_a_span_may_pass_midnight_or_fill_the_day():
    spans = clock_spans("22:00-02:00, 00:00-24:00")
    assert spans == ((22 * HOUR, 26 * HOUR), (0, 24 * HOUR))


@pytest.mark.parametrize("text", ["1899-12-31 09:00:00", "0.375", "9:00"])
def test_a_list_of_one_time_may_be_as_a_spreadsheet_stores_it(text):
    assert clock_times(text) == (9 * HOUR,)
