import pytest

import mulsrs
from mulsrs.api.plan import as_plan
from mulsrs.plans import Decisions, build_plan, decisions_of
from tests.plans import by_hand
from tests.report.awkward import awkward_case
from tests.report.browsing import chromium


@pytest.fixture(scope="session")
def town():
    return mulsrs.load(by_hand.TOWN)


@pytest.fixture(scope="session")
def networked(town, tmp_path_factory):
    return mulsrs.load_plan(
        town, by_hand.saved(by_hand.networked(), tmp_path_factory.mktemp("networked"))
    )


@pytest.fixture(scope="session")
def independent(town, tmp_path_factory):
    return mulsrs.load_plan(
        town, by_hand.saved(by_hand.independent(), tmp_path_factory.mktemp("independent"))
    )


@pytest.fixture(scope="session")
def empty(town, networked):
    pairs = decisions_of(networked).pairs.with_columns(served=False)
    return as_plan(
        build_plan(
            town,
            Decisions("networked", pairs.with_columns(pairs["reason"].fill_null("not_worth_it"))),
        )
    )


@pytest.fixture(scope="session")
def awkward():
    return mulsrs.plan(awkward_case(), threads=1)


@pytest.fixture(scope="session")
def nanjing():
    return mulsrs.plan(mulsrs.load("nanjing"))


@pytest.fixture(scope="module")
def browser():
    """Not for the session: while Playwright runs, no other test can start an event loop."""
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def awkward_folder(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    awkward.save(folder)
    return folder
