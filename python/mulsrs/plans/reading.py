"""Reading `plan.json`, with a clear error for whatever is not in its format."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.plans.decisions import (
    DELIVERIES,
    PAIRS,
    SCENARIOS,
    SHARES,
    TERMINALS,
    Decisions,
    Leg,
    Route,
    Run,
)
from mulsrs.plans.document import FORMAT, Document

T = TypeVar("T")

_REMEDY = "Give a plan.json as `mulsrs plan` writes it."


def plan_file(path: str | Path) -> Path:
    """The plan that a user means by a file, or by the folder that holds it."""
    path = Path(path)
    return path / "plan.json" if path.is_dir() else path


def read_document(path: str | Path) -> Document:
    file = plan_file(path)
    try:
        return _document(_Node(json.loads(file.read_bytes())))
    except OSError as error:
        problem = f"cannot be read ({error.strerror})"
    except _Malformed as error:
        problem = str(error)
    except json.JSONDecodeError as error:
        problem = f"is not valid JSON (line {error.lineno}, column {error.colno}: {error.msg})"
    except (ValueError, RecursionError):
        problem = "is not JSON text in UTF-8"
    except _Newer as error:
        problem = f"has format {error}, and this mulsrs reads up to format {FORMAT}"
        raise InputError(Fault(problem, "Upgrade mulsrs.", str(file))) from None
    raise InputError(Fault(problem, _REMEDY, str(file)))


class _Malformed(Exception):
    pass


class _Newer(Exception):
    pass


class _Node:
    """A JSON value that knows where it stands, so that an error can say so."""

    __slots__ = ("place", "value")

    def __init__(self, value: Any, place: str = "") -> None:
        self.value, self.place = value, place

    def refuse(self, expected: str) -> NoReturn:
        found = json.dumps(self.value)
        raise _Malformed(
            f"{self.place or 'the plan'} must be {expected}, not {found[:40]}{'...' * (len(found) > 40)}"
        )

    def of_type(self, kind: type[T], expected: str) -> T:
        value = self.value
        return value if type(value) is kind else self.refuse(expected)

    def __getitem__(self, key: str) -> "_Node":
        place = f"{self.place}.{key}" if self.place else key
        if key not in self.of_type(dict, "an object"):
            raise _Malformed(f"{place} is missing")
        return _Node(self.value[key], place)

    def optional(self, key: str, read: Callable[["_Node"], T]) -> T | None:
        return None if self.of_type(dict, "an object").get(key) is None else read(self[key])

    def entries(self) -> list[tuple[str, "_Node"]]:
        return [
            (_Node(key, f"a key of {self.place}").text(), self[key])
            for key in self.of_type(dict, "an object")
        ]

    def items(self) -> list["_Node"]:
        return [
            _Node(item, f"{self.place}[{at}]")
            for at, item in enumerate(self.of_type(list, "a list"))
        ]

    def some_items(self) -> list["_Node"]:
        return self.items() or self.refuse("a list of at least one entry")

    def text(self) -> str:
        text = self.of_type(str, "text in quotes")
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            self.refuse("valid Unicode")
        return text

    def flag(self) -> bool:
        return self.of_type(bool, "true or false")

    def whole(self) -> int:
        return self.of_type(int, "a whole number")

    def number(self) -> float:
        if type(self.value) not in (int, float) or not abs(self.value) <= sys.float_info.max:
            self.refuse("a finite number")
        return float(self.value)

    def texts(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self.items())

    def numbers(self) -> dict[str, float]:
        return {key: node.number() for key, node in self.entries()}


def _document(root: _Node) -> Document:
    if (version := root["format"].whole()) > FORMAT:
        raise _Newer(version)
    if version < 1:
        root["format"].refuse(str(FORMAT))
    return Document(
        decisions=_decisions(root),
        overrides={
            key: _override(node) for key, node in root.optional("overrides", _Node.entries) or []
        },
        cost=_figures(root["cost"]),
        metrics=_figures(root["metrics"]),
        lower_bound=root.optional("lower_bound", _Node.number),
        run=root.optional("run", _run) or Run(),
    )


def _figures(node: _Node) -> dict[str, float]:
    return {key: figure.number() for key, figure in node.entries() if figure.value is not None}


def _override(node: _Node) -> float | int | str:
    if isinstance(node.value, str):
        return node.text()
    return node.whole() if type(node.value) is int else node.number()


def _decisions(root: _Node) -> Decisions:
    if root["scenario"].text() not in SCENARIOS:
        root["scenario"].refuse(" or ".join(SCENARIOS))
    terminals = root.optional("terminals", _Node.items) or []
    deliveries = root.optional("deliveries", _Node.items) or []
    shares = [
        (node["site"].text(), *share)
        for node in terminals
        for share in node["shares"].numbers().items()
    ]
    return Decisions(
        scenario=root["scenario"].text(),
        pairs=pl.DataFrame([_pair(node) for node in root["pairs"].items()], PAIRS, orient="row"),
        terminals=_ids(terminals, TERMINALS),
        shares=pl.DataFrame(shares, SHARES, orient="row"),
        deliveries=_ids(deliveries, DELIVERIES),
        stations=root["stations"].texts(),
        hubs=root.optional("hubs", _Node.texts) or (),
        routes=tuple(_route(node) for node in root["routes"].items()),
    )


def _ids(records: list[_Node], schema: pl.Schema) -> pl.DataFrame:
    return pl.DataFrame({key: [record[key].text() for record in records] for key in schema}, schema)


def _pair(node: _Node) -> tuple[str, str, float | None, bool, str | None]:
    closeness, reason = (
        node.optional("closeness", _Node.number),
        node.optional("reason", _Node.text),
    )
    return node["depot"].text(), node["customer"].text(), closeness, node["served"].flag(), reason


def _route(node: _Node) -> Route:
    legs = tuple(
        Leg(leg["line"].text(), tuple(stop.text() for stop in leg["stops"].some_items()))
        for leg in node["legs"].some_items()
    )
    return Route(node["depot"].text(), node["station"].text(), node["parcels"].number(), legs)


def _run(node: _Node) -> Run:
    return Run(
        version=node.optional("version", _Node.text),
        method=node.optional("method", _Node.text),
        service=node.optional("service", _Node.text),
        seed=node.optional("seed", _Node.whole),
        threads=node.optional("threads", _Node.whole),
        time_limit=node.optional("time_limit", _Node.number),
        keep=node.optional("keep", _Node.text),
        min_relief=node.optional("min_relief", _Node.number),
        max_terminals=node.optional("max_terminals", _Node.whole),
        interrupted=node.optional("interrupted", _Node.flag) or False,
        seconds=node.optional("seconds", _Node.numbers) or {},
        weights=tuple(weight.number() for weight in node.optional("weights", _Node.items) or []),
        terminals_bound=node.optional("terminals_bound", _Node.whole),
        history=tuple(_step(step) for step in node.optional("history", _Node.items) or []),
        shed_by=node.optional("shed_by", _Node.texts) or (),
    )


def _step(node: _Node) -> tuple[int, float, float]:
    if len(parts := node.items()) != 3:
        node.refuse("[generation, seconds, cost]")
    return parts[0].whole(), parts[1].number(), parts[2].number()
