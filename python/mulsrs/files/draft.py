"""Changing several files of a folder at once: all of them, or none."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from mulsrs.errors import InputError
from mulsrs.files.atomic import explaining_failure
from mulsrs.files.lock import is_ours, missing_folders, remove_if_empty, sole_writer
from mulsrs.files.signals import holding_back_stops, tidying_before_termination

# Both lie inside the folder, since only there is a move sure to be a mere renaming.
_DRAFT = ".mulsrs-draft-"
_BACKUP = ".mulsrs-before-"


@dataclass(frozen=True)
class Draft:
    folder: Path
    """Empty at first. Each file that is written here takes the place of its namesake."""
    removals: set[Path] = field(default_factory=set)
    """The names of further files that are to go."""

    def names(self) -> set[Path]:
        return {file.relative_to(self.folder) for file in self.folder.rglob("*") if file.is_file()}


@contextmanager
def all_or_none(folder: Path) -> Iterator[Draft]:
    """Yields a draft of changes to the folder, which are made only if the block ends well.

    The block is the folder's only writer. After an error, a full disk, Ctrl-C or SIGTERM, the
    folder is as it was.
    """
    is_outermost = not is_ours(folder)
    with tidying_before_termination(), sole_writer(folder), explaining_failure(folder):
        if is_outermost:
            _remove_drafts_of_killed_writers(folder)
        with _draft_in(folder) as draft:
            yield draft
            with holding_back_stops() as stops:
                _publish(draft, folder, stops)


def _remove_drafts_of_killed_writers(folder: Path) -> None:
    for draft in folder.glob(f"{_DRAFT}*"):
        shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def _draft_in(folder: Path) -> Iterator[Draft]:
    """An error names the file that the user asked for, not its draft."""
    scratch = folder / f"{_DRAFT}{secrets.token_hex(4)}"
    try:
        scratch.mkdir()
        yield Draft(scratch)
    except InputError as error:
        faults = [
            replace(fault, file=fault.file and fault.file.replace(str(scratch), str(folder)))
            for fault in error.faults
        ]
        raise InputError(faults) from error
    finally:
        with holding_back_stops():
            shutil.rmtree(scratch, ignore_errors=True)


def _publish(draft: Draft, folder: Path, stops: list[int]) -> None:
    """Moves every old file out before any new one in, so that not even a power cut mixes them."""
    incoming = draft.names()
    backup = folder / f"{_BACKUP}{secrets.token_hex(4)}"
    moves = [(name, folder, backup) for name in sorted(incoming | draft.removals)]
    moves += [(name, draft.folder, folder) for name in sorted(incoming)]
    new_folders = {place for name in incoming for place in missing_folders((folder / name).parent)}
    begun = []
    is_done = False
    try:
        for name, source, target in moves:
            if os.path.lexists(source / name):
                begun.append((source / name, target / name))
                with explaining_failure(folder / name):
                    _move(source / name, target / name)
        is_done = not stops
    finally:
        if not is_done:
            _move_back(begun, backup)
        shutil.rmtree(backup, ignore_errors=True)
        emptied = {folder / place for name in draft.removals for place in name.parents[:-1]}
        remove_if_empty(sorted(emptied if is_done else new_folders, reverse=True))


def _move_back(begun: list[tuple[Path, Path]], backup: Path) -> None:
    try:
        for origin, destination in reversed(begun):
            if not os.path.lexists(origin):
                _move(destination, origin)
    except OSError as error:
        raise InputError(
            f"The files of {backup.parent} could neither be replaced nor be put back "
            f"({error.strerror}). Those that it lacks are in {backup}."
        ) from error


def _move(source: Path, target: Path) -> None:
    if source.is_dir():
        raise IsADirectoryError(errno.EISDIR, "a folder has that name")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.replace(source, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        shutil.move(source, target)  # a subfolder is a link to another disk
