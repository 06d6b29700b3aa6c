"""What the user has changed, as plain values beside the case."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeVar

from mulsrs.plans import OBJECTIVES, SCENARIOS, JsonNode

T = TypeVar("T")
Position = tuple[float, float]
"""Longitude and latitude, or km east and north: as the case has them."""

CHOICES: dict[str, tuple[str, ...]] = {
    "scenario": tuple(map(str, SCENARIOS)),
    "service": ("ranked", "optimal"),
    "objective": tuple(OBJECTIVES),
}
STATUSES = ("candidate", "open", "closed")


@dataclass(frozen=True, kw_only=True)
class Edits:
    scenario: str = "networked"
    service: str = "ranked"
    objective: str = "system"
    settings: Mapping[str, str] = field(default_factory=dict)
    """Overrides, as `--set` takes them."""
    stations: Mapping[str, str] = field(default_factory=dict)
    """The status as a freight station, by id."""
    hubs: Mapping[str, str] = field(default_factory=dict)
    depots: Mapping[str, Position] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def changed(self, change: JsonNode) -> "Edits":
        """After one change, such as {"part": "hubs", "key": "S4", "value": "closed"}.

        A null value takes back the edit of that key. The part "choices" has the keys of CHOICES.
        """
        part = _one_of(change["part"], ("choices", *_READERS))
        if part == "choices":
            return self._choosing(_one_of(change["key"], tuple(CHOICES)), change["value"])
        value = change.optional("value", _READERS[part])
        parts: dict[str, Any] = {part: _with(getattr(self, part), change["key"].text(), value)}
        return replace(self, **parts)

    def _choosing(self, key: str, value: JsonNode) -> "Edits":
        choices: dict[str, Any] = {key: _one_of(value, CHOICES[key])}
        if choices.get("service") == "ranked":
            choices["objective"] = "system"  # the ranking minimises nothing
        return replace(self, **choices)


def read_edits(node: JsonNode) -> Edits:
    values: dict[str, Any] = {key: _one_of(node[key], CHOICES[key]) for key in CHOICES}
    for part, read in _READERS.items():
        values[part] = {key: read(value) for key, value in node[part].entries()}
    return Edits(**values)


def _with(edits: Mapping[str, T], key: str, value: T | None) -> dict[str, T]:
    if value is None:
        return {other: edit for other, edit in edits.items() if other != key}
    return {**edits, key: value}


def _one_of(node: JsonNode, choices: tuple[str, ...]) -> str:
    if node.text() not in choices:
        node.refuse(f"one of {', '.join(choices)}")
    return node.text()


def _status(node: JsonNode) -> str:
    return _one_of(node, STATUSES)


def _position(node: JsonNode) -> Position:
    numbers = [item.number() for item in node.items()]
    if len(numbers) != 2:
        node.refuse("two numbers")
    return numbers[0], numbers[1]


_READERS: dict[str, Any] = {
    "settings": JsonNode.text,
    "stations": _status,
    "hubs": _status,
    "depots": _position,
}
