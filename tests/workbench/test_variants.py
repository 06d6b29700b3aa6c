import shlex
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.errors import InputError
from mulsrs.workbench import Server, Session, default_folder
from tests.workbench.driving import edit, kept, settled

FORMAT_1 = Path(__file__).with_name("format-1")


def test_the_command_of_an_export_plans_it_again(session):
    edit(session, "choices", "service", "optimal")
    edit(session, "settings", "stations.fixed_cost", "x0.5")
    edit(session, "settings", "demand.factor", "1.5")
    edit(session, "depots", "D2", [1.0, 9.0])
    variant = kept(session, "../it's cheap")
    export = session.shelf.export(variant.number)
    folder = Path(export.folder)
    assert folder.parts[-2:] == ("exports", "it-s-cheap")
    assert session.shelf.export(variant.number).folder == f"{folder}-2"

    result = CliRunner().invoke(main, shlex.split(export.command)[1:])
    assert result.exit_code == 0, result.output
    again = mulsrs.load_plan(mulsrs.load(folder / "case"), folder / "again")
    assert again.case.stations.filter(id="central")["fixed_cost"].item() == 22_500
    assert again.metrics.system_cost == pytest.approx(variant.load_plan().metrics.system_cost)


def test_a_variant_outlives_a_change_of_the_case_and_says_so(session, town, tmp_path):
    edit(session, "stations", "park", "closed")
    total = kept(session, "old").load_plan().cost.total
    stations = town / "stations.csv"
    stations.write_text(stations.read_text("utf-8").replace("45000", "46000"), "utf-8")
    session.close()

    with closing(Session(mulsrs.load(town), tmp_path / "kept", threads=1)) as later:
        [card] = later.state()["variants"]
        assert card["isOfAnEarlierCase"]
        assert later.shelf.variants.numbered(1).load_plan().cost.total == total
        later.open_variant(1)
        new = kept(later, "new").load_plan()
        assert new.case.stations.filter(id="central")["fixed_cost"].item() == 46_000
        assert new.case.stations.filter(id="park")["status"].item() == "closed"
        assert "Not the same case" in later.shelf.compare(1, 2)


def test_a_stored_variant_of_format_1_opens_and_a_damaged_one_is_named(case, tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "kept")
    (folder / "variants/2").mkdir()
    (folder / "variants/2/variant.json").write_text("{")
    with closing(Session(case, folder, threads=1)) as session:
        [fault] = session.description()["faults"]
        assert "variant.json: is not valid JSON" in fault
        assert session.shelf.variants.numbered(1).load_plan().metrics.parcels_served > 0
        session.open_variant(1)
        assert settled(session)["edits"] == {
            "scenario": "networked",
            "service": "optimal",
            "objective": "social",
            "settings": {"costs.road_per_parcel_km": "x2"},
            "stations": {"park": "closed"},
            "hubs": {"central": "open"},
            "depots": {"D2": (1.0, 9.0)},
        } | {key: {} for key in ["limits", "entries", "new_terminals", "terminals", "truck_bans"]}
        assert kept(session, "third").number == 3


def test_a_saved_plan_opens_with_its_options_and_overrides(case, tmp_path):
    options = {"service": "optimal", "objective": "social", "max_terminals": 3}
    overrides = {"stations.fixed_cost": "x0.5", "hubs.status": "closed"}
    saved = mulsrs.plan(case, **options, overrides=overrides, threads=1)
    with closing(Session(case, tmp_path / "kept", threads=1, plan=saved)) as session:
        shown = kept(session, "saved").load_plan()
        assert (shown.cost, shown.run.seconds) == (saved.cost, saved.run.seconds)
        edit(session, "stations", saved.stations["station"][0], "closed")
        edited = kept(session, "edited").load_plan()
    assert {key: getattr(edited.run, key) for key in options} == options
    assert edited.case.overrides == overrides


def test_names_are_distinct_and_a_removed_variant_is_gone(session):
    variant = kept(session, "a  name")
    for name in (" a name ", " "):
        with pytest.raises(InputError, match="name"):
            session.keep(name)
    session.shelf.remove(variant.number)
    assert session.state()["variants"] == []
    assert list(variant.folder.parent.iterdir()) == []
    assert kept(session, "a name").number != variant.number


def test_a_second_workbench_of_a_case_gets_a_folder_of_its_own(case, town, monkeypatch):
    monkeypatch.chdir(town.parent)
    monkeypatch.setattr(Server, "run_until_stopped", lambda server: server._listener.close())
    with closing(Session(case, default_folder(case), threads=1)):
        second = CliRunner().invoke(main, ["serve", "town", "--no-browser"])
    assert f"kept in {Path('out/workbench/town/workbench-2')}." in second.stderr
    later = CliRunner().invoke(main, ["serve", "town", "--no-browser"])
    assert f"kept in {Path('out/workbench/town')}." in later.stderr


def test_variants_are_never_kept_inside_the_case(case, town, monkeypatch):
    with pytest.raises(InputError, match="inside the case"):
        Session(case, town / "variants")
    monkeypatch.chdir(town)
    assert default_folder(case) == town.parent / "out/workbench/town"
