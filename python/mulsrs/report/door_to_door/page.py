"""The page of a door-to-door plan, which opens with the answer and the map."""

from mulsrs.plans import ratio
from mulsrs.plans.door_to_door import LEFT_OUT, DoorToDoorData, wording
from mulsrs.report.door_to_door import charts, tables
from mulsrs.report.door_to_door.caveats import case_caveats
from mulsrs.report.door_to_door.limits import limit_blocks
from mulsrs.report.door_to_door.map import design_map
from mulsrs.report.door_to_door.trains import train_blocks
from mulsrs.report.kit import Block, Notes, Page, Paragraph, Section, Stat, Stats, percent
from mulsrs.report.kit.numbers import price
from mulsrs.report.notebook import in_a_notebook
from mulsrs.report.opening import case_warnings, pointer_to, run_caveats
from mulsrs.report.provenance import provenance
from mulsrs.report.wording import a_day, a_parcel

_NOTHING_RIDES = (
    "The design with the metro is free to leave it unused, and does. Planning with --min-parcels "
    "shows what using it would cost, and mulsrs brief what it would take to pay."
)


def plan_page(plan: DoorToDoorData) -> Page:
    notes = [*case_caveats(plan.case), *run_caveats(plan.case, plan.run)]
    warnings = case_warnings(plan.case, plan.scenario)
    first_screen: list[Block | None] = [
        Paragraph(wording.verdict_sentences(plan), lead=True),
        pointer_to(warnings),
        design_map(plan),
        Stats(_headline_stats(plan), abreast=4),
        warnings,
        Notes("Bear in mind", notes) if notes else None,
    ]
    designs: list[Block | None] = [
        None if plan.parcels.by_metro else Paragraph(_NOTHING_RIDES),
        Paragraph(f"A day costs {wording.cost_sentence(plan)} {wording.proof_sentences(plan)}"),
        charts.designs_chart(plan),
        charts.gain_chart(plan),
        tables.cost_table(plan),
    ]
    vehicles: list[Block | None] = [
        _paragraph(wording.traffic_sentence(plan)),
        *charts.driving_charts(plan),
        tables.vehicle_table(plan),
    ]
    left_out = Notes("The model leaves out", LEFT_OUT)
    sections = [
        Section("", first_screen),
        Section("Three designs", designs),
        Section("Ways", _ways(plan)),
        Section("Vehicles", vehicles),
        Section("Tariff", _tariff(plan)),
        Section("Trains", train_blocks(plan)),
        Section("Limits", limit_blocks(plan)),
        Section("Left out", [left_out]),
        Section("Sites", tables.site_tables(plan)),
        Section("Method", provenance(plan)),
    ]
    subtitle = "Door to door: each parcel goes direct, by truck to a terminal, or by metro."
    return Page(f"{plan.case.name}: parcels by metro", subtitle, sections)


def plan_html(plan: DoorToDoorData) -> str:
    """The verdict and the map, for a notebook."""
    blocks = [
        case_warnings(plan.case, plan.scenario),
        Stats(_headline_stats(plan), abreast=4),
        design_map(plan),
    ]
    title = f"{plan.case.name}, door to door"
    return in_a_notebook(title, wording.verdict_sentences(plan), blocks)


def _headline_stats(plan: DoorToDoorData) -> list[Stat]:
    """Where nothing rides, they tell what the roads alone achieve."""
    counting = ", with external costs" if plan.objective == "social" else ""
    today = wording.design_names(plan)[0]
    daily = a_day(plan.case)

    def parcels(label: str, way: str) -> Stat:
        count = getattr(plan.parcels, way)
        share = f"{percent(ratio(count, plan.parcels.total))} of all parcels"
        return Stat(label, count, "parcels a day", share, key=f"parcels.{way}")

    against = "against the design by road"
    saving = round(plan.saving_on_today, 2)
    stats = [
        Stat("Gain", round(plan.gain, 2), daily, against + counting, key="gain"),
        Stat(f"Saving on {today}", saving, daily, _without_the_metro(plan), key="saving_on_today"),
        parcels("By metro", "by_metro"),
    ]
    if not plan.parcels.by_metro:
        return [*stats, parcels("By truck to a terminal", "by_truck")]
    km = round(plan.metrics.vehicle_km_saved, 2)
    return [*stats, Stat("Vehicle-km saved", km, "a day", against, key="metrics.vehicle_km_saved")]


def _without_the_metro(plan: DoorToDoorData) -> str:
    by_road = round(plan.saving_on_today - plan.gain, 2)
    if by_road <= 0:
        return f"the design by road {'costs more' if by_road else 'saves nothing'}"
    if not round(plan.gain, 2):
        return "all of it without the metro"
    return f"the design by road saves {price(by_road)}"


def _ways(plan: DoorToDoorData) -> list[Block | None]:
    road = plan.by_road
    blocks: list[Block | None] = [
        Paragraph(f"{wording.parcels_sentence(plan)} {wording.built_sentence(plan)}"),
        charts.ways_chart(plan),
        charts.depots_chart(plan),
    ]
    if plan.parcels.by_metro and not road.terminals.is_empty():
        words = f"{wording.parcels_sentence(road)} {wording.built_sentence(road)}"
        title = f"Map of {plan.case.name}, by road"
        blocks += [
            Paragraph(f"This is the design by road, which the metro has to beat. {words}"),
            design_map(road, name="map-by-road", title=title),
        ]
    return blocks


def _tariff(plan: DoorToDoorData) -> list[Block | None]:
    tariff = plan.tariff
    if tariff is None:
        return []
    each = a_parcel(plan.case)

    def end(label: str, name: str, a_cage: float | None) -> Stat:
        note = "" if a_cage is None else f"or {price(a_cage)} a cage, as full as this plan's are"
        return Stat(label, getattr(tariff, name), each, note, price, f"tariff.{name}")

    stats = [
        end("The operator needs at least", "least", tariff.least_per_cage),
        end("The carrier can pay at most", "most", tariff.most_per_cage),
        Stat("Subsidy needed", tariff.subsidy_a_day, a_day(plan.case), key="tariff.subsidy_a_day"),
    ]
    words = f"{wording.tariff_sentences(plan)} {wording.accounts_sentence(plan)}"
    return [Paragraph(words), Stats(stats), charts.tariff_chart(plan)]


def _paragraph(text: str) -> Paragraph | None:
    return Paragraph(text) if text else None
