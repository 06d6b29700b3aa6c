import pytest

from mulsrs.words import amount, counted, money, percent, series


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1234567.8, "1,234,568"),
        (99.96, "100"),
        (12.54, "12.5"),
        (10, "10"),
        (0.35, "0.35"),
        (-0.0035041, "-0.0035"),
        (2.5e-12, "2.5e-12"),
        (-0.0, "0"),
    ],
)
def test_an_amount_keeps_three_digits_however_small_its_unit(value, text):
    assert amount(value) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(459.2, "459"), (12.346, "12.35"), (1.311, "1.31"), (0.1, "0.10"), (0.001311, "0.00131")],
)
def test_money_has_cents_and_more_where_it_needs_them(value, text):
    assert money("EUR", value) == f"{text} EUR"
    assert money("", value) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0.0%"), (1 - 1e-15, "100.0%"), (0.125, "12.5%"), (4e-5, "0.004%"), (0.9997, "99.97%")],
)
def test_a_share_reads_as_none_or_all_only_if_it_is(share, text):
    assert percent(share) == text


def test_counts_and_lists_read_as_english():
    assert [counted(1, "hub"), counted(1200, "hub")] == ["1 hub", "1,200 hubs"]
    assert [series("abc"[:size]) for size in range(4)] == ["", "a", "a and b", "a, b and c"]
