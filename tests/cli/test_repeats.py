import click
import pytest
from click.testing import CliRunner

from mulsrs.cli import main

CONTEXT = click.Context(main)


def run(*words):
    return CliRunner().invoke(main, words)


@pytest.mark.parametrize("name", main.list_commands(CONTEXT))
def test_no_command_drops_an_option_that_is_given_twice(name):
    for option in main.get_command(CONTEXT, name).params:
        if isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            flag = option.opts[0]
            result = run(name, flag, "1", f"{flag}=2")
            assert result.exit_code == 2
            assert f"{flag} is given as '1' and as '2'" in result.stderr


def test_the_same_value_or_flag_twice_is_no_mistake(tmp_path):
    twice = ["--prices", "van", "--xlsx"] * 2
    assert run("new", str(tmp_path), *twice).exit_code == 0


def test_a_list_is_told_to_use_commas():
    assert "with commas" in run("roadmap", "x", "--years", "2030", "--years", "2035").stderr


def test_an_argument_that_looks_like_an_option_is_no_repeat(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("new", "--prices", "van", "--", "--prices=truck").exit_code == 0
