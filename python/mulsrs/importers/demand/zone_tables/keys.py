"""The columns by which a table and its boundaries are joined, and which keys are the same."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables import fold, listed, quoted

# Headers of the numbers that a program gives to rows, which match by accident.
_ROW_COUNTER = re.compile(r"(object|ogcf|cartodb|[fgo])id\d*|index|row|(s|sl|sr|serial)no|序号")
_LEAST_MATCHED = 0.5  # of the keys of the smaller side, for a column to be taken unasked
_LEAST_AGREEMENT = 0.9


@dataclass(frozen=True, eq=False)
class KeyColumn:
    header: str
    cells: pl.Series
    is_named: bool = False  # by the user

    @cached_property
    def keys(self) -> pl.DataFrame:
        """Each different `key`, and its `plain` form."""
        keys = self.cells.drop_nulls().unique(maintain_order=True).to_frame("key")
        return keys.with_columns(plain=_plain(pl.col("key")))

    @cached_property
    def plain(self) -> frozenset[str]:
        return frozenset(self.keys["plain"].drop_nulls())


@dataclass(frozen=True, eq=False)
class KeyPair:
    """A column of the table, and one of the boundaries."""

    own: KeyColumn
    theirs: KeyColumn

    @cached_property
    def shared(self) -> frozenset[str]:
        return self.own.plain & self.theirs.plain

    @cached_property
    def trust(self) -> tuple[bool, bool]:
        """Names and long codes do not match by accident, as small numbers do."""
        is_telling = any(not re.fullmatch(r"\d{1,4}", key) for key in self.shared)
        return is_telling, fold(self.own.header) == fold(self.theirs.header)

    @cached_property
    def matches(self) -> pl.Series:
        """The boundaries' key for each of the table's rows, or null.

        Keys that differ in their writing match only if neither has an equal in the other file,
        so that the district 1 is not taken for its ward 001.
        """
        own, theirs = self.own.keys, self.theirs.keys
        equal = own.join(theirs, on="key", how="semi").select("key", place="key")
        free = theirs.join(own, on="key", how="anti").filter(pl.col("plain").is_unique())
        rest = own.join(theirs, on="key", how="anti")
        alike = rest.join(free.rename({"key": "place"}), on="plain").select("key", "place")
        rows = self.own.cells.to_frame("key")
        known = pl.concat([equal, alike])
        return rows.join(known, on="key", how="left", maintain_order="left")["place"]

    def agrees_with(self, other: "KeyPair") -> bool:
        """Whether both give the table's rows the same places."""
        places = pl.DataFrame({"a": self.theirs.cells, "b": other.theirs.cells})
        rows = pl.DataFrame({"a": self.matches, "b": other.matches}).drop_nulls()
        return len(rows.join(places, on=["a", "b"], how="semi")) >= _LEAST_AGREEMENT * len(rows)

    def __str__(self) -> str:
        return f"{quoted(self.own.header)} with {quoted(self.theirs.header)}"


def key_pair(own: list[KeyColumn], theirs: list[KeyColumn], file: str, other_file: str) -> KeyPair:
    """The two columns that match best. An InputError asks if none do, or two pairs disagree."""
    pairs = [KeyPair(*columns) for columns in product(own, theirs)]
    if len(pairs) > 1:
        pairs = [pair for pair in pairs if _is_likely(pair, len(theirs) == 1)]
    most = max((len(pair.shared) for pair in pairs), default=0)
    remedy = "Name them, as in --column key=HEADER --column boundary_key=HEADER."
    if not most:
        problem = f"has no column whose values are those of a column of {other_file}"
        remedy += f" It has {_examples(own)}. The boundaries have {_examples(theirs)}."
        raise InputError(Fault(problem, remedy, file))
    pairs = [pair for pair in pairs if len(pair.shared) >= _LEAST_MATCHED * most]
    pairs.sort(key=lambda pair: (pair.trust, len(pair.shared)), reverse=True)
    trusted = pairs[0]
    for rival in pairs[1:]:
        is_as_good = len(rival.shared) >= _LEAST_AGREEMENT * len(trusted.shared)
        if rival.trust == trusted.trust and is_as_good and not rival.agrees_with(trusted):
            problem = f"could be joined to {other_file} by {trusted}, or by {rival}"
            raise InputError(Fault(problem, remedy, file))
    agreeing = [pair for pair in pairs if pair is trusted or pair.agrees_with(trusted)]
    return max(agreeing, key=lambda pair: (len(pair.shared), _is_code(pair)))


def _is_likely(pair: KeyPair, is_their_only_column: bool) -> bool:
    own, theirs = pair.own, pair.theirs
    if len(pair.shared) < _LEAST_MATCHED * min(len(own.plain), len(theirs.plain)):
        return False
    if not is_their_only_column and len(theirs.plain) < _LEAST_MATCHED * theirs.cells.count():
        return False  # it names groups of places
    guessed = [column for column in (own, theirs) if not column.is_named]
    counts_rows = any(_ROW_COUNTER.fullmatch(fold(column.header)) for column in guessed)
    return not counts_rows or fold(own.header) == fold(theirs.header)


def _is_code(pair: KeyPair) -> bool:
    """A code makes a better id than a name."""
    return all(re.search(r"\d", key) for key in pair.shared)


def _plain(key: pl.Expr) -> pl.Expr:
    """Without case, accents, punctuation, leading zeros, a spreadsheet's ".0", a name after a
    code, or what the US Census Bureau puts before its ids."""
    text = key.str.normalize("NFKD").str.to_lowercase().str.replace(r"^\d{5}\w\wus", "")
    text = text.str.replace_all(r"[\u0300-\u036f]", "")
    text = text.str.replace(r"^(\d+)(?:[.,](?:00?|0{4,})$|\s+[-:]?\s*\p{L}{3}.*)", "$1")
    text = text.str.replace_all(r"[^\p{L}\p{N}\p{M}]", "")
    text = text.str.replace(r"^0+(.)", "$1")
    return pl.when(text != "").then(text)


def _examples(columns: list[KeyColumn]) -> str:
    shown = [f"{each.header}={each.keys['key'][0]}" for each in columns if len(each.keys)]
    return listed(shown, most=8) or "none"
