"""How large an input may be. Past a limit it is refused before any work is spent on it."""

from zipfile import ZipFile

from mulsrs.errors import Fault, InputError

MAX_ROWS = {
    "stations": 10_000,
    "links": 50_000,
    "lines": 500,
    "hubs": 10_000,
    "depots": 500,
    "customers": 200_000,
    "demand": 5_000_000,
    "roads": 5_000_000,
    "trains": 2_000_000,
    "entries": 200_000,
    "terminals": 200_000,
}
MOST_ROWS = max(MAX_ROWS.values())  # of any table
MAX_COLUMNS = 16_384
MAX_CELLS = 50_000_000
MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_SETTINGS_BYTES = 1_000_000
MAX_NUMBER = 1e12


class LimitError(InputError):
    """An input is too large, so nothing more of it is read."""


def refuse_beyond(amount: int, limit: int, what: str, file: str | None) -> None:
    """Raises a LimitError if `amount` of `what` (a plural, such as "rows") passes the limit."""
    if amount > limit:
        remedy = "Leave out what the plan does not need, or merge small zones."
        raise LimitError(Fault(f"has {amount:,} {what}, and the limit is {limit:,}", remedy, file))


def refuse_large_zip(archive: ZipFile, file: str) -> None:
    """Refuses an archive that declares too many unpacked bytes. `zipfile` never reads past them."""
    unpacked = sum(member.file_size for member in archive.infolist())
    refuse_beyond(unpacked, MAX_UNPACKED_BYTES, "bytes when unpacked", file)
