"""Bytes to text. Unicode marks itself; a code page is declared, or accepted only where the text bears it out."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from mulsrs.errors import Fault, InputError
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
# ASCII, and the Greek letters and numerals that stand as symbols in any text.
_ANY_LANGUAGE = re.compile(r"[\0-\x7f\u0391-\u03c9\u2160-\u216b\u2460-\u2469]")
_WESTERN = re.compile("[À-ÏÑ-ÖØ-Üß-ïñ-öø-üœŒ€£°ºª«»·–—\u2018\u2019“”…\xa0]+")
# How UTF-8, or a Central European or Cyrillic code page, comes out when it is read as cp1252.
_MISREAD_AS_WESTERN = re.compile(
    "[ÂÃ][^\0-\x7fÇ]|[À-ÿ]{4}|[ìù][a-z]|[øØ][áéí]|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])"
)


def read_bytes(path: Path, file: str, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file within the size limit."""
    try:
        if not path.is_file():
            raise InputError(
                Fault(
                    "is not a file" if path.exists() else "does not exist", "Check the path.", file
                )
            )
        refuse_beyond(path.stat().st_size, limit, "bytes", file)
        return path.read_bytes()
    except OSError as error:
        remedy = "Close any program that has it open, and check its permissions."
        raise InputError(
            Fault(f"cannot be read ({error.strerror or error})", remedy, file)
        ) from error


def decode(data: bytes, file: str, options: ReadOptions) -> tuple[str, list[Fault]]:
    """The text of a file, and a warning if its code page was inferred."""
    marked = next(
        (encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None
    ) or _bare_utf16(data)
    if marked:
        return _strictly(data, marked, file, "Retype that text, and save the file as UTF-8."), []
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), []
    if b"\0" in data[:1000] and re.search(rb"[\x01-\x08]", data[:1000]):
        raise InputError(Fault("is neither text nor a workbook", "Save it as CSV or xlsx.", file))
    if options.encoding:
        return _strictly(
            data, options.encoding, file, "Correct the encoding option, or save the file as UTF-8."
        ), []
    start = re.search(rb"[\x80-\xff]", data).start()  # type: ignore[union-attr]  # ASCII is UTF-8
    row = data.count(b"\n", 0, start) + 1
    tests = {"gbk": _is_chinese, "cp932": _is_japanese, "cp1252": _is_western}
    fitting = [name for name, fits in tests.items() if fits(data)]
    if len(fitting) != 1:
        raise InputError(_undecided(data, start, file, options))
    [encoding] = fitting
    problem = (
        f"is not Unicode, and was read as {encoding}: {quoted(_sample(data, start, encoding))}"
    )
    remedy = f"If that is right, {options.how('encoding', encoding)}; if not, give the right code page there."
    return data.decode(_widest(encoding)), [Fault(problem, remedy, file, row)]


def _widest(encoding: str) -> str:
    return "gb18030" if codecs.lookup(encoding).name in ("gbk", "gb2312") else encoding


def _bare_utf16(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero half of every separator and digit."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _strictly(data: bytes, encoding: str, file: str, remedy: str) -> str:
    try:
        return data.decode(_widest(encoding))
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            Fault(f"has bytes that are not valid in the encoding {encoding}", remedy, file, row)
        ) from None
    except (LookupError, ValueError):
        remedy = f"Use a name such as {', '.join(_CODE_PAGES)}."
        raise InputError(Fault(f"there is no encoding {quoted(encoding)}", remedy, file)) from None


def _is_chinese(data: bytes) -> bool:
    """Whether the text decodes as GBK into mostly everyday characters, and is not as likely to be Korean."""
    try:
        characters = "".join(set(data.decode("gb18030")))
    except UnicodeDecodeError:
        return False
    codes = [character.encode("gb18030") for character in _ANY_LANGUAGE.sub("", characters)]
    everyday = [
        code[0]
        for code in codes
        if code[1] > 0xA0 and (0xB0 <= code[0] <= 0xD7 or code[0] in (0xA1, 0xA3))
    ]
    only_where_korean_has_its_syllables = len(everyday) >= 5 and max(everyday) <= 0xC8
    return len(everyday) >= 0.7 * len(codes) and not only_where_korean_has_its_syllables


def _is_japanese(data: bytes) -> bool:
    """Whether the text decodes as Shift JIS into words with kana, and no half-width ones as other code pages give."""
    text = data.decode("cp932", "replace")
    return bool(re.search("[ぁ-ヶ]{2}", text)) and not re.search("[\uff61-\uff9f\ufffd]", text)


def _is_western(data: bytes) -> bool:
    """Whether the text decodes as cp1252 into Latin words with the accents of Western Europe."""
    text = data.decode("cp1252", "replace")
    accents = "".join(character for character in set(text) if not character.isascii())
    return bool(_WESTERN.fullmatch(accents)) and not _MISREAD_AS_WESTERN.search(text)


def _sample(data: bytes, start: int, encoding: str) -> str:
    """The cell that holds the byte at `start`."""
    before = re.split(rb'[,;\t\r\n"]', data[max(start - 20, 0) : start])[-1]
    after = re.split(rb'[,;\t\r\n"]', data[start : start + 30])[0]
    return (before + after).decode(encoding, "ignore")


def _undecided(data: bytes, start: int, file: str, options: ReadOptions) -> Fault:
    readings = []
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            readings.append(f"{quoted(_sample(data, start, encoding))} in {encoding}")
    remedy = f"Save it as UTF-8, or {options.how('encoding', 'NAME')}."
    lenient = data.decode("utf-8", "replace")
    stray = lenient.count("\ufffd")
    if stray < len(lenient) - len(lenient.encode("ascii", "ignore")) - stray:
        row = lenient.count("\n", 0, lenient.index("\ufffd")) + 1
        return Fault(
            "mixes UTF-8 with another encoding",
            "Retype that row, and save the file as UTF-8.",
            file,
            row,
        )
    problem = "is not UTF-8, and its encoding is unclear" + (
        f": it reads {', '.join(readings)}" if readings else ""
    )
    return Fault(problem, remedy, file, data.count(b"\n", 0, start) + 1)
