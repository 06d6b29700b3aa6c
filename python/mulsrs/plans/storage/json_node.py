"""Reading JSON of a known shape, with an error that says where the text departs from it."""

import json
import sys
from collections.abc import Callable
from typing import Any, NoReturn, Self, TypeVar

from mulsrs.files import printable

T = TypeVar("T")

_LETTERS_SHOWN = 40


class MalformedError(Exception):
    """A value is missing or of the wrong kind. The message names its place."""


class JsonNode:
    """A JSON value that knows where it stands, as in `routes[3].legs`."""

    __slots__ = ("place", "value")

    def __init__(self, value: Any, place: str = "") -> None:
        self.value = value
        self.place = place

    def refuse(self, expected: str) -> NoReturn:
        found = json.dumps(self.value)
        if len(found) > _LETTERS_SHOWN:
            found = f"{found[:_LETTERS_SHOWN]}..."
        raise MalformedError(f"{self.place or 'the file'} must be {expected}, not {found}")

    def __getitem__(self, key: str) -> Self:
        place = f"{self.place}.{key}" if self.place else key
        if key not in self._as(dict, "an object"):
            raise MalformedError(f"{place} is missing")
        return type(self)(self.value[key], place)

    def optional(self, key: str, read: Callable[[Self], T]) -> T | None:
        """None if the field is missing or null."""
        if self._as(dict, "an object").get(key) is None:
            return None
        return read(self[key])

    def entries(self) -> list[tuple[str, Self]]:
        keys = [JsonNode(key, f"a key of {self.place}") for key in self._as(dict, "an object")]
        return [(key.text(), self[key.value]) for key in keys]

    def items(self) -> list[Self]:
        values = self._as(list, "a list")
        return [type(self)(value, f"{self.place}[{at}]") for at, value in enumerate(values)]

    def some_items(self) -> list[Self]:
        return self.items() or self.refuse("a list of at least one entry")

    def text(self) -> str:
        text = self._as(str, "text in quotes")
        if not text.isascii() and printable(text) != text:
            self.refuse("valid Unicode")
        return text

    def flag(self) -> bool:
        return self._as(bool, "true or false")

    def whole(self) -> int:
        return self._as(int, "a whole number")

    def number(self) -> float:
        if type(self.value) not in (int, float) or not abs(self.value) <= sys.float_info.max:
            self.refuse("a finite number")
        return float(self.value)

    def texts(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self.items())

    def numbers(self) -> dict[str, float]:
        return {key: node.number() for key, node in self.entries()}

    def _as(self, kind: type[T], expected: str) -> T:
        value = self.value
        if type(value) is not kind:
            self.refuse(expected)
        return value
