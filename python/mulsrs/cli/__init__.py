"""The `mulsrs` command: finds a subcommand, runs it, and turns errors into exit codes."""

from importlib import import_module
from typing import Any

import click

from mulsrs._core import VERSION
from mulsrs.cli.repeats import refuse_repeats
from mulsrs.cli.terminal import came_of_ctrl_c, harden_streams, holding_back_ctrl_c
from mulsrs.errors import InputError, MulsrsError

# Each command's line in `mulsrs --help`. The command itself is `command` in the module of its
# name, which is imported only when it is needed.
_COMMANDS = {
    "plan": "Plan a case, and write the plan and its report.",
    "brief": "Say on two pages whether the metro pays, door to door.",
    "serve": "Open the workbench: edit a case on its map, and see the answer at once.",
    "compare": "Plan both scenarios and set them side by side.",
    "schedule": "Put a plan's parcels on trains, and see which are on time.",
    "check": "List a case's faults, or the rules that a plan breaks.",
    "new": "Write a small, commented case to edit.",
    "report": "Draw a case and what is suspect in it, or a saved plan's report.",
    "import-gtfs": "Write a case's network from a GTFS zip or folder.",
    "import-network": "Write a case's network from OpenStreetMap, Amap or a list of stops.",
    "demand": "Estimate a case's demand from where people live.",
    "prepare": "Make a case a door-to-door one: vehicles, sites, cages and trains.",
    "roads": "Measure a case's road distances on real streets.",
    "sweep": "Plan many futures, and see what stays the same.",
    "stress": "Fail each part of a plan in turn, and see what is lost.",
    "frontier": "Find the least cost for each level of road relief.",
    "roadmap": "Choose what to build when, and see if it repays its capital.",
    "export-model": "Write the MILP of a run as MPS or LP, for another solver.",
}

_EXIT_CANNOT_BE_MET = 1
_EXIT_BAD_INPUT = 2
_EXIT_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        with holding_back_ctrl_c():
            module = import_module(f"mulsrs.cli.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:  # as when a shell completes a word
            refuse_repeats(command, words, ctx)
        return name, command, words

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        harden_streams()
        try:
            return super().invoke(ctx)
        except InputError as error:
            for fault in error.faults:
                click.echo(f"Error: {fault}", err=True)
            ctx.exit(_EXIT_BAD_INPUT)
        except MulsrsError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(_EXIT_CANNOT_BE_MET)
        except (KeyboardInterrupt, ImportError) as error:
            if not came_of_ctrl_c(error):
                raise
            click.echo("Interrupted.", err=True)
            ctx.exit(_EXIT_INTERRUPTED)


@click.group("mulsrs", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION)
def main() -> None:
    """Plan parcel freight on a city's metro: which parcels, through which stations, at what cost.

    Start with `mulsrs plan nanjing`, the bundled example. `mulsrs new DIR` writes a case of your
    own to edit.
    """
