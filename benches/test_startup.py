"""How long `mulsrs --help` takes, against the least that a click program can."""

import subprocess
import sys
import time

import pytest


def best_seconds(arguments, rounds):
    seconds = []
    for _ in range(rounds):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    return min(seconds)


@pytest.mark.quick
def test_help_against_importing_click(once, record, size):
    rounds = size.pick(15, 1)
    click_seconds = best_seconds(["-c", "import click"], rounds)
    seconds = once(best_seconds, ["-m", "mulsrs", "--help"], rounds)
    ratio = "time over `import click` [×]"
    figures = {"time [s]": seconds, ratio: seconds / click_seconds}
    record("mulsrs --help", "mulsrs", figures, {ratio: 3})
