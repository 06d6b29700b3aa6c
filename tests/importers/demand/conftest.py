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
def zones(write):
    return lambda content=ZONES: write("zones.csv", content)


@pytest.fixture
def equator(tmp_path):
    """A case at 3° E, 0° N. In UTM zone 31 north, that is 500,000 m east and 0 m north."""
    return write_case(tmp_path / "city", "lon,lat", ("3,0", "3.02,0", "2.99,0", "3.03,0"))


@pytest.fixture
def city_at(tmp_path):
    def write_city(lon, lat):
        places = [f"{lon},{lat}", f"{lon},{lat + 0.02}"] * 2
        return write_case(tmp_path / f"city-{lon}", "lon,lat", places)

    return write_city


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file
