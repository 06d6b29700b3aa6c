import pandas as pd
import polars as pl
import pytest

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.tables import as_frame
from tests.case.samples import TABLES, assert_same


class OwnPandas(pd.DataFrame):
    pass


class OwnPolars(pl.DataFrame):
    pass


def with_odd_pandas_columns(frame):
    return OwnPandas(frame.to_dicts()).assign(
        wait=pd.Timedelta(minutes=5),
        band=pd.cut(range(len(frame)), 2),
        kind=pd.Categorical(["a"] * len(frame)),
        month=pd.Period("2026-03"),
        thing=object(),
    )


def with_odd_polars_columns(frame):
    odd = {
        "wait": pl.duration(minutes=5),
        "kind": pl.lit("a", pl.Categorical),
        "tags": pl.lit(["a", "b"]),
        "raw": pl.lit(b"\xff"),
    }
    return OwnPolars(frame.with_columns(**odd).get_columns())


@pytest.mark.parametrize("convert", [with_odd_pandas_columns, with_odd_polars_columns])
def test_a_subclass_with_unused_columns_of_any_type_builds_the_same_case(frozen, convert):
    plain = {table: getattr(frozen, table) for table in TABLES}
    case = Case.from_frames(**{table: convert(frame) for table, frame in plain.items()})
    assert_same(case, Case.from_frames(**plain))


def test_a_pandas_index_with_a_name_is_a_column_and_nan_is_empty():
    given = pd.DataFrame({"id": ["007", "b"], "share": [0.5, None], "x": 1}).set_index("id")
    frame = as_frame("shares", given, ["id", "share", "absent"])
    assert frame.rows(named=True) == [{"id": "007", "share": 0.5}, {"id": "b", "share": None}]


@pytest.mark.parametrize(
    "given", ["pairs.csv", 5, {"a": [1], "b": [1, 2]}, pd.DataFrame([[1, 2]], columns=["a", "a"])]
)
def test_what_is_no_table_is_refused(given):
    with pytest.raises(InputError, match="pairs: is not a table"):
        as_frame("pairs", given)
