import pytest

from mulsrs.errors import InputError
from mulsrs.workbench.families.door_to_door import DOOR_TO_DOOR
from mulsrs.workbench.families.paper import PAPER
from mulsrs.workbench.studies import STUDIES
from mulsrs.workbench.studies.kinds import Request
from tests.plans.door_to_door import hamlet
from tests.workbench.driving import edit, kept, study

SMALL = {"points": "2", "trains.capacity": "5000", "years": "2030, 2035", "until": "2050"}


@pytest.mark.parametrize("kind", PAPER.studies)
def test_each_study_of_a_variant_tells_its_progress_and_writes_a_report(session, tmp_path, kind):
    edit(session, "settings", "costs.road_per_parcel_km", "x2")
    plan = kept(session, "dear roads").load_plan()
    values = {field.key: SMALL.get(field.key, field.value) for field in STUDIES[kind].fields}
    stages = []
    request = Request(plan, values, tmp_path / kind, 1, lambda stage, _: stages.append(stage))
    STUDIES[kind].make(request)
    assert stages
    assert plan.case.name in (tmp_path / kind / "report.html").read_text("utf-8")


@pytest.mark.parametrize("kind", sorted(set(DOOR_TO_DOOR.studies) - {"brief"}))
def test_the_other_studies_take_a_door_to_door_plan_too(tmp_path, kind):
    """The page's own test writes the brief."""
    values = {field.key: SMALL.get(field.key, field.value) for field in STUDIES[kind].fields}
    STUDIES[kind].make(Request(hamlet.plan(), values, tmp_path, 1, lambda *_: None))
    assert "by road" in (tmp_path / "report.html").read_text("utf-8")


def test_one_study_runs_at_a_time_and_it_may_be_stopped_or_fail(session):
    variant = kept(session, "plain")
    session.shelf.start_study(variant.number, "frontier", {})
    with pytest.raises(InputError, match="A study is running"):
        session.shelf.start_study(variant.number, "stress", {})
    session.shelf.stop_studies()
    assert session.state()["variants"][0]["studies"]["frontier"]["phase"] == "stopped"

    status = study(session, variant, "frontier", points="many")
    assert (status["phase"], status["hasReport"]) == ("failed", False)
    assert status["fault"] == "points is 'many'. Give a plain number."
