import pytest

import mulsrs
from tests.studies.brief.valley import OPEN_TO_TRUCKS, THIN_MARGIN, valley


@pytest.fixture(scope="session")
def briefs():
    """By verdict."""
    overrides = {"pays": {}, "does_not_pay": OPEN_TO_TRUCKS, "too_close": THIN_MARGIN}
    return {
        verdict: mulsrs.brief(valley(), overrides=given, futures=8, tariff=0.4, threads=1)
        for verdict, given in overrides.items()
    }
