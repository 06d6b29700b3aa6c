"""Progress on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from time import monotonic

import click

Progress = Callable[[str, float], None]

_SECONDS_BETWEEN_LINES = 10


def progress_bar() -> AbstractContextManager[Progress]:
    """Gives a callback that takes the stage's name and its share done."""
    return _bar() if sys.stderr.isatty() else nullcontext(_Log())


@contextmanager
def study_progress(out: Path) -> Iterator[Progress]:
    """A progress bar that, when interrupted, says how to go on."""
    try:
        with progress_bar() as progress:
            yield progress
    except KeyboardInterrupt:
        click.echo(f"The finished runs are saved in {out}. The same command resumes.", err=True)
        raise


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description:<24}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting", total=1)
        # A task that reached its total would stop the clock, though later stages follow.
        yield lambda stage, done: bar.update(task, description=stage, completed=min(done, 0.999))


class _Log:
    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._last = monotonic()

    def __call__(self, stage: str, done: float) -> None:
        if stage not in self._seen or monotonic() - self._last > _SECONDS_BETWEEN_LINES:
            self._seen.add(stage)
            self._last = monotonic()
            click.echo(f"{stage}: {done:.0%}" if done else f"{stage} ...", err=True)
