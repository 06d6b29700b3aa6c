"""Commands that one command suggests as the next."""

from pathlib import Path

import click

from mulsrs.files import printable


def as_argument(path: Path) -> str:
    written = printable(str(path))
    return f'"{written}"' if " " in written else written


def point_to_the_map(case: Path) -> None:
    click.echo(f"See it on a map, with what is suspect: mulsrs report {as_argument(case)}")
