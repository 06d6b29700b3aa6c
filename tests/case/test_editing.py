import polars as pl
import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from tests.case.samples import FORMAT_2, FROZEN, assert_same, line_case


@pytest.mark.parametrize("source", [FROZEN / "folder", FORMAT_2 / "folder", "nanjing"])
def test_a_saved_case_and_an_unedited_copy_are_the_same_case(tmp_path, source):
    case = load(source)
    case.save(tmp_path)
    for again in (load(tmp_path), case.replace()):
        assert_same(again, case)
        assert (again.name, again.currency, again.notes) == (case.name, case.currency, case.notes)


def test_overrides_are_worked_into_a_saved_case(tmp_path, town):
    overrides = {"depots.fixed_cost": "x1.1", "demand.factor": 1 / 3, "terminals.by_truck": False}
    case = town.with_overrides(overrides)
    case.save(tmp_path)
    assert_same(load(tmp_path), case)
    assert_same(case.replace(), case)


def test_cells_that_were_left_empty_stay_empty(tmp_path, town):
    town.with_overrides({"stations.fixed_cost": 7}).save(tmp_path)
    for name in ("stations", "links", "depots", "customers", "entries"):
        given = pl.read_csv(FORMAT_2 / "folder" / f"{name}.csv")
        assert pl.read_csv(tmp_path / f"{name}.csv").null_count().equals(given.null_count())
    assert not (tmp_path / "hubs.csv").exists()


def test_a_new_setting_fills_only_the_cells_that_were_left_empty(town):
    case = town.replace(name="Dearer", settings={"depots": {"fixed_cost": 5}})
    assert (case.name, case.depots["fixed_cost"].to_list()) == ("Dearer", [80, 5])
    assert case.entries["fixed_cost"].to_list() == [80, 300, 5]


def test_what_followed_from_a_replaced_table_follows_anew(town):
    moved = town.stations.with_columns(x_km=pl.col("x_km") * 2)
    case = town.replace(stations=moved)
    assert case.links["km"].to_list() == [8, 8, 3]
    assert case.terminals["x_km"].to_list() == [8, 8, 0, 8]


def test_an_edit_is_checked_as_files_are(town):
    with pytest.raises(InputError, match="there is no customer 'C2'"):
        town.replace(customers=town.customers.head(1))
    with pytest.raises(InputError, match=r"no table 'depot'\. Did you mean 'depots'"):
        town.replace(depot=town.depots)


def test_a_case_without_parcels_can_be_saved(tmp_path, town):
    town.replace(demand=town.demand.with_columns(parcels=0)).save(tmp_path)
    assert load(tmp_path).demand.is_empty()


def test_saving_never_writes_over_a_case(tmp_path, town):
    line_case({"a": (0, 0), "b": (9, 0)}).save(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match="nothing is overwritten"):
        town.save(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_failure_halfway_leaves_no_file(tmp_path, town, monkeypatch):
    def full_disk(path, text):
        if path.name == "case.toml":
            raise OSError(28, "No space left on device")
        path.write_text(text)

    monkeypatch.setattr("mulsrs.case.writer.write_text", full_disk)
    with pytest.raises(InputError, match="No space left"):
        town.save(tmp_path)
    assert list(tmp_path.iterdir()) == []
