import pytest
from click.testing import CliRunner

from mulsrs.cli import main
from mulsrs.importers.gtfs import import_gtfs
from tests.importers.feeds import write_zip


@pytest.fixture
def imported(tmp_path):
    """Imports a `Feed`, or a mapping from file names to their contents."""

    def run(feed, **options):
        files = feed if isinstance(feed, dict) else feed.texts()
        return import_gtfs(write_zip(tmp_path / "feed.zip", files), **options)

    return run


@pytest.fixture
def command():
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
