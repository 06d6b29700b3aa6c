import importlib
import sys

import pytest


@pytest.fixture(scope="session")
def second_opinion(data):
    """The reference checker's `faults_of`, which shares no code with the product."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(data / "tools")
        patch.setattr(sys, "dont_write_bytecode", True)
        return importlib.import_module("check_door_to_door").faults_of
