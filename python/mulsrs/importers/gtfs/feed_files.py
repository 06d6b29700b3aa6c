"""Finding the files of a GTFS feed, zipped or not, and holding them to the limits of size."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from mulsrs.errors import Fault, InputError

REQUIRED = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
OPTIONAL = (
    "transfers.txt",
    "pathways.txt",
    "shapes.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
)

MAX_BYTES = 4 * 10**9
# Timetables shrink some tens of times when zipped. A large file that shrinks far more is filler.
MAX_PACKING_RATIO = 200
RATIO_APPLIES_FROM_BYTES = 100 * 10**6

DOWNLOAD = "Download the feed again."
# zipfile raises RuntimeError for an encrypted member or an unknown compression method.
UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class FeedFile:
    path: PurePosixPath
    size: int
    packed_size: int
    open: Callable[[], IO[bytes]]


@contextmanager
def feed_files(path: Path) -> Iterator[dict[str, FeedFile]]:
    """By name, once the feed is known to be complete and within the limits."""
    remedy = "Give a GTFS zip, or the folder that it unpacks to."
    with ExitStack() as stack:
        try:
            if path.is_dir():
                found = [*path.glob("*"), *path.glob("*/*"), *path.glob("*/*/*")]
                listed = [_loose_file(file, path) for file in found if file.is_file()]
            else:
                archive = stack.enter_context(zipfile.ZipFile(path))
                listed = [_zipped_file(member, archive) for member in archive.infolist()]
        except FileNotFoundError:
            raise InputError(Fault("does not exist", remedy, str(path))) from None
        except (*UNREADABLE, ValueError) as error:
            problem = f"cannot be read as a zip ({error})"
            raise InputError(Fault(problem, remedy, str(path))) from error
        files = _files_of_one_feed(listed, path)
        _check_size(files, path)
        yield files


def _loose_file(file: Path, root: Path) -> FeedFile:
    size = file.stat().st_size
    path = PurePosixPath(file.relative_to(root).as_posix())
    return FeedFile(path, size, size, lambda: file.open("rb"))


def _zipped_file(member: zipfile.ZipInfo, archive: zipfile.ZipFile) -> FeedFile:
    # zipfile never yields more than the declared size, so a header that lies cannot pass a limit.
    path = PurePosixPath(member.filename.replace("\\", "/"))
    return FeedFile(path, member.file_size, member.compress_size, partial(archive.open, member))


def _files_of_one_feed(listed: list[FeedFile], path: Path) -> dict[str, FeedFile]:
    """In whichever folder it was zipped."""
    folders: dict[PurePosixPath, dict[str, FeedFile]] = {}
    for file in listed:
        name = file.path.name.lower()
        if name in REQUIRED + OPTIONAL and "__MACOSX" not in file.path.parts:
            folders.setdefault(file.path.parent, {})[name] = file
    complete = [folder for folder, files in folders.items() if files.keys() >= set(REQUIRED)]
    if PurePosixPath() in complete:
        return folders[PurePosixPath()]
    if len(complete) == 1:
        return folders[complete[0]]
    inner_zips = [file.path for file in listed if file.path.suffix == ".zip"]
    if several := complete if folders else inner_zips:
        problem = f"is not itself a feed, but holds {', '.join(sorted(map(str, several)))}"
        raise InputError(Fault(problem, "Unpack it, and give the one that you want.", str(path)))
    fullest = max(folders.values(), key=len, default={})
    missing = ", ".join(name for name in REQUIRED if name not in fullest)
    raise InputError(Fault(f"has no {missing}, which every GTFS feed needs", DOWNLOAD, str(path)))


def _check_size(files: dict[str, FeedFile], path: Path) -> None:
    total = sum(file.size for file in files.values())
    if total > MAX_BYTES:
        problem = (
            f"is too large: it unpacks to {total / 1e9:.1f} GB, "
            f"and the limit is {MAX_BYTES / 1e9:g} GB"
        )
        raise InputError(Fault(problem, "Cut the feed down to the city's metro first.", str(path)))
    for name, file in files.items():
        if file.size > max(RATIO_APPLIES_FROM_BYTES, MAX_PACKING_RATIO * file.packed_size):
            problem = (
                f"is too large: {name} unpacks to {file.size / 1e6:,.0f} MB, "
                f"past the limit of {MAX_PACKING_RATIO} times its zipped size"
            )
            remedy = "If the feed is sound, unpack it and give the folder."
            raise InputError(Fault(problem, remedy, str(path)))
