"""Programs written against a release keep working: `interface.json` lists what they may use.

Add to that file, with `python -m tests.test_interface`; never remove from it.
"""

import inspect
import json
from pathlib import Path

import click
import pytest

import mulsrs
from mulsrs.cli import main

PROMISED = Path(__file__).with_name("interface.json")


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("mulsrs")]
    return sorted(
        {
            name
            for base in own
            for name in [*vars(base), *inspect.get_annotations(base)]
            if name[0] != "_"
        }
    )


def interface():
    """Each function's arguments, each class's members, and each command's flags."""
    found = {}
    for name in mulsrs.__all__:
        thing = getattr(mulsrs, name)
        if inspect.isclass(thing):
            found[name] = members(thing)
            for member in found[name]:
                if inspect.isfunction(method := getattr(thing, member, None)):
                    found[f"{name}.{member}"] = list(inspect.signature(method).parameters)
        elif callable(thing):
            found[name] = list(inspect.signature(thing).parameters)
    context = click.Context(main)
    for name in main.list_commands(context):
        options = main.get_command(context, name).params
        found[f"mulsrs {name}"] = [
            flag for option in options for flag in option.opts if flag.startswith("-")
        ]
    return {name: " ".join(parts) for name, parts in found.items()}


@pytest.fixture(scope="module")
def promised():
    return json.loads(PROMISED.read_text("utf-8"))


def test_no_promised_name_is_gone(promised):
    today = interface()
    assert promised.keys() <= today.keys()
    assert {
        name: gone
        for name in promised
        if (gone := set(promised[name].split()) - set(today[name].split()))
    } == {}


def test_no_name_becomes_public_by_accident(promised):
    assert interface() == promised


if __name__ == "__main__":
    PROMISED.write_text(json.dumps(interface(), indent=1) + "\n", "utf-8")
