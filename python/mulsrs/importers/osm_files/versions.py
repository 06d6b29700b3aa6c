"""The map as it stands, from a file that also holds older versions or what was deleted.

History files do, and extracts of two dates that were merged, and what an editor saves.
"""

import mmap
import re
from itertools import islice
from pathlib import Path
from typing import Any

import osmium

from mulsrs.errors import Fault
from mulsrs.importers.osm_files.writer import osm_writer
from mulsrs.tables import LimitError

# They are sorted in memory, at several times this size.
MAX_VERSIONED_BYTES = {"pbf": 200_000_000, "xml": 2_000_000_000}

# A node that differs while no way does has moved by metres, so nodes are only sampled.
_NODES_SAMPLED = 20_000
_HEAD_BYTES = 4096
_DELETED_IN_AN_EDITOR = re.compile(rb"<([nwr])\w+ +id=.(-?\d+)[^>]* action=.delete")

Key = tuple[str, int]  # "n", "w" or "r", and an id


def current_map(path: Path, format: str, size_bytes: int, name: str, copy: Path) -> osmium.io.File:
    """The file itself if it has each object once; or else a copy with the latest of each."""
    file = osmium.io.File(path, format)
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        header = reader.header()
    if size_bytes > MAX_VERSIONED_BYTES[format]:
        if header.has_multiple_object_versions:
            raise too_large_for_versions(name)
        return file
    deleted = _deleted_in_an_editor(path) if format == "xml" else set()
    if not deleted and not header.has_multiple_object_versions and _is_plain(file):
        return file

    objects = osmium.MergeInputReader()
    with path.open("rb") as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as content:
        objects.add_buffer(content, format)  # type: ignore[arg-type]
    header.has_multiple_object_versions = False
    with osm_writer(copy, "pbf,locations_on_ways=true,add_metadata=false", header) as writer:
        objects.apply(_Standing(deleted), writer, simplify=True)
    return osmium.io.File(copy, "pbf")


def too_large_for_versions(name: str) -> LimitError:
    problem = (
        "holds several versions of its objects, "
        f"and is over the limit of {MAX_VERSIONED_BYTES['pbf']:,} bytes for such a file"
    )
    remedy = "Give one extract of today's map. `osmium time-filter` makes one."
    return LimitError(Fault(problem, remedy, name))


class _Standing:
    """An osmium filter: it drops an object for which it returns True."""

    def __init__(self, deleted: set[Key]) -> None:
        self._deleted = deleted

    def node(self, each: Any) -> bool:
        return not each.visible or (each.type_str(), each.id) in self._deleted

    way = relation = node


def _is_plain(file: osmium.io.File) -> bool:
    """Whether nothing is deleted and the ids of each kind rise, so that none comes twice."""
    nodes = islice(osmium.FileProcessor(file, osmium.osm.NODE), _NODES_SAMPLED)
    others = osmium.FileProcessor(file, osmium.osm.WAY | osmium.osm.RELATION)
    last_id: dict[type, int] = {}
    for objects in (nodes, others):
        for each in objects:
            id = each.id
            if id <= last_id.get(type(each), id - 1) or each.deleted:  # type: ignore[union-attr]
                return False
            last_id[type(each)] = id
    return True


def _deleted_in_an_editor(path: Path) -> set[Key]:
    """JOSM keeps them in its file with a mark, which osmium ignores."""
    with path.open("rb") as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content.find(b"JOSM", 0, _HEAD_BYTES) < 0:
            return set()
        return {(kind.decode(), int(id)) for kind, id in _DELETED_IN_AN_EDITOR.findall(content)}
