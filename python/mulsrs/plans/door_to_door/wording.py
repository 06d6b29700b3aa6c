"""A door-to-door plan in sentences that are as sure as its bounds, and the same for scripts."""

from dataclasses import asdict
from typing import Any

from mulsrs.case import warnings_for
from mulsrs.plans.door_to_door.plan import (
    DoorToDoorData,
    PricedDesign,
    figures_of,
    rounding_of,
)
from mulsrs.words import amount, counted, money, one_screen, paragraphs, percent, series

COST_PARTS = {
    "direct": "direct rounds",
    "truck": "trucks to terminals",
    "access": "trucks to entries",
    "feeder": "feeders",
    "last_mile": "last-mile rounds",
    "terminals": "terminals",
    "entries": "entries",
    "stations": "stations",
    "hubs": "hubs",
    "rail": "rail",
    "trains": "trains",
}
LEFT_OUT = (
    "returns and the way back of empty cages",
    "trucks that call at several terminals",
    "rounds that pool depots",
    "vehicles that stand idle for part of a day",
    "parcels too large for a bike or a locker",
    "passengers' delay",
)
"""What the model leaves out. It is said wherever a verdict is given."""

_ON_ONE_SCREEN = (
    *("Verdict", "Stopped", "Left out", "Cost", "Parcels", "Built", "Tariff", "Note"),
    *("Overrides", "Limits", "Traffic"),
)
_NO_TRAINS = "No train was checked, since the case has no trains.csv."
_STOPPED = "The run was interrupted. This is the best valid plan found by then."


def summarise(plan: DoorToDoorData, verbose: bool = True) -> str:
    """Without `verbose`, what fits one screen."""
    case = plan.case
    labelled = [
        ("Verdict", verdict_sentences(plan)),
        ("Stopped", _STOPPED if plan.run.interrupted else ""),
        ("Overrides", ", ".join(f"{key}={value}" for key, value in case.overrides.items())),
        ("Cost", cost_sentence(plan)),
        ("Parts", _parts(plan)),
        ("Parcels", parcels_sentence(plan)),
        ("Built", built_sentence(plan)),
        ("Entries", _entries(plan)),
        ("By road", f"{parcels_sentence(plan.by_road)} {built_sentence(plan.by_road)}"),
        ("Tariff", tariff_sentences(plan)),
        ("Accounts", accounts_sentence(plan)),
        ("Traffic", traffic_sentence(plan)),
        ("Limits", limits_sentence(plan)),
        ("Proof", proof_sentences(plan)),
        *(("Note", note) for note in case.notes),
        ("Left out", f"The model leaves out {'; '.join(LEFT_OUT)}."),
    ]
    if not verbose:
        labelled = one_screen(labelled, _ON_ONE_SCREEN)
    return f"{case.name}, door to door. All figures are per day.\n\n{paragraphs(labelled)}"


def summary_data(plan: DoorToDoorData) -> dict[str, Any]:
    """What `--json` prints."""
    tariff = plan.tariff
    by_road = plan.by_road
    return {
        "case": plan.case.name,
        "currency": plan.case.currency,
        "scenario": plan.scenario,
        "objective": plan.objective,
        "overrides": dict(plan.case.overrides),
        "verdict": verdict_sentences(plan),
        "gain": plan.gain,
        "gain_range": list(plan.gain_range),
        "gap": plan.gap,
        "tariff": asdict(tariff) if tariff else None,
        "accounts": asdict(plan.accounts),
        **figures_of(plan),
        "bound": plan.bound,
        "lower_bound": plan.lower_bound,
        "metrics": asdict(plan.metrics),
        "entries": plan.entries.select("depot", "station", "line").to_dicts(),
        "stations": plan.stations["station"].to_list(),
        "hubs": plan.hubs["station"].to_list(),
        "terminals": plan.terminals["terminal"].to_list(),
        "by_road": figures_of(by_road)
        | {"bound": by_road.bound, "terminals": by_road.terminals["terminal"].to_list()},
        "today": figures_of(plan.today),
        "trains_checked": plan.case.trains is not None,
        "limits": [
            {"kind": kind, "words": words, "gain": gain} for kind, words, gain in plan.run.limits
        ],
        "left_out": list(LEFT_OUT),
        "methods_run": list(plan.run.methods_run),
        "notes": list(plan.case.notes),
        "warnings": [asdict(warning) for warning in warnings_for(plan.case, plan.scenario)],
        "interrupted": plan.run.interrupted,
        "seconds": dict(plan.run.seconds),
    }


def design_names(plan: DoorToDoorData) -> tuple[str, str, str]:
    """Of today's, of that by road, and of that with the metro.

    A carrier that has terminals of its own does not send everything direct today.
    """
    has_branches = (plan.case.terminals["status"] == "open").any()
    return ("all direct" if has_branches else "today", "by road", "with the metro")


def verdict_sentences(plan: DoorToDoorData) -> str:
    """The gain over the best design by road, and its range."""
    sentences = _if_it_rides(plan) if plan.parcels.by_metro else _if_nothing_rides(plan)
    if plan.case.trains is None:
        sentences += f" {_NO_TRAINS}"
    return sentences


def cost_sentence(plan: DoorToDoorData) -> str:
    today, by_road, with_metro = design_names(plan)
    return (
        f"{_money(plan, plan.cost.total)} {with_metro}, {money('', plan.by_road.cost.total)} "
        f"{by_road}, and {money('', plan.today.cost.total)} {today}.{_social_costs(plan)}"
    )


def parcels_sentence(design: PricedDesign) -> str:
    parcels = design.parcels
    ways = {"ride the metro": parcels.by_metro, "go by truck to a terminal": parcels.by_truck}
    parts = [
        f"{amount(count)} ({percent(count / parcels.total, 0)}) {way}"
        for way, count in ways.items()
        if count
    ]
    if not parts:
        return f"All {amount(parcels.total)} parcels go direct."
    if round(parcels.direct) > 0:
        parts.append(f"{amount(round(parcels.direct))} go direct")
    return f"Of {amount(parcels.total)} parcels, {series(parts)}."


def built_sentence(design: PricedDesign) -> str:
    entries = design.entries.height
    lockers = design.terminals.filter(kind="lockers").height
    sites = [
        (entries, f"{entries:,} {'entry' if entries == 1 else 'entries'}"),
        (design.stations.height, counted(design.stations.height, "station")),
        (design.hubs.height, counted(design.hubs.height, "hub")),
        (design.terminals.height - lockers, counted(design.terminals.height - lockers, "terminal")),
        (lockers, f"{counted(lockers, 'bank')} of lockers"),
    ]
    built = series([words for count, words in sites if count])
    return f"The design uses {built}.{_on_trains(design)}" if built else "Nothing is built."


def tariff_sentences(plan: DoorToDoorData) -> str:
    tariff = plan.tariff
    if tariff is None:
        return ""
    least, most = money("", tariff.least), _money(plan, tariff.most)
    if tariff.subsidy_a_day > rounding_of(plan):
        carrier = f"can pay at most {most}" if tariff.most > 0 else "loses even if it pays nothing"
        return (
            f"No tariff suits both sides. The operator needs {_money(plan, tariff.least)} a "
            f"parcel, and the carrier {carrier}. That takes a subsidy of "
            f"{_money(plan, tariff.subsidy)} a parcel, or "
            f"{_money(plan, tariff.subsidy_a_day)} a day."
        )
    a_cage = ""
    if tariff.least_per_cage is not None and tariff.most_per_cage is not None:
        a_cage = f", or {money('', tariff.least_per_cage)} to {_money(plan, tariff.most_per_cage)}"
        a_cage += " a cage"
    return f"Operator and carrier both gain at {least} to {most} a parcel{a_cage}."


def accounts_sentence(plan: DoorToDoorData) -> str:
    accounts = plan.accounts
    if not accounts.operator and not accounts.parcels_by_metro:
        return ""
    return (
        f"Before any tariff, the operator pays {_money(plan, accounts.operator)} and the carrier "
        f"{money('', accounts.carrier)}. By road the carrier would pay "
        f"{money('', accounts.carrier_by_road)}."
    )


def traffic_sentence(plan: DoorToDoorData) -> str:
    if not plan.parcels.by_metro:
        return ""
    by_road = plan.by_road
    changes = [
        _change(by_road.vehicles.km, plan.vehicles.km, "vehicle-km"),
        _change(by_road.vehicles.hours, plan.vehicles.hours, "hours"),
        _change(by_road.co2_tonnes, plan.co2_tonnes, "t of CO2"),
    ]
    return f"Against the design by road: {series(changes)}."


def limits_sentence(plan: DoorToDoorData) -> str:
    if not plan.run.limits:
        return ""
    most_first = sorted(plan.run.limits, key=lambda limit: limit[2], reverse=True)
    gains = "; ".join(f"{words}, {_money(plan, gain)}" for _, words, gain in most_first)
    return f"Each of these changes, tried alone, was seen to gain: {gains}."


def proof_sentences(plan: DoorToDoorData) -> str:
    social = " with its external cost" if plan.objective == "social" else ""
    sentences = []
    for design, kind in ((plan.by_road, "by road"), (plan, f"with the metro{_riding(plan)}")):
        if design.bound is None:
            sentences.append(f"The design {kind} is the best found, and has no bound.")
        else:
            bound = _money(plan, design.bound)
            sentences.append(f"No design {kind}{_kept(plan)} costs less than {bound}{social}.")
    if plan.gap is not None and plan.saving_on_today > rounding_of(plan):
        saving = f"the saving on {design_names(plan)[0]}"
        gap = percent(plan.gap, 2) if plan.gap >= 1e-4 or not plan.gap else "under 0.01%"
        sentences.append(f"The gain's range is {gap} of {saving}.")
    return " ".join(sentences)


def _if_it_rides(plan: DoorToDoorData) -> str:
    least, most = plan.gain_range
    rounding = rounding_of(plan)
    given = _conditions(plan)
    road = "the best design by road" if _is_best(plan.by_road) else "the best found by road"
    sum_a_day = f"{_money(plan, abs(plan.gain))} a day"
    if abs(plan.gain) <= rounding:
        return f"The metro breaks even{given}: it costs the same as {road}. {_range(plan)}"
    if plan.gain > 0:
        is_proven = least is not None and least > rounding
        opening = f"pays{given}: it" if is_proven else f"may pay{given}: the design found"
        return f"The metro {opening} gains {sum_a_day} over {road}. {_range(plan)}"
    fails = "does not pay" if most is not None and most <= rounding else "was not found to pay"
    return f"The metro {fails}{given}: it loses {sum_a_day} against {road}. {_range(plan)}"


def _if_nothing_rides(plan: DoorToDoorData) -> str:
    _, most = plan.gain_range
    rounding = rounding_of(plan)
    given = _conditions(plan)
    if most is not None and most <= rounding:
        text = f"The metro does not pay{given}: no design with it gains over the best by road."
    else:
        text = f"The metro was not found to pay{given}: the best design found puts nothing on it."
        if most is None:
            text += " There is no bound on what another could gain."
        else:
            text += f" No design with it gains more than {_money(plan, most)} a day."
    if plan.gain < -rounding and plan.accounts.operator:
        idle = _money(plan, plan.accounts.operator)
        text += f" Its sites that are open cost {idle} a day, and carry nothing."
    return text


def _range(plan: DoorToDoorData) -> str:
    least, most = plan.gain_range
    best = "The gain of the best designs"
    if least is None and most is None:
        return "Neither design is proven the best, so the gain has no range."
    if least is None or most is None:
        side, end = ("at most", most) if least is None else ("at least", least)
        return f"{best} is proven to be {side} {_money(plan, end or 0.0)}."
    if money("", least) == money("", most):
        return "The bounds prove that figure."
    return f"{best} is proven to lie between {money('', least)} and {_money(plan, most)}."


def _is_best(design: PricedDesign) -> bool:
    """As far as the figures are shown."""
    return design.bound is not None and money("", design.bound) == money("", design.objective_value)


def _conditions(plan: DoorToDoorData) -> str:
    """What the verdict holds for, as in " with the kept sites, counting external costs"."""
    counting = ", counting external costs" if plan.objective == "social" else ""
    return f"{_riding(plan)}{_kept(plan)}{counting}"


def _riding(plan: DoorToDoorData) -> str:
    least = plan.run.min_parcels
    return f" for at least {amount(least)} parcels" if least else ""


def _kept(plan: DoorToDoorData) -> str:
    return " at the given sites" if plan.run.keep else ""


def _social_costs(plan: DoorToDoorData) -> str:
    if plan.objective != "social":
        return ""
    costs = [money("", design.external_cost) for design in (plan, plan.by_road, plan.today)]
    return f" External costs add {series(costs)}."


def _on_trains(design: PricedDesign) -> str:
    if design.trains.is_empty():
        return ""
    cages = int(design.consignments["cages"].sum())
    load = counted(cages, "cage") if cages else "The parcels"
    return (
        f" {load} {'rides' if cages == 1 else 'ride'} on {counted(design.trains.height, 'train')}."
    )


def _change(before: float, after: float, unit: str) -> str:
    if not before or before == after:
        return f"{amount(after - before)} more {unit}"
    direction = "saved" if after < before else "added"
    share = percent(abs(after - before) / before, 0)
    return f"{amount(abs(after - before))} {unit} {direction} ({share})"


def _entries(plan: DoorToDoorData) -> str:
    names = dict(plan.case.stations.select("id", "name").iter_rows())
    rows = plan.entries.select("depot", "name", "station", "line", "parcels").iter_rows()
    entries = [
        f"{name or depot} at {names[station] or station} on line {line}, {amount(parcels)} parcels"
        for depot, name, station, line, parcels in rows
    ]
    return f"{'; '.join(entries)}." if entries else ""


def _parts(plan: DoorToDoorData) -> str:
    costs = {words: getattr(plan.cost, part) for part, words in COST_PARTS.items()}
    dearest_first = sorted(costs.items(), key=lambda part: part[1], reverse=True)
    listed = [f"{words} {money('', cost)}" for words, cost in dearest_first if round(cost, 2)]
    return f"With the metro: {', '.join(listed)}." if listed else ""


def _money(plan: PricedDesign, value: float) -> str:
    return money(plan.case.currency, value)
