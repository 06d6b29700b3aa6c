"""A door-to-door plan as data: its designs, their cost, its files, its words, and its checker."""

from mulsrs.plans.door_to_door.checker import broken_rules
from mulsrs.plans.door_to_door.design import FLOWS, Consignment, Design, Entry, Ride
from mulsrs.plans.door_to_door.document import SCENARIO, DoorToDoorDocument, StatedDesign, interpret
from mulsrs.plans.door_to_door.plan import (
    DoorToDoorData,
    PricedDesign,
    build_plan,
    design_of,
    figures_by_place,
    price_design,
    rounding_of,
)
from mulsrs.plans.door_to_door.storage import (
    document_in,
    parse_document,
    plan_from,
    plan_json,
    save_tables,
    tables_of,
)
from mulsrs.plans.door_to_door.totals import (
    CARRIER_PARTS,
    OPERATOR_PARTS,
    DoorToDoorMetrics,
    Tariff,
)
from mulsrs.plans.door_to_door.wording import (
    COST_PARTS,
    LEFT_OUT,
    design_names,
    summarise,
    summary_data,
    verdict_sentences,
)

__all__ = [
    "CARRIER_PARTS",
    "COST_PARTS",
    "FLOWS",
    "LEFT_OUT",
    "OPERATOR_PARTS",
    "SCENARIO",
    "Consignment",
    "Design",
    "DoorToDoorData",
    "DoorToDoorDocument",
    "DoorToDoorMetrics",
    "Entry",
    "PricedDesign",
    "Ride",
    "StatedDesign",
    "Tariff",
    "broken_rules",
    "build_plan",
    "design_names",
    "design_of",
    "document_in",
    "figures_by_place",
    "interpret",
    "parse_document",
    "plan_from",
    "plan_json",
    "price_design",
    "rounding_of",
    "save_tables",
    "summarise",
    "summary_data",
    "tables_of",
    "verdict_sentences",
]
