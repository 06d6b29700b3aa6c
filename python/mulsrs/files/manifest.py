"""The record, kept in a folder of results, of which files a run wrote there."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from mulsrs.files.atomic import write_text
from mulsrs.files.first_release import files_of_first_release

MANIFEST = Path(".mulsrs-files.json")
_MAX_BYTES = 10_000_000


def write_manifest(folder: Path, locations: Mapping[Path, Path]) -> None:
    """`locations` maps each file's name within the run to where that file lies now."""
    digests = {name.as_posix(): _digest(locations[name]) for name in sorted(locations)}
    write_text(folder / MANIFEST, json.dumps({"sha256": digests}, indent=1) + "\n")


def files_of_last_run(folder: Path) -> set[Path]:
    """The names of the files that the last run wrote. One that has changed since is the user's."""
    digests = _read(folder / MANIFEST)
    if digests is None:
        return files_of_first_release(folder)
    return {
        name
        for name, digest in digests.items()
        if _stays_inside(name) and _digest(folder / name) == digest
    }


def _read(manifest: Path) -> dict[Path, str] | None:
    """None if it is missing or damaged."""
    try:
        with manifest.open("rb") as file:
            digests = json.loads(file.read(_MAX_BYTES))["sha256"]
        return {Path(name): str(digest) for name, digest in digests.items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def _stays_inside(name: Path) -> bool:
    return not name.anchor and ".." not in name.parts


def _digest(path: Path) -> str | None:
    """None if there is no such file to read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
