"""Progress on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from time import monotonic

import click

Progress = Callable[[str, float], None]

_SECONDS_BETWEEN_LINES = 10
# A task that reached its total would stop the bar's clock, though later stages follow.
_MOST_SHOWN_AS_DONE = 0.999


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
    # Only a terminal needs rich, which is slow to import.
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description:<24}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("starting", total=1)

        def show(stage: str, done: float) -> None:
            bar.update(task, description=stage, completed=min(done, _MOST_SHOWN_AS_DONE))

        yield show


class _Log:
    def __init__(self) -> None:
        self._stages_seen: set[str] = set()
        self._last_line_at = monotonic()

    def __call__(self, stage: str, done: float) -> None:
        is_overdue = monotonic() - self._last_line_at > _SECONDS_BETWEEN_LINES
        if stage not in self._stages_seen or is_overdue:
            self._stages_seen.add(stage)
            self._last_line_at = monotonic()
            click.echo(f"{stage}: {done:.0%}" if done else f"{stage} ...", err=True)
