"""Fixtures that size, time and record a bench.

Peers and whole runs are shared between benches, so read the table of figures, not pytest-benchmark's times.
"""

from functools import cache, partial

import pytest

from benches import results
from benches.cities import Stage3
from benches.peers import highs_metro
from benches.sizing import Size
from tests.conftest import data  # noqa: F401

ROWS = pytest.StashKey[list]()
HIGHS_SECONDS = 300


def pytest_addoption(parser):
    parser.addoption(
        "--smoke",
        action="store_true",
        help="only show that the benches run; their figures mean nothing",
    )


def pytest_terminal_summary(terminalreporter, config):
    if rows := config.stash.get(ROWS, []):
        terminalreporter.section(
            "figures of this run (python -m benches.results has those of all runs)"
        )
        terminalreporter.line(results.table(rows))


@pytest.fixture(scope="session")
def size(pytestconfig):
    return Size(pytestconfig.getoption("smoke", False))


@pytest.fixture
def once(benchmark):
    """Calls a function under the benchmark's clock. These runs are too long to repeat."""
    return lambda function, *arguments: benchmark.pedantic(function, arguments, rounds=1)


@pytest.fixture
def record(benchmark, pytestconfig, size):
    """Takes the fields of a `Row`, and saves it at once."""

    def record(*fields, **named):
        row = results.Row(*fields, **named)
        benchmark.extra_info[f"{row.work}: {row.solver}"] = row.figures
        pytestconfig.stash.setdefault(ROWS, []).append(row)
        results.save(row, size.pick(results.MEASURED, results.SMOKE))

    return record


@pytest.fixture(scope="session")
def stage3(data):  # noqa: F811
    """By the name of a reference plan."""
    return cache(partial(Stage3.read, data))


@pytest.fixture(scope="session")
def highs_on(stage3, size):
    """By the name of a reference plan. HiGHS runs once, for the first bench that needs its time."""
    return cache(lambda name: highs_metro.solve(stage3(name), size.seconds(HIGHS_SECONDS)))
