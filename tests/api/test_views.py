"""Results in a notebook, their figures one by one, and the map's layers."""

import inspect
import json
from xml.etree import ElementTree

import pytest

import mulsrs
from mulsrs.results import Viewable
from tests.surface import INPUTS


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("views")
    for name, text in INPUTS.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    (folder / "case/case.toml").write_text('name = "<b>"\ncredit = "© The \\"City\\""', "utf-8")
    return folder


@pytest.fixture(scope="module")
def plan(folder):
    return mulsrs.plan(mulsrs.load(folder / "case"), threads=1)


def test_every_public_result_shows_itself():
    kinds = [getattr(mulsrs, name) for name in mulsrs.__all__]
    results = {
        kind for kind in filter(inspect.isclass, kinds) if not issubclass(kind, BaseException)
    }
    assert {kind for kind in results if not issubclass(kind, Viewable)} == {
        mulsrs.Fault,
        mulsrs.Picture,
    }


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda plan: plan, "cost-by-part"),
        (lambda plan: plan.case, "map"),
        (lambda plan: mulsrs.screen(plan.case), "singularity"),
        (lambda plan: mulsrs.cover(plan.case, plan.pairs, threads=1), "customers-by-terminal"),
        (lambda plan: mulsrs.compare(plan.case, threads=1), "map-independent"),
        (lambda plan: mulsrs.schedule(plan, overrides={"trains.capacity": 500}), None),
        (lambda plan: mulsrs.sweep(plan.case, vary={"demand.factor": [1, 2]}, workers=1), None),
        (lambda plan: mulsrs.stress(plan, workers=1, threads=1), None),
        (lambda plan: mulsrs.frontier(plan.case, points=2, threads=1), "frontier"),
        (lambda plan: mulsrs.roadmap(plan.case, years=[2030], until=2031, threads=1), "map-2030"),
    ],
)
def test_a_result_shows_its_page_and_gives_one_figure(plan, make, name):
    result = make(plan)
    shown = result._repr_html_()
    assert "&lt;svg" in shown
    assert "<b><b>" not in shown
    picture = result.figure(name or result.figures[0])
    assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")


def test_a_result_without_a_page_shows_its_summary(folder):
    network = mulsrs.import_gtfs(folder / "feed")
    assert network.summary().splitlines()[0] in network._repr_html_()


def test_a_figure_is_saved_as_its_name_ends_and_mistakes_get_the_choices(plan, tmp_path):
    plan.figure("cost-by-part").save(tmp_path / "cost.PDF")
    assert (tmp_path / "cost.PDF").read_bytes().startswith(b"%PDF")
    with pytest.raises(mulsrs.InputError, match="svg, png, pdf"):
        plan.figure("map").save(tmp_path / "map.gif")
    with pytest.raises(mulsrs.InputError, match="cost-by-part"):
        plan.figure("costs")


def test_each_kind_of_thing_has_a_layer_that_carries_the_credit(plan, tmp_path):
    plan.save(tmp_path)
    whole = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))
    layers = [json.loads(file.read_text("utf-8")) for file in (tmp_path / "layers").iterdir()]
    assert {"link", "station", "customer", "route"} < {layer["name"] for layer in layers}
    assert sum(len(layer["features"]) for layer in layers) == len(whole["features"])
    for layer in layers:
        assert {feature["properties"]["kind"] for feature in layer["features"]} == {layer["name"]}
        assert layer["attribution"] == whole["attribution"] == '© The "City"'
