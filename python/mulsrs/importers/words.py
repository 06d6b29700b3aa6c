"""Lists as users type them, and counts as summaries say them."""

from collections.abc import Iterable


def items(values: str | int | Iterable[str | int] | None) -> list[str]:
    """The items of a list, or of one text with commas between them."""
    if values is None:
        return []
    parts = str(values).split(",") if isinstance(values, str | int) else map(str, values)
    return [part.strip() for part in parts if part.strip()]


def counted(number: int, noun: str) -> str:
    """Such as "1 link" or "1,200 links"."""
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
