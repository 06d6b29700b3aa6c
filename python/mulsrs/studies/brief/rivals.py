"""Letting plans of one case share their best designs, so that no search's luck reads as a gain."""

from dataclasses import replace

from mulsrs.plans.door_to_door import (
    Design,
    DoorToDoorData,
    PricedDesign,
    build_plan,
    design_of,
    price_design,
)


def with_the_better_road(plan: DoorToDoorData, other: DoorToDoorData) -> DoorToDoorData:
    """With the other plan's design by road, if that is cheaper."""
    by_road = _cheapest(plan.by_road, other.by_road)
    return plan if by_road is plan.by_road else _rebuilt(plan, design_of(plan), by_road)


def with_what_a_pilot_found(plan: DoorToDoorData, pilot: DoorToDoorData) -> DoorToDoorData:
    """For a plan in which nothing rides. Its bounds hold for the pilot's designs too."""
    by_road = _cheapest(plan.by_road, pilot.by_road)
    own = design_of(plan)  # its stations and hubs are those that must be open
    unused = replace(design_of(by_road), stations=own.stations, hubs=own.hubs)
    with_metro = _cheapest(plan, price_design(plan.case, unused, plan.objective), pilot)
    if with_metro is plan and by_road is plan.by_road:
        return plan
    return _rebuilt(plan, design_of(with_metro), by_road)


def _cheapest(*designs: PricedDesign) -> PricedDesign:
    return min(designs, key=lambda design: design.objective_value)


def _rebuilt(plan: DoorToDoorData, with_metro: Design, by_road: PricedDesign) -> DoorToDoorData:
    return build_plan(
        plan.case,
        with_metro,
        design_of(by_road),
        objective=plan.objective,
        bound=plan.bound,
        road_bound=plan.by_road.bound,
        run=replace(plan.run, limits=()),  # they were tried on another design
    )
