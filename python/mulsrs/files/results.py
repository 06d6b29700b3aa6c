"""Writing a folder of results as a whole, so that it always holds one run's files."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from mulsrs.errors import InputError
from mulsrs.files.atomic import explaining_failure
from mulsrs.files.manifest import MANIFEST, files_of_last_run, write_manifest
from mulsrs.files.paths import user_path


@contextmanager
def results_folder(folder: str | Path, keep: Iterable[str] = ()) -> Iterator[Path]:
    """Yields an empty folder to write a run into. Its files move to `folder` if all goes well.

    The files of the run that `folder` held before are then removed, except those whose names match
    a pattern in `keep`. No other file is removed. After a failure, `folder` is as it was.
    """
    folder = user_path(folder)
    new_folders = [place for place in (folder, *folder.parents) if not os.path.lexists(place)]
    try:
        with explaining_failure(folder), _stage_in(folder) as stage:
            yield stage
            _publish(stage, folder, tuple(keep))
    except BaseException:
        _remove_if_empty(new_folders)
        raise


@contextmanager
def _stage_in(folder: Path) -> Iterator[Path]:
    """An error names the file that the user asked for, not its staged copy."""
    stage = _scratch_folder(folder)
    try:
        yield stage
    except InputError as error:
        faults = [
            replace(fault, file=fault.file and fault.file.replace(str(stage), str(folder)))
            for fault in error.faults
        ]
        raise InputError(faults) from error
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _scratch_folder(folder: Path) -> Path:
    """It lies inside the folder, since only there is a move sure to be a mere renaming."""
    scratch = folder / f".mulsrs-{secrets.token_hex(4)}"
    scratch.mkdir(parents=True)
    return scratch


def _publish(stage: Path, folder: Path, keep: tuple[str, ...]) -> None:
    written = {file.relative_to(stage) for file in stage.rglob("*") if file.is_file()}
    earlier = _earlier_files(folder, written) - written
    kept = {name for name in earlier if any(fnmatchcase(name.as_posix(), p) for p in keep)}
    stale = earlier - kept - {MANIFEST}

    locations = {name: stage / name for name in written} | {name: folder / name for name in kept}
    write_manifest(stage, locations)
    _swap(stage, folder, incoming=written | {MANIFEST}, stale=stale)

    subfolders = {parent for name in stale for parent in name.parents if parent.name}
    _remove_if_empty(folder / name for name in sorted(subfolders, reverse=True))


def _earlier_files(folder: Path, written: set[Path]) -> set[Path]:
    """The last run's files, and those of each subfolder that now gets a run of its own."""
    earlier = files_of_last_run(folder)
    for subfolder in (name.parent for name in written if name.name == MANIFEST.name):
        earlier |= {subfolder / name for name in files_of_last_run(folder / subfolder)}
    return earlier


def _swap(stage: Path, folder: Path, incoming: set[Path], stale: set[Path]) -> None:
    """Moves the old files out and the new ones in. After a failure, it moves them all back."""
    backup = _scratch_folder(folder)
    outgoing = [name for name in sorted(incoming | stale) if os.path.lexists(folder / name)]
    moves = [(name, folder, backup) for name in outgoing]
    moves += [(name, stage, folder) for name in sorted(incoming)]
    begun = []
    try:
        for name, source, target in moves:
            begun.append((source / name, target / name))
            with explaining_failure(folder / name):
                _move(source / name, target / name)
    except BaseException:
        for origin, destination in reversed(begun):
            if not os.path.lexists(origin):
                _move(destination, origin)
        # Not in a `finally`: should moving back fail too, the backup is all that is left.
        shutil.rmtree(backup, ignore_errors=True)
        raise
    shutil.rmtree(backup, ignore_errors=True)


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


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
