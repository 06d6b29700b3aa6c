"""Writing a folder of results as a whole, so that it always holds one run's files."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path

from mulsrs.files.draft import Draft, all_or_none
from mulsrs.files.manifest import MANIFEST, files_of_last_run, write_manifest
from mulsrs.files.paths import user_path


@contextmanager
def results_folder(folder: str | Path, keep: Iterable[str] = ()) -> Iterator[Path]:
    """Yields an empty folder to write a run into. Its files move to `folder`, all or none.

    The files of the run that `folder` held before are then removed, except those whose names match
    a pattern in `keep`. No other file is removed.
    """
    folder = user_path(folder)
    with all_or_none(folder) as draft:
        yield draft.folder
        _supersede_last_run(draft, folder, tuple(keep))


def _supersede_last_run(draft: Draft, folder: Path, keep: tuple[str, ...]) -> None:
    written = draft.names()
    earlier = _earlier_files(folder, written) - written
    kept = {name for name in earlier if any(fnmatchcase(name.as_posix(), p) for p in keep)}
    draft.removals.update(earlier - kept)

    locations = {name: draft.folder / name for name in written}
    write_manifest(draft.folder, locations | {name: folder / name for name in kept})


def _earlier_files(folder: Path, written: set[Path]) -> set[Path]:
    """The last run's files, and those of each subfolder that now gets a run of its own."""
    earlier = files_of_last_run(folder)
    for subfolder in (name.parent for name in written if name.name == MANIFEST.name):
        earlier |= {subfolder / name for name in files_of_last_run(folder / subfolder)}
    return earlier
