"""Lists as users type them."""

from collections.abc import Iterable

from mulsrs.errors import Fault, InputError

Groups = Iterable[str | Iterable[str]]


def items(values: str | int | Iterable[str | int] | None) -> list[str]:
    """The items of a list, or of one text with commas between them."""
    if values is None:
        return []
    parts = str(values).split(",") if isinstance(values, str | int) else map(str, values)
    return [part.strip() for part in parts if part.strip()]


def groups(values: Groups, flag: str, needs: str, example: str) -> list[list[str]]:
    """The items of each use of a repeatable option, which takes two or more."""
    found = [items(group) for group in ([values] if isinstance(values, str) else values)]
    if any(len(group) < 2 for group in found):
        remedy = f"Write them with commas between, as in {example}."
        raise InputError(Fault(f"{flag} needs {needs}", remedy))
    return found
