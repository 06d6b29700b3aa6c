import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main


@pytest.fixture
def core_alone(search_alone, monkeypatch):
    """Turns off HiGHS in the optimal service too."""
    monkeypatch.setattr("mulsrs.solver.service.search.SMALL_SIZE", 0)
    monkeypatch.setattr("mulsrs.solver.service.search.POLISHED_PAIRS", 0)
    monkeypatch.setattr("mulsrs.solver.service.pipeline._TRIED_PAIRS", 0)


@pytest.fixture(scope="session")
def starter(tmp_path_factory):
    """What `mulsrs new` writes."""
    folder = tmp_path_factory.mktemp("starter") / "town"
    CliRunner().invoke(main, ["new", str(folder)], catch_exceptions=False)
    return mulsrs.load(folder)
