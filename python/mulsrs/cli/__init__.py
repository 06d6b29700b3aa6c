"""The `mulsrs` command: finds a subcommand, runs it, and turns errors into exit codes."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from mulsrs._core import VERSION
from mulsrs.errors import InputError, MulsrsError

# Each module defines a click command named `command`, and is imported only when it is needed.
_COMMANDS = {
    "plan": "plan",
    "compare": "compare",
    "check": "check",
    "new": "new",
    "report": "report",
    "import-gtfs": "import_gtfs",
    "demand": "demand",
    "sweep": "sweep",
    "stress": "stress",
    "frontier": "frontier",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"mulsrs.cli.{_COMMANDS[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for fault in error.faults:
                click.echo(f"Error: {fault}", err=True)
            ctx.exit(2)
        except MulsrsError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(1)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


@click.group("mulsrs", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION)
def main() -> None:
    """Plan parcel freight on a city's metro: which parcels, through which stations, at what cost.

    Start with `mulsrs plan nanjing`, the bundled example. `mulsrs new DIR` writes a case of your own to edit.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal's encoding lacks must not cost the user a finished run.
            stream.reconfigure(errors="backslashreplace")
