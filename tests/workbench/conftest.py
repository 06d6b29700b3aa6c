import pytest

import mulsrs
from mulsrs.case import write_new_case
from mulsrs.workbench import Session


@pytest.fixture
def town(tmp_path):
    """The folder that `mulsrs new` writes."""
    write_new_case(tmp_path / "town")
    return tmp_path / "town"


@pytest.fixture
def case(town):
    return mulsrs.load(town)


@pytest.fixture
def session(case, tmp_path):
    opened = Session(case, tmp_path / "kept", threads=1)
    yield opened
    opened.close()
