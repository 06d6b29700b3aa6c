"""A stored roadmap must open in every later release. Never edit the frozen sample."""

import json
import shutil
from pathlib import Path

import pytest

import mulsrs

FROZEN = Path(__file__).parents[1] / "format-1" / "roadmap"


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "roadmap")


def stored(folder):
    return json.loads((folder / "roadmap.json").read_text("utf-8"))


def assert_holds_all_of(later, earlier, path="roadmap"):
    if isinstance(earlier, dict):
        for key, value in earlier.items():
            assert_holds_all_of(later[key], value, f"{path}.{key}")
    elif isinstance(earlier, list):
        for index, pair in enumerate(zip(later, earlier, strict=True)):
            assert_holds_all_of(*pair, f"{path}[{index}]")
    else:
        assert later == pytest.approx(earlier), path


def test_a_format_1_roadmap_opens_whole(town, tmp_path):
    mulsrs.load_roadmap(town, FROZEN).save(tmp_path)
    frozen = stored(FROZEN)
    del frozen["version"]
    assert_holds_all_of(stored(tmp_path), frozen)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"format": 3}, "Upgrade mulsrs"),
        ({"format": 2}, "of another scenario"),
        ({"npv": 1e9}, "its npv is not that of its plans"),
        ({"years": [2033, 2030]}, "has 2030 after 2033"),
        ({"objective": "profit"}, "objective"),
        ({"until": "soon"}, "until"),
    ],
)
def test_a_changed_file_is_refused(town, copy, change, said):
    (copy / "roadmap.json").write_text(json.dumps(stored(copy) | change), "utf-8")
    with pytest.raises(mulsrs.InputError, match=said):
        mulsrs.load_roadmap(town, copy)


def test_stages_that_take_a_site_away_are_refused(town, copy):
    for old, new in [("2030", "swap"), ("2033", "2030"), ("swap", "2033")]:
        (copy / old).rename(copy / new)
    with pytest.raises(mulsrs.InputError, match="lacks a site that the stage before it built"):
        mulsrs.load_roadmap(town, copy)


def test_a_file_that_is_cut_off_or_missing_is_refused(town, copy):
    file = copy / "roadmap.json"
    file.write_bytes(file.read_bytes()[:100])
    with pytest.raises(mulsrs.InputError, match="is not valid JSON"):
        mulsrs.load_roadmap(town, copy)
    file.unlink()
    with pytest.raises(mulsrs.InputError, match="cannot be read"):
        mulsrs.load_roadmap(town, copy)
