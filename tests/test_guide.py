"""The guide that extends the paper does what it says."""

import re
from pathlib import Path

import pytest

GUIDE = Path(__file__).parents[1] / "docs/guides/extending-the-paper.md"


def test_the_guides_code_runs_and_no_design_beats_the_exported_optimum(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", GUIDE.read_text("utf-8"), re.DOTALL):
        exec(code, names)

    assert names["weights"].runs["road_relief_parcel_km"].n_unique() == 2
    assert names["optimum"] == pytest.approx(names["plan"].cost.total, rel=1e-4)
    assert names["mine"].cost.total > names["optimum"]
    assert names["icsa"].runs["total"].count() == 3
    assert names["icsa"].runs["total"].min() >= names["optimum"] * (1 - 1e-4)
    assert (tmp_path / "my-design.svg").read_text("utf-8").count("<svg") == 1
