"""What the user has changed, as plain values beside the case."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypeVar

from mulsrs.plans import OBJECTIVES, JsonNode
from mulsrs.solver import Options
from mulsrs.workbench.families import FAMILIES, AnyPlan, Family

T = TypeVar("T")
Position = tuple[float, float]
"""Longitude and latitude, or km east and north: as the case has them."""

CHOICES: dict[str, tuple[str, ...]] = {
    "scenario": tuple(FAMILIES),
    "service": ("ranked", "optimal"),
    "objective": tuple(OBJECTIVES),
}
LIMITS = ("min_parcels", "min_relief", "max_terminals")
STATUSES = ("candidate", "open", "closed")
_LEAST_CORNERS = 3


@dataclass(frozen=True, kw_only=True)
class Edits:
    scenario: str = "networked"
    service: str = "ranked"
    objective: str = "system"
    limits: Mapping[str, float] = field(default_factory=dict)
    """Of the run, by the names in LIMITS."""
    settings: Mapping[str, str] = field(default_factory=dict)
    """Overrides, as `--set` takes them."""
    stations: Mapping[str, str] = field(default_factory=dict)
    """The status as a freight station, by id."""
    hubs: Mapping[str, str] = field(default_factory=dict)
    depots: Mapping[str, Position] = field(default_factory=dict)
    entries: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The one station and line at which a depot may board."""
    new_terminals: Mapping[str, Position | str] = field(default_factory=dict)
    """Where each stands: at a position, or at the station of that id. They start forced open."""
    terminals: Mapping[str, str] = field(default_factory=dict)
    """The status, by id."""
    truck_bans: Mapping[str, tuple[Position, ...]] = field(default_factory=dict)
    """The corners of each area whose terminals no truck may go to, by its name."""

    @staticmethod
    def of_plan(plan: AnyPlan) -> "Edits":
        """The options and overrides that a plan was made with."""
        options = FAMILIES[plan.scenario].options_of(plan)
        given: dict[str, Any] = {key: one for key, one in options.items() if one is not None}
        return Edits(
            scenario=str(plan.scenario),
            **{key: given[key] for key in CHOICES if key in given},
            limits={key: given[key] for key in LIMITS if key in given},
            settings={key: str(value).lower() for key, value in plan.case.overrides.items()},
        )

    @property
    def family(self) -> Family[Any]:
        return FAMILIES[self.scenario]

    def options(self, **run: Any) -> Options:
        """Raises InputError for those that do not go together."""
        choices = {key: getattr(self, key) for key in CHOICES}
        return Options(**{**choices, **self.limits, **run})

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def changed(self, change: JsonNode) -> "Edits":
        """After one change, such as {"part": "hubs", "key": "S4", "value": "closed"}.

        A null value takes back the edit of that key. The part "choices" has the keys of CHOICES.
        """
        part = _one_of(change["part"], ("choices", *_READERS))
        if part == "choices":
            return self._choosing(_one_of(change["key"], tuple(CHOICES)), change["value"])
        key = _key(part, change["key"])
        value = change.optional("value", _READERS[part])
        parts: dict[str, Any] = {part: _with(getattr(self, part), key, value)}
        if part == "new_terminals" and value is None:
            parts["terminals"] = _with(self.terminals, key, None)
        return replace(self, **parts)

    def _choosing(self, key: str, value: JsonNode) -> "Edits":
        """Another family, or the ranking, has no use for the earlier objective and limits."""
        choice: dict[str, Any] = {key: _one_of(value, CHOICES[key])}
        chosen = replace(self, **choice)
        if chosen.family is not self.family or choice == {"service": "ranked"}:
            return replace(chosen, service="ranked", objective="system", limits={})
        return chosen


def read_edits(node: JsonNode) -> Edits:
    """A variant of format 1 lacks the later parts."""
    values: dict[str, Any] = {key: _one_of(node[key], CHOICES[key]) for key in CHOICES}
    for part, read in _READERS.items():
        entries = node.optional(part, JsonNode.entries) or []
        values[part] = {_key(part, JsonNode(key, one.place)): read(one) for key, one in entries}
    return Edits(**values)


def _with(edits: Mapping[str, T], key: str, value: T | None) -> dict[str, T]:
    if value is None:
        return {other: edit for other, edit in edits.items() if other != key}
    return {**edits, key: value}


def _key(part: str, node: JsonNode) -> str:
    return _one_of(node, LIMITS) if part == "limits" else node.text()


def _one_of(node: JsonNode, choices: tuple[str, ...]) -> str:
    if node.text() not in choices:
        node.refuse(f"one of {', '.join(choices)}")
    return node.text()


def _limit(node: JsonNode) -> float:
    number = node.number()
    return int(number) if number.is_integer() else number


def _status(node: JsonNode) -> str:
    return _one_of(node, STATUSES)


def _position(node: JsonNode) -> Position:
    numbers = [item.number() for item in node.items()]
    if len(numbers) != 2:
        node.refuse("two numbers")
    return numbers[0], numbers[1]


def _stop(node: JsonNode) -> tuple[str, str]:
    texts = node.texts()
    if len(texts) != 2:
        node.refuse("a station and a line")
    return texts[0], texts[1]


def _station_or_position(node: JsonNode) -> Position | str:
    return node.text() if isinstance(node.value, str) else _position(node)


def _corners(node: JsonNode) -> tuple[Position, ...]:
    corners = tuple(map(_position, node.items()))
    if len(set(corners)) < _LEAST_CORNERS:
        node.refuse("three corners or more")
    return corners


_READERS: dict[str, Callable[[JsonNode], Any]] = {
    "limits": _limit,
    "settings": JsonNode.text,
    "stations": _status,
    "hubs": _status,
    "depots": _position,
    "entries": _stop,
    "new_terminals": _station_or_position,
    "terminals": _status,
    "truck_bans": _corners,
}
