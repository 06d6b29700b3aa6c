"""The arguments and options that several commands share."""

import json
import math
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from mulsrs.case import OBJECTIVES, Case, load, warnings_for
from mulsrs.files import user_path
from mulsrs.plans import SCENARIOS, door_to_door

F = TypeVar("F", bound=Callable[..., Any])


class Amount(click.FloatRange):
    """A range that NaN and infinity do not slip through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


class UserPath(click.Path):
    """A `pathlib.Path` with `~` expanded, which the shell does not do in `--out=~/results`."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        path = user_path(value)
        super().convert(path, param, ctx)
        return path


def assignments(
    ctx: click.Context, param: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    """The callback of a repeatable KEY=VALUE option."""
    values: dict[str, str] = {}
    for assignment in given:
        key, _, value = (part.strip() for part in assignment.partition("="))
        if not key or not value:
            raise click.BadParameter(f"{assignment!r} must read {param.metavar}.")
        if key in values:
            raise click.BadParameter(f"{key} is given twice.")
        values[key] = value
    return values


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """Several options as one decorator."""

    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def _choice(name: str, *choices: str, help: str) -> Callable[[F], F]:
    """The first choice is the default."""
    kind = click.Choice(choices)
    return click.option(name, type=kind, default=choices[0], show_default=True, help=help)


def out(default: str) -> Callable[[F], F]:
    return click.option(
        "--out",
        type=UserPath(file_okay=False),
        default=default,
        show_default=True,
        metavar="DIR",
        help="Where to write.",
    )


def time_limit(of: str = "the whole solve") -> Callable[[F], F]:
    seconds = Amount(0, min_open=True)
    return click.option("--time-limit", type=seconds, metavar="SECONDS", help=f"A limit for {of}.")


case = click.argument("source", metavar="CASE")
scenario = _choice(
    "--scenario", *SCENARIOS, help="Lines joined at hubs, with terminals; or each line alone."
)
any_scenario = click.option(
    "--scenario",
    type=click.Choice([*SCENARIOS, door_to_door.SCENARIO]),
    help="Lines joined at hubs, with terminals; each line alone; or cages on trains, against "
    "trucks and vans.  [default: the case's own, or else networked]",
)
min_parcels = click.option(
    "--min-parcels", type=Amount(0), metavar="N", help="Door to door: so many must ride the metro."
)
method = _choice(
    "--method",
    "auto",
    "icsa",
    "exact",
    help="The best that we have; the paper's algorithm; or a MILP.",
)
max_terminals = click.option(
    "--max-terminals", type=int, metavar="N", help="With optimal service: the most terminals."
)
service = together(
    _choice(
        "--service",
        "ranked",
        "optimal",
        help="Admit pairs by the paper's ranking, or for the least system cost.",
    ),
    click.option(
        "--min-relief",
        type=Amount(0),
        metavar="PARCEL_KM",
        help="With optimal service: the least road relief.",
    ),
    max_terminals,
)
objective = _choice(
    "--objective",
    *OBJECTIVES,
    help="What optimal service and door to door minimise: the cost, or that with external costs.",
)
overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    callback=assignments,
    metavar="KEY=VALUE",
    help="Override a setting, as in hubs.capacity=300000, or scale it, as in "
    "stations.fixed_cost=x1.2. Repeatable.",
)
keep = together(
    click.option(
        "--from", "from_plan", type=UserPath(), metavar="PLAN", help="An earlier plan.json."
    ),
    click.option(
        "--keep",
        type=click.Choice(["pairs", "terminals", "stations"]),
        help="Keep that plan's pairs; its pairs and terminals; or its open stations and hubs "
        "(door to door: all its sites).",
    ),
)
start = click.option(
    "--start",
    type=UserPath(),
    metavar="PLAN",
    help="Start the search from this plan, even if the case has changed. It fixes nothing.",
)
seed = click.option(
    "--seed",
    type=int,
    default=1,
    show_default=True,
    metavar="N",
    help="Without a time limit, a seed always gives the same result.",
)
threads = click.option("--threads", type=int, metavar="N", help="The cores to use.  [default: all]")
many_runs = together(
    click.option(
        "--workers", type=int, metavar="N", help="Local processes.  [default: one a core]"
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster. Needs mulsrs[cluster]."
    ),
)
figures = _choice("--figures", "svg", "png", "pdf", help="The format of the files in figures/.")
as_json = click.option(
    "--json", "as_json", is_flag=True, help="Print the summary as JSON, alone on standard output."
)


def load_case(source: str, *scenarios: str | None) -> Case:
    """Reads the argument CASE, and prints its warnings for these scenarios, or else its own."""
    case = load(source)
    echo_warnings(case, *filter(None, scenarios))
    return case


def echo_warnings(case: Case, *scenarios: str) -> None:
    for warning in warnings_for(case, *scenarios):
        click.echo(f"Warning: {warning}", err=True)


def echo_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(note, err=True)


def echo_json(data: object) -> None:
    click.echo(json.dumps(data, indent=2, allow_nan=False))
