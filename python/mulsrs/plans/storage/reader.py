"""Reading `plan.json`, with a clear error for whatever is not in its format."""

import os
from collections.abc import Callable
from pathlib import Path

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.plans.decisions import DELIVERIES, PAIRS, SHARES, TERMINALS, Decisions, Leg, Route
from mulsrs.plans.document import FORMAT, Document
from mulsrs.plans.run import Run
from mulsrs.plans.scenario import SCENARIOS
from mulsrs.plans.storage.json_node import JsonNode
from mulsrs.plans.storage.stored_file import StoredFormat

STORED_PLAN = StoredFormat(
    newest=2, max_megabytes=500, remedy="Give a plan.json as `mulsrs plan` writes it."
)


def plan_file(path: str | Path) -> Path:
    """The plan that a user means by a file, or by the folder that holds it."""
    path = user_path(path)
    return path / "plan.json" if os.path.isdir(path) else path


def read_document(path: str | Path) -> Document:
    """Reads `plan.json`, or the folder that holds it."""
    return STORED_PLAN.read(plan_file(path), _of_the_papers_scenarios(str(plan_file(path))))


def parse_document(text: str | bytes, name: str = "the plan") -> Document:
    """Reads the text of a `plan.json`. `name` is what an error calls it."""
    return STORED_PLAN.parse(text, name, _of_the_papers_scenarios(name))


def door_to_door_refusal(name: str) -> InputError:
    problem = "is a door-to-door plan, and only a networked or an independent one will do here"
    remedy = (
        "It is its own schedule: `mulsrs report CASE PLAN` shows its trains. To start from it, "
        "plan with `--scenario door-to-door`."
    )
    return InputError(Fault(problem, remedy, name))


def _of_the_papers_scenarios(name: str) -> Callable[[JsonNode], Document]:
    def read(root: JsonNode) -> Document:
        if is_door_to_door(root):
            raise door_to_door_refusal(name)
        return interpret(root)

    return read


def is_door_to_door(root: JsonNode) -> bool:
    """Format 2 is that scenario's alone."""
    if root["format"].whole() == FORMAT:
        return False
    if root["scenario"].text() != "door-to-door":
        root["scenario"].refuse("door-to-door in format 2")
    return True


def interpret(root: JsonNode) -> Document:
    """Reads the root of a `plan.json` of format 1."""
    return Document(
        decisions=_decisions(root),
        overrides=read_overrides(root),
        cost=_figures(root["cost"]),
        metrics=_figures(root["metrics"]),
        lower_bound=root.optional("lower_bound", JsonNode.number),
        service_bound=root.optional("service_bound", JsonNode.number),
        run=root.optional("run", read_run) or Run(),
    )


def _figures(node: JsonNode) -> dict[str, float]:
    return {key: figure.number() for key, figure in node.entries() if figure.value is not None}


def read_overrides(root: JsonNode) -> dict[str, float | int | str]:
    overrides = root.optional("overrides", JsonNode.entries) or []
    return {key: _override(node) for key, node in overrides}


def _override(node: JsonNode) -> float | int | str:
    if isinstance(node.value, bool):
        return node.value
    if isinstance(node.value, str):
        return node.text()
    return node.whole() if type(node.value) is int else node.number()


def _decisions(root: JsonNode) -> Decisions:
    scenario = root["scenario"].text()
    if scenario not in SCENARIOS:
        root["scenario"].refuse(" or ".join(SCENARIOS))
    terminals = root.optional("terminals", JsonNode.items) or []
    deliveries = root.optional("deliveries", JsonNode.items) or []
    pairs = [_pair(node) for node in root["pairs"].items()]
    return Decisions(
        scenario=scenario,
        pairs=pl.DataFrame(pairs, PAIRS, orient="row"),
        terminals=_ids(terminals, TERMINALS),
        shares=_shares(terminals),
        deliveries=_ids(deliveries, DELIVERIES),
        depots=root.optional("depots", JsonNode.texts),
        stations=root["stations"].texts(),
        hubs=root.optional("hubs", JsonNode.texts) or (),
        routes=tuple(_route(node) for node in root["routes"].items()),
    )


def _ids(records: list[JsonNode], schema: pl.Schema) -> pl.DataFrame:
    columns = {key: [record[key].text() for record in records] for key in schema}
    return pl.DataFrame(columns, schema)


def _shares(terminals: list[JsonNode]) -> pl.DataFrame:
    rows = [
        (terminal["site"].text(), customer, share)
        for terminal in terminals
        for customer, share in terminal["shares"].numbers().items()
    ]
    return pl.DataFrame(rows, SHARES, orient="row")


def _pair(node: JsonNode) -> tuple[str, str, float | None, bool, str | None]:
    return (
        node["depot"].text(),
        node["customer"].text(),
        node.optional("closeness", JsonNode.number),
        node["served"].flag(),
        node.optional("reason", JsonNode.text),
    )


def _route(node: JsonNode) -> Route:
    return Route(
        depot=node["depot"].text(),
        station=node["station"].text(),
        parcels=node["parcels"].number(),
        legs=tuple(read_leg(leg) for leg in node["legs"].some_items()),
    )


def read_leg(node: JsonNode) -> Leg:
    return Leg(node["line"].text(), tuple(stop.text() for stop in node["stops"].some_items()))


def read_run(node: JsonNode) -> Run:
    weights = node.optional("weights", JsonNode.items) or []
    history = node.optional("history", JsonNode.items) or []
    limits = node.optional("limits", JsonNode.items) or []
    return Run(
        version=node.optional("version", JsonNode.text),
        method=node.optional("method", JsonNode.text),
        methods_run=node.optional("methods_run", JsonNode.texts) or (),
        service=node.optional("service", JsonNode.text),
        objective=node.optional("objective", JsonNode.text),
        seed=node.optional("seed", JsonNode.whole),
        threads=node.optional("threads", JsonNode.whole),
        time_limit=node.optional("time_limit", JsonNode.number),
        keep=node.optional("keep", JsonNode.text),
        min_relief=node.optional("min_relief", JsonNode.number),
        max_terminals=node.optional("max_terminals", JsonNode.whole),
        min_parcels=node.optional("min_parcels", JsonNode.number),
        interrupted=node.optional("interrupted", JsonNode.flag) or False,
        seconds=node.optional("seconds", JsonNode.numbers) or {},
        weights=tuple(weight.number() for weight in weights),
        terminals_bound=node.optional("terminals_bound", JsonNode.whole),
        history=tuple(_step(step) for step in history),
        shed_by=node.optional("shed_by", JsonNode.texts) or (),
        binding=node.optional("binding", JsonNode.texts) or (),
        limits=tuple(_limit(limit) for limit in limits),
        binding_sets=tuple(
            map(JsonNode.texts, node.optional("binding_sets", JsonNode.items) or [])
        ),
    )


def _limit(node: JsonNode) -> tuple[str, str, float]:
    match node.items():
        case [kind, words, gain]:
            return kind.text(), words.text(), gain.number()
    node.refuse("[kind, words, gain]")


def _step(node: JsonNode) -> tuple[int, float, float]:
    match node.items():
        case [generation, seconds, cost]:
            return generation.whole(), seconds.number(), cost.number()
    node.refuse("[generation, seconds, cost]")
