"""Bytes to text. Unicode marks itself; a code page is declared, or borne out by the text."""

import codecs
import io
import re
from contextlib import suppress
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.tables.grids.code_pages import fitting_code_pages
from mulsrs.tables.hints import quoted
from mulsrs.tables.limits import MAX_FILE_BYTES, refuse_beyond
from mulsrs.tables.options import ReadOptions

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("gbk", "cp1252", "cp1250", "cp1251", "cp932", "cp949", "big5")
_SNIFFED_BYTES = 2000
_SAMPLE_BYTES_BEFORE = 20
_SAMPLE_BYTES_AFTER = 30
_END_OF_CELL = re.compile(rb'[,;\t\r\n"]')
_ASCII_RUN = re.compile(rb"[\0-\x7f]*")


def checked_encoding(name: str, file: str | None = None) -> str:
    """The name, if it is that of an encoding of text; else an InputError."""
    try:
        io.TextIOWrapper(io.BytesIO(), name)  # unlike codecs.lookup, it refuses hex and the like
    except (LookupError, ValueError, TypeError):
        remedy = "Use one like gbk, cp1252 or shift_jis."
        raise InputError(Fault(f"there is no encoding {quoted(name)}", remedy, file)) from None
    return name


def read_bytes(path: Path, file: str, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file within the size limit."""
    return read_start(path, file, -1, limit)


def read_start(path: Path, file: str, count: int, limit: int = MAX_FILE_BYTES) -> bytes:
    """The first `count` bytes of a file within the size limit."""
    try:
        if not path.is_file():
            problem = "is not a file" if path.exists() else "does not exist"
            raise InputError(Fault(problem, "Check the path.", file))
        refuse_beyond(path.stat().st_size, limit, "bytes", file)
        with path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        problem = f"cannot be read ({error.strerror or error})"
        remedy = "Close any program that has it open, and check its permissions."
        raise InputError(Fault(problem, remedy, file)) from error


def decode(data: bytes, file: str, options: ReadOptions) -> tuple[str, list[Fault]]:
    """The text of a file, and a warning if its code page was inferred."""
    if marked := _marked_encoding(data):
        return _strictly(data, marked, file, "Retype that text, and save the file as UTF-8."), []
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), []
    if _is_binary(data):
        raise InputError(Fault("is neither text nor a workbook", "Save it as CSV or xlsx.", file))
    if options.encoding:
        checked_encoding(options.encoding, file)
        remedy = "Correct the encoding option, or save the file as UTF-8."
        return _strictly(data, options.encoding, file, remedy), []

    start = len(next(_ASCII_RUN.finditer(data))[0])
    fitting = fitting_code_pages(data)
    if len(fitting) != 1:
        raise InputError(_undecided(data, start, file, options))
    [encoding] = fitting
    sample = _sample(data, start, encoding)
    problem = f"is not Unicode, and was read as {encoding}: {quoted(sample)}"
    how = options.how("encoding", encoding)
    remedy = f"If that is right, {how}; if not, give the right code page there."
    return data.decode(_widest(encoding)), [Fault(problem, remedy, file, _row_at(data, start))]


def _widest(encoding: str) -> str:
    return "gb18030" if codecs.lookup(encoding).name in ("gbk", "gb2312") else encoding


def _row_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _is_binary(data: bytes) -> bool:
    start = data[:_SNIFFED_BYTES]
    return b"\0" in start and bool(re.search(rb"[\x01-\x08]", start))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero half of every separator and digit.
    start = data[:_SNIFFED_BYTES]
    even_zeros = start[0::2].count(0)
    odd_zeros = start[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more > len(start) / 8 and fewer < more / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    return None


def _strictly(data: bytes, encoding: str, file: str, remedy: str) -> str:
    problem = f"has bytes that are not valid in the encoding {encoding}"
    try:
        return data.decode(_widest(encoding))
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(Fault(problem, remedy, file, row)) from None
    except UnicodeError:
        raise InputError(Fault(problem, remedy, file)) from None


def _sample(data: bytes, start: int, encoding: str) -> str:
    """The cell that holds the byte at `start`."""
    before = _END_OF_CELL.split(data[max(start - _SAMPLE_BYTES_BEFORE, 0) : start])[-1]
    after = _END_OF_CELL.split(data[start : start + _SAMPLE_BYTES_AFTER])[0]
    return (before + after).decode(encoding, "ignore")


def _undecided(data: bytes, start: int, file: str, options: ReadOptions) -> Fault:
    lenient = data.decode("utf-8", "replace")
    beyond_ascii = len(lenient) - len(lenient.encode("ascii", "ignore"))
    if 2 * lenient.count("\ufffd") < beyond_ascii:
        row = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        remedy = "Retype that row, and save the file as UTF-8."
        return Fault("mixes UTF-8 with another encoding", remedy, file, row)
    readings = []
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            readings.append(f"{quoted(_sample(data, start, encoding))} in {encoding}")
    problem = "is not UTF-8, and its encoding is unclear"
    if readings:
        problem += f": it reads {', '.join(readings)}"
    remedy = f"Save it as UTF-8, or {options.how('encoding', 'NAME')}."
    return Fault(problem, remedy, file, _row_at(data, start))
