"""What a table is expected to hold."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from mulsrs.tables.ranges import NOT_NEGATIVE, Range


@dataclass(frozen=True)
class Column:
    """One column. A count (parcels, money) may be in the thousands; a measure (km) seldom is."""

    name: str
    kind: Literal["id", "text", "count", "measure"]
    synonyms: tuple[str, ...] = ()
    required: bool = False
    range: Range = NOT_NEGATIVE
    units: Mapping[str, float] = field(
        default_factory=dict
    )  # what a unit in the header multiplies the cells by
    unlimited: bool = False  # "inf" is a legal cell

    @property
    def numeric(self) -> bool:
        return self.kind in ("count", "measure")

    @cached_property
    def spellings(self) -> tuple[str, ...]:
        """The folded headers that mean this column, its own name first."""
        return tuple(map(fold, (self.name, *self.synonyms)))


def fold(name: str) -> str:
    """A header or file name without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())
