"""The files of a GTFS feed, zipped or not, read as columns of text."""

import codecs
import csv
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables import ReadOptions, decode

REQUIRED = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
OPTIONAL = ("transfers.txt", "shapes.txt", "calendar.txt", "calendar_dates.txt", "frequencies.txt")

MAX_BYTES = 4 * 10**9
MAX_ROWS = 10_000_000
MAX_LINE_CHARACTERS = 1_000_000
# Timetables shrink some tens of times when zipped. A large file that shrinks far more is filler.
MAX_PACKING_RATIO = 200
RATIO_APPLIES_FROM_BYTES = 100 * 10**6

_BATCH_ROWS = 20_000
_WHOLE_BYTES = (
    10 * 10**6
)  # a file up to this size is decoded whole, which lets its encoding be inferred
_CUT_DOWN = "Cut the feed down to the city's metro first."
_DOWNLOAD = "Download the feed again."
# zipfile raises RuntimeError for an encrypted member or an unknown compression method.
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class _File:
    path: PurePosixPath
    size: int
    packed_size: int
    open: Callable[[], IO[bytes]]


class Feed:
    """An open feed. Large files are streamed, so a national feed costs only the memory of the rows that are kept."""

    def __init__(self, files: dict[str, _File], encoding: str | None) -> None:
        self._files = files
        self._encoding = encoding
        self.warnings: list[Fault] = []

    def read(
        self,
        name: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        only: Container[str] | None = None,
    ) -> pl.DataFrame:
        """The given columns as text ("" where empty or absent), and `row`, the line in the file.

        `only` keeps the rows whose first required column is in it. An absent file has no rows.
        """
        schema = pl.Schema(
            {**dict.fromkeys([*required, *optional], pl.String()), "row": pl.Int64()}
        )
        batches = [pl.DataFrame(schema=schema)]
        if name in self._files:
            with self._text(name) as text:
                rows = _rows(_records(text, name), name, required, optional, only)
                while batch := list(islice(rows, _BATCH_ROWS)):
                    batches.append(pl.DataFrame(batch, schema=schema, orient="row"))
                    if sum(map(len, batches)) > MAX_ROWS:
                        problem = f"has more than {MAX_ROWS:,} rows for the chosen routes, which is the limit"
                        raise InputError(Fault(problem, "Choose fewer routes with --routes.", name))
        return pl.concat(batches).with_columns(pl.col(pl.String).str.strip_chars())

    @contextmanager
    def _text(self, name: str) -> Iterator[IO[str]]:
        file, encoding = self._files[name], self._encoding or "utf-8"
        try:
            with file.open() as raw:
                if file.size <= _WHOLE_BYTES:
                    text, warnings = decode(
                        raw.read(file.size), name, ReadOptions(encoding=self._encoding)
                    )
                    self.warnings += warnings
                    yield io.StringIO(text, newline="")
                else:
                    if raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
                        encoding = "utf-16"
                    raw.seek(0)
                    yield io.TextIOWrapper(raw, encoding, newline="")
        except UnicodeError as error:
            remedy = "Name the feed's encoding with --encoding, such as cp1252, gbk or shift_jis."
            raise InputError(Fault(f"is not {encoding} text", remedy, name)) from error
        except _UNREADABLE as error:
            raise InputError(Fault(f"cannot be read ({error})", _DOWNLOAD, name)) from error


@contextmanager
def open_feed(path: Path, encoding: str | None = None) -> Iterator[Feed]:
    """Opens a zip or a folder, once it is known to be complete and within the limits."""
    try:
        io.TextIOWrapper(io.BytesIO(), encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(
            Fault(f"{encoding!r} is no encoding", "Try cp1252, gbk or shift_jis.")
        ) from None
    with _listing(path) as listed:
        files = _feed_files(listed, path)
        _check_size(files, path)
        yield Feed(files, encoding)


@contextmanager
def _listing(path: Path) -> Iterator[list[_File]]:
    remedy = "Give a GTFS zip, or the folder that it unpacks to."
    archive = None
    try:
        if path.is_dir():
            found = [*path.glob("*"), *path.glob("*/*"), *path.glob("*/*/*")]
            files = [_loose_file(file, path) for file in found if file.is_file()]
        else:
            archive = zipfile.ZipFile(path)
            files = [_zipped_file(member, archive) for member in archive.infolist()]
    except FileNotFoundError:
        raise InputError(Fault("does not exist", remedy, str(path))) from None
    except (*_UNREADABLE, ValueError) as error:
        raise InputError(Fault(f"cannot be read as a zip ({error})", remedy, str(path))) from error
    try:
        yield files
    finally:
        if archive:
            archive.close()


def _loose_file(file: Path, root: Path) -> _File:
    size = file.stat().st_size
    return _File(
        PurePosixPath(file.relative_to(root).as_posix()), size, size, lambda: file.open("rb")
    )


def _zipped_file(member: zipfile.ZipInfo, archive: zipfile.ZipFile) -> _File:
    # zipfile never yields more than the declared size, so a header that lies cannot get past the limits.
    path = PurePosixPath(member.filename.replace("\\", "/"))
    return _File(path, member.file_size, member.compress_size, partial(archive.open, member))


def _feed_files(listed: list[_File], path: Path) -> dict[str, _File]:
    """The files of the one feed in the listing, in whichever folder it was zipped."""
    folders: dict[PurePosixPath, dict[str, _File]] = {}
    for file in listed:
        name = file.path.name.lower()
        if name in REQUIRED + OPTIONAL and "__MACOSX" not in file.path.parts:
            folders.setdefault(file.path.parent, {})[name] = file
    complete = [
        folder for folder, files in folders.items() if all(name in files for name in REQUIRED)
    ]
    if PurePosixPath() in complete:
        return folders[PurePosixPath()]
    if len(complete) == 1:
        return folders[complete[0]]
    if several := complete or (
        not folders and [file.path for file in listed if file.path.suffix == ".zip"]
    ):
        problem = f"is not itself a feed, but holds {', '.join(sorted(map(str, several)))}"
        raise InputError(Fault(problem, "Unpack it, and give the one that you want.", str(path)))
    fullest = max(folders.values(), key=len, default={})
    missing = ", ".join(name for name in REQUIRED if name not in fullest)
    raise InputError(Fault(f"has no {missing}, which every GTFS feed needs", _DOWNLOAD, str(path)))


def _check_size(files: dict[str, _File], path: Path) -> None:
    total = sum(file.size for file in files.values())
    if total > MAX_BYTES:
        problem = f"is too large: it unpacks to {total / 1e9:.1f} GB, and the limit is {MAX_BYTES / 1e9:g} GB"
        raise InputError(Fault(problem, _CUT_DOWN, str(path)))
    for name, file in files.items():
        if file.size > max(RATIO_APPLIES_FROM_BYTES, MAX_PACKING_RATIO * file.packed_size):
            problem = (
                f"is too large: {name} unpacks to {file.size / 1e6:,.0f} MB, "
                f"past the limit of {MAX_PACKING_RATIO} times its zipped size"
            )
            raise InputError(
                Fault(problem, "If the feed is sound, unpack it and give the folder.", str(path))
            )


def _lines(text: IO[str], name: str) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, MAX_LINE_CHARACTERS), ""), start=1):
        if len(line) == MAX_LINE_CHARACTERS:
            raise InputError(
                Fault(
                    f"is past the limit of {MAX_LINE_CHARACTERS:,} characters",
                    _DOWNLOAD,
                    name,
                    number,
                )
            )
        yield line


def _records(text: IO[str], name: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and cells of each record."""
    lines = _lines(text, name)
    header = next(lines, "").lstrip("\ufeff")
    separator = max(",;\t", key=header.count)
    reader = csv.reader(chain([header], lines), delimiter=separator, skipinitialspace=True)
    unclosed = "Close the quotation mark, or remove it."
    row = 1
    try:
        for cells in reader:
            # A description may run over lines. A cell that holds whole rows has swallowed them.
            if reader.line_num > row and any(
                line.count(separator) >= header.count(separator)
                for cell in cells
                for line in cell.splitlines()[1:]
            ):
                raise InputError(
                    Fault("opens a quotation that runs over the next rows", unclosed, name, row)
                )
            yield row, cells
            row = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(f"is not CSV ({error})", unclosed, name, row)) from error


def _rows(
    records: Iterator[tuple[int, list[str]]],
    name: str,
    required: Sequence[str],
    optional: Sequence[str],
    only: Container[str] | None,
) -> Iterator[tuple[str | int, ...]]:
    header = next(
        ([cell.strip().lower() for cell in cells] for _, cells in records if any(cells)), None
    )
    if header is None:
        if name in REQUIRED:
            raise InputError(Fault("is empty", _DOWNLOAD, name))
        return
    if missing := [column for column in required if column not in header]:
        raise InputError(
            Fault(
                f"has no column {', '.join(missing)}",
                "The first row must name the columns.",
                name,
                1,
            )
        )
    width = len(header)
    # Two cells are added to each row: an empty one, which stands for absent columns, and the row's number.
    positions = [
        header.index(column) if column in header else width for column in (*required, *optional)
    ]
    pick = itemgetter(*positions, width + 1)
    for row, cells in records:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        wanted = any(map(str.strip, cells)) if only is None else cells[positions[0]].strip() in only
        if not wanted:
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            problem = f"has {len(cells)} cells under {width} columns"
            raise InputError(
                Fault(problem, "Put text that holds a comma in quotation marks.", name, row)
            )
        yield pick((*cells[:width], "", row))
