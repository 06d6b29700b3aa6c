import pytest

from tests.importers.demand.samples import ZONES, write_case


@pytest.fixture
def case(tmp_path):
    return write_case(tmp_path / "case")


@pytest.fixture
def nanjing(tmp_path):
    return write_case(
        tmp_path / "city",
        "lon,lat",
        ("118.78,32.04", "118.8,32.04", "118.77,32.04", "118.81,32.04"),
    )


@pytest.fixture
def zones(tmp_path):
    def write(content=ZONES):
        path = tmp_path / "zones.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
