"""Fixtures that size, time and record a bench.

Peers and whole runs are shared between benches, so read the table of figures, not
pytest-benchmark's times.
"""

import compileall
from functools import cache

import pytest

import mulsrs
from benches import results
from benches.inputs.cities import Cities
from benches.inputs.stage3 import Stage3
from benches.peers import highs_metro
from benches.sizing import Size
from tests.conftest import _ctrl_c_works, data  # noqa: F401

ROWS = pytest.StashKey[list]()
HIGHS_SECONDS = 300


def pytest_addoption(parser):
    parser.addoption(
        "--smoke", action="store_true", help="only show that the benches run; no figure counts"
    )
    parser.addoption(
        "--quick", action="store_true", help="only the engine's main targets, in about ten minutes"
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "quick: part of the subset that --quick runs")


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick", False):
        quick = [item for item in items if item.get_closest_marker("quick")]
        config.hook.pytest_deselected(items=[item for item in items if item not in quick])
        items[:] = quick


def pytest_terminal_summary(terminalreporter, config):
    if rows := config.stash.get(ROWS, []):
        terminalreporter.section("figures of this run (python -m benches.results has all runs')")
        terminalreporter.line(results.table(rows))


@pytest.fixture(scope="session", autouse=True)
def _bytecode():
    """As `pip install` writes it. An editable install may have none, and start slowly."""
    compileall.compile_dir(mulsrs.__path__[0], quiet=1)


@pytest.fixture(scope="session")
def size(pytestconfig):
    return Size(pytestconfig.getoption("smoke", False))


@pytest.fixture
def once(benchmark):
    """Calls a function under the benchmark's clock. These runs are too long to repeat."""

    def once(function, *arguments, **options):
        return benchmark.pedantic(function, arguments, options, rounds=1)

    return once


@pytest.fixture
def record(benchmark, pytestconfig, request, size):
    """Takes the fields of a `Row`, and saves it at once."""

    def record(*fields, **named):
        row = results.Row(*fields, **named, bench=request.node.originalname)
        benchmark.extra_info[f"{row.work}: {row.solver}"] = row.figures
        pytestconfig.stash.setdefault(ROWS, []).append(row)
        results.save(row, size.pick(results.MEASURED, results.SMOKE))

    return record


@pytest.fixture(scope="session")
def cities(tmp_path_factory):
    return Cities.unpack(tmp_path_factory.mktemp("cities"))


@pytest.fixture(scope="session")
def stage3(cities):
    """By the name of a reference plan, such as city-s-networked or town-03-ranked."""
    return cache(lambda name: Stage3.read(cities, name))


@pytest.fixture(scope="session")
def highs_on(stage3, size):
    """By the name of a reference plan. HiGHS runs once, for the first bench that needs its time."""
    return cache(lambda name: highs_metro.solve(stage3(name), size.seconds(HIGHS_SECONDS)))
