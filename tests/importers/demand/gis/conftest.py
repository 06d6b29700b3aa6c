import pytest

from tests.importers.demand.samples import write_case


@pytest.fixture
def equator(tmp_path):
    """A case at 3° E, 0° N. In UTM zone 31 north, that is 500,000 m east and 0 m north."""
    return write_case(tmp_path / "city", "lon,lat", ("3,0", "3.02,0", "2.99,0", "3.03,0"))
