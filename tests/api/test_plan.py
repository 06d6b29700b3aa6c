import pytest

import mulsrs
from mulsrs.errors import InputError
from tests.plans import by_hand


@pytest.fixture
def town():
    return mulsrs.load(by_hand.TOWN)


@pytest.fixture
def networked(town, tmp_path):
    return mulsrs.load_plan(town, by_hand.saved(by_hand.networked(), tmp_path))


@pytest.fixture
def independent(town, tmp_path):
    return mulsrs.load_plan(town, by_hand.saved(by_hand.independent(), tmp_path))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_folder_holds_only_the_last_plans_figures(networked, independent, tmp_path):
    networked.save(tmp_path / "out")
    assert (tmp_path / "out/figures/hub-volumes.svg").exists()
    independent.save(tmp_path / "out")
    assert not (tmp_path / "out/figures/hub-volumes.svg").exists()


def test_a_save_that_fails_half_way_leaves_the_old_plan(networked, independent, tmp_path):
    networked.save(tmp_path / "out")
    (tmp_path / "out/report.html").unlink()
    (tmp_path / "out/report.html").mkdir()
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"report\.html: cannot be written"):
        independent.save(tmp_path / "out")
    with pytest.raises(InputError, match="figures cannot be written as 'gif'"):
        independent.save(tmp_path / "out", figures="gif")
    assert contents(tmp_path) == before


def test_a_tilde_is_the_home_folder_in_saving_and_in_loading(networked, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    networked.save("~/o")
    assert (tmp_path / "home/o/plan.json").exists()
    assert not (tmp_path / "~").exists()
    assert mulsrs.load_plan(networked.case, "~/o").cost == networked.cost


def test_saving_warns_of_letters_that_the_figures_lack(networked, tmp_path):
    """No font has the unassigned U+0378."""
    stations = "id,x_km,y_km,name\na0,0,0,\nh,10,0,\na2,20,0,\u0378\na3,25,0,\nb1,10,8,\n"
    case = mulsrs.load(by_hand.town_with(tmp_path, stations=stations))
    plan = mulsrs.load_plan(case, tmp_path / "plan.json")
    with pytest.warns(UserWarning, match="lack letters"):
        plan.save(tmp_path / "out", figures="pdf")
