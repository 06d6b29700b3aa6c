"""One writer to a folder. The lock is the system's, so it ends with its process.

A writer that stays for long has a name, which is in the lock's file, and others are refused at
once. One that only saves has none, and others wait their turn, so that no finished run is lost.
"""

import logging
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files.atomic import explaining_failure

LOCK_FILE = ".mulsrs-lock"
_LONGEST_WAIT_SECONDS = 60
_SECONDS_BETWEEN_TRIES = 0.05
_MOST_NAME_BYTES = 200


class FolderInUseError(InputError):
    """Another process or thread is writing to the folder."""


class FolderLock:
    """Held from its making until `close`. It makes the folder, which goes again if left empty."""

    def __init__(self, folder: Path, name: str = "") -> None:
        self._file = folder.absolute() / LOCK_FILE
        self._new_folders = missing_folders(self._file.parent)
        self._descriptor: int | None = None
        try:
            with explaining_failure(folder):
                self._descriptor = _wait_for_lock(folder)
                os.ftruncate(self._descriptor, 0)
                if name:
                    os.write(self._descriptor, f"{name} (process {os.getpid()})".encode())
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            _release(descriptor, self._file)
        remove_if_empty(self._new_folders)


class _Held(threading.local):
    def __init__(self) -> None:
        self.folders: set[str] = set()


_held = _Held()


@contextmanager
def sole_writer(folder: Path, name: str = "") -> Iterator[None]:
    """Keeps every other writer out of the folder. Within the block, this thread may ask again."""
    if is_ours(folder):
        yield
        return
    place = os.path.realpath(folder)
    with closing(FolderLock(folder, name)):
        _held.folders.add(place)
        try:
            yield
        finally:
            _held.folders.remove(place)


def is_ours(folder: Path) -> bool:
    """Whether this thread is within `sole_writer` of the folder."""
    return os.path.realpath(folder) in _held.folders


def check_not_in_use(folder: Path) -> None:
    """Refuses, before any work is done for it, a folder that a lasting writer holds."""
    if not is_ours(folder) and _name_in(folder / LOCK_FILE):
        FolderLock(folder).close()


def missing_folders(folder: Path) -> list[Path]:
    """Those that must be made for this one to exist, the innermost first."""
    return [place for place in (folder, *folder.parents) if not os.path.lexists(place)]


def remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _wait_for_lock(folder: Path) -> int:
    deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
    while (descriptor := _open_locked(folder / LOCK_FILE)) is None:
        # Read after the pause, by which time a new holder has erased a dead one's name.
        time.sleep(_SECONDS_BETWEEN_TRIES)
        name = _name_in(folder / LOCK_FILE)
        if name or time.monotonic() > deadline:
            problem = f"is being written to by {name or 'another run of mulsrs'}"
            remedy = "Let that end first, or choose another folder."
            raise FolderInUseError(Fault(problem, remedy, str(folder)))
    return descriptor


def _open_locked(file: Path) -> int | None:
    """None if another holds it, or held it a moment ago and has removed it since."""
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        descriptor = os.open(file, os.O_RDWR | os.O_CREAT, 0o666)
    except FileNotFoundError:
        return None
    try:
        _lock(descriptor)
        if os.path.samestat(os.fstat(descriptor), file.stat()):
            return descriptor
    except (BlockingIOError, PermissionError, FileNotFoundError):
        pass
    except OSError as error:  # some network drives have no locks
        warning = "%s cannot be locked (%s). Let no other run write there meanwhile."
        logging.getLogger("mulsrs").warning(warning, file.parent, error.strerror)
        return descriptor
    os.close(descriptor)
    return None


def _name_in(file: Path) -> str:
    try:
        with file.open("rb", buffering=0) as stream:
            return stream.read(_MOST_NAME_BYTES).decode(errors="replace")
    except OSError:
        return ""


if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        os.lseek(descriptor, _MOST_NAME_BYTES, os.SEEK_SET)  # a locked byte cannot be read
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        os.lseek(descriptor, 0, os.SEEK_SET)

    def _release(descriptor: int, file: Path) -> None:
        os.close(descriptor)
        with suppress(OSError):  # the next writer has it open
            file.unlink()

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with suppress(OSError):  # should we be killed, a colleague must be able to open it
            os.fchmod(descriptor, 0o666)

    def _release(descriptor: int, file: Path) -> None:
        with suppress(OSError):  # a file that is left blocks nobody
            file.unlink()
        os.close(descriptor)
