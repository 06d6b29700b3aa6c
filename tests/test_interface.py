"""Programs written against a release keep working.

`released/` has what each release promised, made from its own commit and never edited.
`interface.json` has all of that and what has come since. `python -m tests.test_interface` adds to
it, and with a release's commit as its argument also freezes that release.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.surface import NEEDS, surface

PROMISED = Path(__file__).with_name("interface.json")
RELEASED = Path(__file__).with_name("released")
RELEASES = ["5abdce0", "9db7b15"]
# These defaults may read None, for the case's own value: a case that gives none has just these.
FROM_THE_CASE = {
    "scenario='networked'",
    "parcels_per_van=150.0",
    "van_co2_g_per_km=250.0",
    "rail_co2_g_per_parcel_km=0.1",
}


def read(path):
    return json.loads(path.read_text("utf-8"))


def broken(promised, today):
    """By heading: the words that are gone, or the arguments that have become necessary."""
    found = {}
    for heading, words in promised.items():
        then, now = set(words.split()), set(today.get(heading, "").split())
        if heading not in today:
            found[heading] = then
        elif wrong := now - then if heading.endswith(NEEDS) else then - now - _implied(now):
            found[heading] = wrong
    return found


def _implied(words):
    return {word for word in FROM_THE_CASE if f"{word.partition('=')[0]}=None" in words}


def grown(promised, today):
    """Nothing is ever taken out."""
    result = dict(promised)
    for heading, words in today.items():
        if heading.endswith(NEEDS):
            result[heading] = words
        else:
            both = [*promised.get(heading, "").split(), *words.split()]
            result[heading] = " ".join(dict.fromkeys(both))
    return result


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return surface(tmp_path_factory.mktemp("surface"))


@pytest.mark.parametrize("release", RELEASES)
def test_all_that_a_release_promised_still_holds(release, today):
    assert broken(read(RELEASED / f"{release}.json"), today) == {}


def test_all_that_has_been_promised_since_still_holds(today):
    assert broken(read(PROMISED), today) == {}


def test_a_lost_name_a_new_default_and_a_new_necessity_are_breaks_and_an_addition_is_none():
    promised = {"f": "a b", "f defaults": "b=1", "f needs": "a", "G": ""}
    added = {"f": "a b c", "f defaults": "a=0 b=1 c=2", "f needs": "", "G": "x", "h": ""}
    changed = {"f": "a c", "f defaults": "b=2", "f needs": "a c"}
    assert broken(promised, added) == {}
    breaks = {"f": {"b"}, "f defaults": {"b=1"}, "f needs": {"c"}, "G": set()}
    assert broken(promised, changed) == breaks


def test_the_update_erases_no_name():
    assert grown({"f": "a b", "g": "c"}, {"f": "a d"}) == {"f": "a b d", "g": "c"}


def update(release=None):
    with TemporaryDirectory() as scratch:
        today = surface(Path(scratch))
    if breaks := broken(read(PROMISED), today):
        sys.exit(f"These promises are broken, so nothing was written: {breaks}")
    if release:
        with (RELEASED / f"{release}.json").open("x", encoding="utf-8") as frozen:
            print(json.dumps(today, indent=1), file=frozen)
    PROMISED.write_text(json.dumps(grown(read(PROMISED), today), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    update(*sys.argv[1:])
