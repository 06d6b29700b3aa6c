"""The options by which every importer's user chooses a file's columns and rows."""

from collections.abc import Callable
from typing import Any

import click


def _roles(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    headers: dict[str, str] = {}
    for assignment in given:
        role, sign, header = (part.strip() for part in assignment.partition("="))
        if not role or not sign:
            raise click.BadParameter(f"{assignment!r} must read ROLE=HEADER.")
        if headers.setdefault(role, header) != header:
            raise click.BadParameter(f"{role} is given twice.")
    return headers


def _conditions(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    """The values of a column that is given twice add up."""
    values: dict[str, str] = {}
    for assignment in given:
        header, _sign, value = (part.strip() for part in assignment.partition("="))
        if not header or not value:
            raise click.BadParameter(f"{assignment!r} must read COLUMN=A,B.")
        values[header] = f"{values[header]},{value}" if header in values else value
    return values


def column(roles: str) -> Callable[[Any], Any]:
    """Gives the command `columns`, a header by role. `roles` lists some, for the help."""
    return click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_roles,
        help=f"The column for a role ({roles}), or none, as in ROLE=. Repeatable.",
    )


def where(help: str) -> Callable[[Any], Any]:
    """Gives the command `where`, the values as typed by header."""
    return click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=A,B",
        callback=_conditions,
        help=f"{help} Repeatable.",
    )
