"""A column of a published table, and what its cells look like in any language."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from mulsrs.case import Floats
from mulsrs.tables import fold, readings, tidied

TWO_NUMBERS = r"^[^\d-]*(-?\d+\.\d+)[,;\s\x{ff0c}]+(-?\d+\.\d+)\D*$"

_WKT = r"(?i)^(srid=\d+;\s*)?((multi)?(point|linestring|polygon)|geometrycollection)[\szm]*\("
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)")
_SAMPLE_ROWS = 5_000
_NEARLY_ALL = 0.9
_LEAST_DECIMALS = 3  # of degrees that place something within a city
_WIDEST_REGION_DEGREES = 3
_FIRST_YEAR, _LAST_YEAR = 1800, 2200


@dataclass(frozen=True, eq=False)
class TableField:
    """A column as the file has it. Its content is judged by its first few thousand cells."""

    header: str
    position: int
    stored: pl.Series  # as the grid has them

    @cached_property
    def cells(self) -> pl.Series:
        """Text, and null where empty."""
        return tidied(self.stored)

    @cached_property
    def words(self) -> list[str]:
        """Those of its header, folded: station and lng, of "stationLng"."""
        letters = unicodedata.normalize("NFKD", self.header)
        plain = "".join(each for each in letters if unicodedata.category(each)[0] != "M")
        return [fold(word) for word in _WORD_BREAK.split(plain) if word]

    @cached_property
    def sample(self) -> pl.Series:
        """The first cells that are not empty."""
        return tidied(self.stored.drop_nulls().head(_SAMPLE_ROWS))

    @cached_property
    def numbers(self) -> Floats:
        """Those of the sample, if nearly all of it is numbers; or else none."""
        is_nearly_all = len(self.any_numbers) >= _NEARLY_ALL * len(self.sample)
        return self.any_numbers if is_nearly_all else np.empty(0)

    @cached_property
    def any_numbers(self) -> Floats:
        both = readings(self.sample)
        return both.smaller().fill_null(both.comma).drop_nulls().to_numpy()

    @cached_property
    def values(self) -> list[str]:
        """Each different cell, in the file's order."""
        return self.cells.drop_nulls().unique(maintain_order=True).to_list()

    def matches(self, pattern: str) -> bool:
        """Whether nearly every cell does."""
        found = self.sample.str.contains(pattern)
        return len(found) > 0 and found.sum() >= _NEARLY_ALL * len(found)


def is_filled(field: TableField) -> bool:
    return len(field.sample) > 0


def is_numbers(field: TableField) -> bool:
    return len(field.numbers) > 0


def is_counts(field: TableField) -> bool:
    """Whole numbers, none of them negative."""
    return is_numbers(field) and bool(((field.numbers >= 0) & (field.numbers % 1 == 0)).all())


def is_years(field: TableField) -> bool:
    years = field.numbers
    return is_counts(field) and bool(((years >= _FIRST_YEAR) & (years <= _LAST_YEAR)).all())


def is_running_order(field: TableField) -> bool:
    """Whole numbers from 0 or 1, with hardly a gap. They may start again."""
    distinct = np.unique(field.numbers)
    is_dense = is_counts(field) and len(distinct) >= _NEARLY_ALL * distinct[-1]
    return is_dense and len(distinct) > 2 and distinct[0] <= 1


def is_in_degree_range(field: TableField) -> bool:
    """Numbers that could be degrees, where a header says that they are."""
    numbers = field.any_numbers
    return 2 * len(numbers) > len(field.sample) and bool(np.median(np.abs(numbers)) <= 180)


def is_degrees(field: TableField) -> bool:
    """Numbers that look like a region's longitudes or latitudes: finely given, and close."""
    if not (is_numbers(field) and is_in_degree_range(field)):
        return False
    low, middle, high = np.quantile(field.numbers, [0.25, 0.5, 0.75])
    is_fine = field.sample.str.contains(rf"[.,]\d{{{_LEAST_DECIMALS}}}")
    is_close = high - low < min(_WIDEST_REGION_DEGREES, max(abs(middle), 1) / 4)
    return 2 * is_fine.sum() >= len(is_fine) and bool(is_close)


def is_two_numbers(field: TableField) -> bool:
    """Such as "118.78,32.04"."""
    return field.matches(TWO_NUMBERS) and not is_wkt(field)


def is_wkt(field: TableField) -> bool:
    """Shapes as well-known text, such as "POINT (118.78 32.04)"."""
    return field.matches(_WKT)


def is_text(field: TableField) -> bool:
    """Words: not numbers, dates, shapes, links or codes such as R12."""
    has_words = field.sample.str.contains(r"\p{L}{3}|[\p{L}--\p{Latin}]")
    is_other = is_wkt(field) or field.matches(r"^https?:|^#?[0-9A-Fa-f]{6}$")
    return 2 * has_words.sum() > len(has_words) and not is_other


def is_few_values(field: TableField) -> bool:
    """Values that stand for groups of rows, as lines and cities do."""
    return is_filled(field) and 2 * field.sample.n_unique() <= len(field.sample)


def is_names(field: TableField) -> bool:
    """Text that is mostly unique."""
    return is_text(field) and 3 * field.sample.n_unique() > len(field.sample)
