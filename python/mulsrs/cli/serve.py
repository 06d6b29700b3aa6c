"""`mulsrs serve`."""

import threading
import webbrowser
from contextlib import closing
from itertools import count
from pathlib import Path

import click

from mulsrs.case import Case
from mulsrs.cli import options
from mulsrs.files import FolderInUseError
from mulsrs.plans import load_any_plan
from mulsrs.solver import Options
from mulsrs.workbench import Server, Session, default_folder
from mulsrs.workbench.families import AnyPlan


@click.command("serve")
@options.case
@click.option(
    "--plan",
    "plan_path",
    type=options.UserPath(),
    metavar="PLAN",
    help="Open this saved plan of the case, with its options and overrides.",
)
@click.option(
    "--out",
    type=options.UserPath(file_okay=False),
    metavar="DIR",
    help="Where variants are kept.  [default: out/workbench/CASE]",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port on 127.0.0.1.  [default: 0, which takes a free one]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@options.threads
def command(
    source: str,
    plan_path: Path | None,
    out: Path | None,
    port: int,
    no_browser: bool,
    threads: int | None,
) -> None:
    """Open the workbench: edit a case on its map, and see it planned again at once.

    The case itself is never written to. Ctrl-C ends the workbench and its runs.
    """
    Options(threads=threads)  # refuses a bad number now, and not in every run
    case = options.load_case(source)
    plan = load_any_plan(case, plan_path) if plan_path else None
    with closing(_session(case, out, threads, plan)) as session:
        server = Server(session, port)
        click.echo(server.address)
        click.echo(f"Variants are kept in {session.folder}. Ctrl-C ends the workbench.", err=True)
        options.echo_notes(session.shelf.variants.faults)
        if plan and plan.run.keep:
            options.echo_notes(["The plan was made with --keep. An edit plans everything anew."])
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run_until_stopped()


def _session(case: Case, out: Path | None, threads: int | None, plan: AnyPlan | None) -> Session:
    """Without --out, a second workbench of a case gets a folder of its own."""
    if out:
        return Session(case, out, threads, plan)
    folder = home = default_folder(case)
    numbers = count(2)
    while True:
        try:
            return Session(case, folder, threads, plan)
        except FolderInUseError:
            click.echo(f"{folder} is in use, so its variants are not shown here.", err=True)
            folder = home / f"workbench-{next(numbers)}"
