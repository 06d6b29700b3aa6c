import pytest
from click.testing import CliRunner

from mulsrs.case import load
from mulsrs.cli import main
from tests.plans.by_hand import TOWN


@pytest.fixture(scope="session")
def town():
    return load(TOWN)


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `mulsrs` in the test's folder, and holds it to an exit status."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return command
