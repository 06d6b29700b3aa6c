"""What fastexcel does not do for an xlsx file: limit its size, and show formulas without a result.

It reads a failed formula as an empty cell, and one that was never calculated as empty or as 0.
"""

import io
import re
import zipfile

from mulsrs.tables.limits import MAX_CELLS, refuse_beyond, refuse_large_zip

# Starts the text that takes the place of such a formula. It is of Unicode's private use area.
FAILED = "\ue000"
NEVER_CALCULATED = "#NEVER-CALCULATED"

_PREFIXED_ROOT = re.compile(rb"<([\w.-]+:)worksheet\b")
_CELL = re.compile(rb"<c(\s[^<>]*)?(?<!/)>(.*?)</c>", re.DOTALL)
_ERROR_TYPE = re.compile(rb"""\st\s*=\s*["']e["']""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)["']""")
_FORMULA = re.compile(rb"<f[\s/>]")
_VALUE = re.compile(rb"<v(?:\s[^<>]*)?(?<!/)>([^<]*)</v>")
# A program that cannot calculate stores 0 for each formula, and asks the next one to do it.
_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)["']""")
_FAR_COLUMN = re.compile(rb'c r="([A-Z]{2,})\d+"[^<>/]*>')
_ROW_START = b'row r="'
_ROW_NUMBER = re.compile(_ROW_START + rb"(\d{1,12})")
_MOST_COLUMN_LETTERS = 8
_BOOK = "xl/workbook.xml"
_BOOK_LINKS = "xl/_rels/workbook.xml.rels"
_SHEET = re.compile(rb"""<(?:\w+:)?sheet\s[^<]*?:id=["']([^"']*)""")
_LINK_TO_CHART = re.compile(rb"""<[^<>]*/(?:chart|dialog)sheet["'][^<>]*>""")
_LINK_NAME = re.compile(rb"""\sId=["']([^"']*)""")


def prepared(data: bytes, file: str) -> bytes:
    """The xlsx, if it is within the limits, with text in place of each formula without a result."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        refuse_large_zip(archive, file)
        sheets = []
        zero_is_a_result = True
        for member in archive.infolist():
            if "worksheets/" in member.filename and member.filename.endswith(".xml"):
                sheets.append(member)
                continue
            part = _unpacked(archive, member)  # one larger than it declares fails here
            if member.filename.endswith("workbook.xml") and _CALCULATE_ON_LOAD.search(part):
                zero_is_a_result = False
        patched = {}
        for member in sheets:
            xml = _without_prefix(_unpacked(archive, member))
            refuse_beyond(_extent(xml), MAX_CELLS, "cells between its first and its last", file)
            shown = _with_failures_as_text(xml, zero_is_a_result)
            if shown != xml:
                patched[member.filename] = shown
        return _repacked(archive, patched) if patched else data


def chart_sheets(data: bytes) -> set[int]:
    """The positions of the sheets that have no cells, of which the reader prints a complaint."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not {_BOOK, _BOOK_LINKS} <= set(archive.namelist()):
            return set()
        links = _LINK_TO_CHART.findall(archive.read(_BOOK_LINKS))
        sheets = _SHEET.findall(archive.read(_BOOK))
    charts = {name for link in links for name in _LINK_NAME.findall(link)}
    return {position for position, name in enumerate(sheets) if name in charts}


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as part:
        return part.read(member.file_size + 1)


def _repacked(archive: zipfile.ZipFile, patched: dict[str, bytes]) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for member in archive.infolist():
            part = patched.get(member.filename) or _unpacked(archive, member)
            target.writestr(member.filename, part)
    return copy.getvalue()


def _without_prefix(xml: bytes) -> bytes:
    """Microsoft's Open XML SDK writes <x:c> where Excel writes <c>."""
    root = _PREFIXED_ROOT.search(xml)
    if not root:
        return xml
    return xml.replace(b"<" + root[1], b"<").replace(b"</" + root[1], b"</")


def _with_failures_as_text(xml: bytes, zero_is_a_result: bool) -> bytes:
    if not _FORMULA.search(xml) and not _ERROR_TYPE.search(xml):
        return xml

    def shown(cell: re.Match[bytes]) -> bytes:
        attributes = cell[1] or b""
        failure = _failure(attributes, cell[2], zero_is_a_result)
        if failure is None:
            return cell[0]
        return b'<c%s t="str"><v>%s</v></c>' % (
            _TYPE.sub(b"", attributes),
            FAILED.encode() + failure,
        )

    return _CELL.sub(shown, xml)


def _failure(attributes: bytes, content: bytes, zero_is_a_result: bool) -> bytes | None:
    """What to show for a cell, if it has no result."""
    stored = _VALUE.search(content)
    value = stored[1].strip() if stored else b""
    if _ERROR_TYPE.search(attributes):
        return value or b"#ERROR"
    if not _FORMULA.search(content):
        return None
    declared = _TYPE.search(attributes)
    is_text = declared is not None and declared[1] in (b"str", b"inlineStr")
    if (not value and not is_text) or (value == b"0" and not zero_is_a_result):
        return NEVER_CALCULATED.encode()
    return None


def _extent(xml: bytes) -> int:
    """About how many cells the rectangle around a sheet's values has. The reader holds them all."""
    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
    last_row = _ROW_NUMBER.match(xml, max(xml.rfind(_ROW_START, 0, last_value), 0))
    if not last_row:
        return 0
    last_column = max(_FAR_COLUMN.findall(xml), key=lambda name: (len(name), name), default=b"Z")
    width = 0
    for letter in last_column[:_MOST_COLUMN_LETTERS]:
        width = 26 * width + letter - ord("A") + 1
    return width * int(last_row[1])
