import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_works():
    """A shell makes its background jobs ignore Ctrl-C, and their children too."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of reference cases, plans, feeds and benchmark instances."""
    if not os.environ.get("MULSRS_DATA"):
        pytest.skip("MULSRS_DATA does not name the folder of reference data")
    return Path(os.environ["MULSRS_DATA"]).resolve()
