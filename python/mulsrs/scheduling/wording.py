"""A schedule in plain words."""

import math
from dataclasses import asdict
from typing import Any

import polars as pl

from mulsrs.plans import decisions_of
from mulsrs.scheduling.data import ScheduleData, offered_trains
from mulsrs.scheduling.trains import legs_without_trains, train_capacity
from mulsrs.words import amount, counted, money, paragraphs, percent, series

CAUSES = {
    "no_train": "no train in time",
    "full_train": "a full train",
    "stop_too_short": "a stop too short",
    "missed_change": "a missed change",
    "window_too_short": "a window shorter than the trip",
}

_OF_THE_REGULAR_SERVICE = ("trains.every_min", "trains.hours")
_LEGS_NAMED = 3
# A gap to the bound is rounding if it is under this share of all parcels, and under half a parcel.
_PROVEN_SHARE = 1e-6
_PROVEN_PARCELS = 0.5


def headline(schedule: ScheduleData) -> str:
    metrics = schedule.metrics
    if metrics.parcels_planned == 0:
        return "The plan serves no pair, so there is nothing to put on a train."
    # Those that need no train say nothing of the trains.
    staying = schedule.verdict.parcels_not_boarding
    on_time = metrics.parcels_on_time - _on_time_without_a_train(schedule)
    planned = metrics.parcels_planned - staying
    apart = f"{amount(staying)} parcels a day leave the station where they enter, on no train."
    if planned <= _PROVEN_SHARE * staying:
        return f"All the plan's {apart}"
    whole = f"the plan's {amount(planned)} parcels a day"
    if staying:
        whole = f"the {amount(planned)} parcels a day that need a train"
    text = (
        f"{amount(on_time)} of {whole} ({percent(on_time / planned)}) are "
        f"{success(schedule)}, on {counted(metrics.trains_used, 'train')}."
    )
    return f"{text} Another {apart}" if staying else text


def success(schedule: ScheduleData) -> str:
    """What the search's first aim comes to: without windows, no parcel can be late."""
    return "on time" if schedule.door_to_door["window_h"].count() else "carried"


def verdict_sentences(schedule: ScheduleData) -> str:
    verdict = schedule.verdict
    currency = schedule.case.currency

    def outcome(saving: float) -> str:
        return f"{'saves' if saving >= 0 else 'loses'} {money(currency, abs(saving))}"

    text = f"As scheduled, the day {outcome(verdict.saving)} against sending everything by road"
    if schedule.metrics.parcels_missed <= _PROVEN_SHARE * schedule.metrics.parcels_planned:
        return f"{text}, as planned."
    text += (
        ": the missed parcels go by road, and every site is still paid for. "
        f"The plan, which counts on carrying them, {outcome(verdict.planned_saving)}."
    )
    if verdict.social_saving != verdict.saving:
        text += f" Counting external costs, the day {outcome(verdict.social_saving)}."
    return text


def findings(schedule: ScheduleData) -> list[tuple[str, str]]:
    """Labelled sentences on all that follows the headline."""
    if schedule.metrics.parcels_planned == 0:
        return []
    labelled = [
        ("Verdict", verdict_sentences(schedule)),
        ("Windows", _windows(schedule)),
        ("Bound", _bound(schedule)),
        ("Late", _not_on_time(schedule, "late", "arrive late")),
        ("Missed", _not_on_time(schedule, "missed", "are left to the road")),
        ("No train", _legs_without_trains(schedule)),
        ("To gain", _gains(schedule)),
        ("Time", _times(schedule)),
        ("Trains", _trains(schedule)),
        ("Waiting", _waiting(schedule)),
    ]
    return [(label, text) for label, text in labelled if text]


def summarise(schedule: ScheduleData) -> str:
    return paragraphs([(success(schedule).capitalize(), headline(schedule)), *findings(schedule)])


def summary_data(schedule: ScheduleData) -> dict[str, Any]:
    """The summary for programs."""
    return {
        "case": schedule.case.name,
        "scenario": str(schedule.plan.scenario),
        "overrides": dict(schedule.overrides),
        "metrics": asdict(schedule.metrics),
        "verdict": asdict(schedule.verdict),
        "causes": by_cause(schedule).to_dicts(),
        "gains": schedule.gains.to_dicts(),
        "run": asdict(schedule.run) | {"search_seconds": schedule.search_seconds},
    }


def by_cause(schedule: ScheduleData) -> pl.DataFrame:
    """cause, late and missed; the largest first."""
    totals = schedule.causes.group_by("cause", maintain_order=True).agg(pl.sum("late", "missed"))
    return totals.sort(pl.col("late") + pl.col("missed"), descending=True, maintain_order=True)


def describe_change(schedule: ScheduleData, gain: dict[str, Any]) -> str:
    """A row of `gains`, as the subject of a sentence."""
    line = gain["line"]
    station = _station_name(schedule, gain["station"])
    if gain["change"] == "longer_stop":
        handled = amount(gain["parcels_per_stop"])
        return f"Stops long enough for {handled} parcels at {station} on line {line}"
    end = _station_name(schedule, gain["to"])
    return f"One more train on line {line} ({station} at {short_time(gain['time'])} to {end})"


def duration(minutes: float) -> str:
    """35 min, 2 h 05 min."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def short_time(clock: str) -> str:
    """HH:MM:SS without its seconds."""
    return clock.rsplit(":", 1)[0]


def _on_time_without_a_train(schedule: ScheduleData) -> float:
    loads = schedule.loads.filter(pl.col("trains").is_null(), status="on_time")
    return float(loads["parcels"].sum())


def _windows(schedule: ScheduleData) -> str:
    free = schedule.door_to_door.filter(pl.col("window_h").is_null())
    minutes = schedule.loads.join(free, ["depot", "customer"], "semi")["minutes"].drop_nulls()
    if minutes.is_empty():
        return ""
    which = "The case gives these pairs no window"
    if free.height < schedule.door_to_door.height:
        which = f"For {counted(free.height, 'pair')} the case gives no window"
    return (
        f"{which} (window_h in demand.csv), so the tables count a parcel as on time however long "
        f"it takes. The slowest takes {duration(max(minutes))}."
    )


def _bound(schedule: ScheduleData) -> str:
    metrics = schedule.metrics
    more = "has more on time" if success(schedule) == "on time" else "carries more"
    gap = metrics.on_time_bound - metrics.parcels_on_time
    if gap <= min(_PROVEN_SHARE * metrics.parcels_planned, _PROVEN_PARCELS):
        return f"No schedule on these trains {more}."
    found = (
        "the best found before the interruption" if schedule.run.interrupted else "the best found"
    )
    by_gap = more.replace("more", f"over {amount(gap)} more")
    return f"This is {found}. No schedule on these trains {by_gap}."


def _not_on_time(schedule: ScheduleData, status: str, predicate: str) -> str:
    causes = by_cause(schedule).filter(pl.col(status) > 0).sort(status, descending=True)
    if causes.is_empty():
        return ""
    parcels = f"{amount(float(causes[status].sum()))} parcels {predicate}"
    if causes.height == 1:
        return f"{parcels}. The cause is {CAUSES[causes['cause'].item()]}."
    parts = [
        f"{CAUSES[cause]} ({amount(number)})"
        for cause, number in causes.select("cause", status).iter_rows()
    ]
    return f"{parcels}. The causes are {series(parts)}."


def _legs_without_trains(schedule: ScheduleData) -> str:
    if schedule.metrics.parcels_missed == 0:
        return ""
    legs = legs_without_trains(decisions_of(schedule.plan).routes, offered_trains(schedule))
    named = [
        f"line {leg.line} from {_station_name(schedule, leg.stops[0])} to "
        f"{_station_name(schedule, leg.stops[-1])} ({amount(legs[leg])} parcels)"
        for leg in sorted(legs, key=lambda leg: -legs[leg])[:_LEGS_NAMED]
    ]
    if len(legs) > len(named):
        named.append(f"{len(legs) - len(named)} more")
    if not named:
        return ""
    return f"The plan has legs that no train runs whole, calling at both ends: {series(named)}."


def _gains(schedule: ScheduleData) -> str:
    useful = schedule.gains.filter(pl.col("parcels_gained") > 0)
    if useful.is_empty():
        tried = schedule.gains.height
        return f"No gain was found from the {counted(tried, 'change')} tried." if tried else ""
    sentences = []
    in_time = " on time" if success(schedule) == "on time" else ""
    for gain in useful.unique("change", keep="first", maintain_order=True).to_dicts():
        gained = amount(gain["parcels_gained"])
        change = describe_change(schedule, gain)
        sentences.append(f"{change} would bring at least {gained} more{in_time}.")
    sentences.append(f"Of {counted(schedule.gains.height, 'change')} tried, none gained more.")
    return " ".join(sentences)


def _times(schedule: ScheduleData) -> str:
    metrics = schedule.metrics
    if metrics.mean_door_to_door_min is None or metrics.mean_road_min is None:
        return ""
    return (
        f"Door to door, the parcels carried take {duration(metrics.mean_door_to_door_min)} on "
        f"average. By road, leaving as soon as they are ready: {duration(metrics.mean_road_min)}."
    )


def _trains(schedule: ScheduleData) -> str:
    settings = schedule.case.settings.trains
    offered = counted(schedule.metrics.trains_offered, "train")
    if schedule.case.trains is None:
        every = amount(settings.every_min)
        service = f"A regular service of {offered}, every {every} min in {settings.hours}"
    else:
        service = f"The case lists {offered}"
        if unused := [key for key in _OF_THE_REGULAR_SERVICE if key in schedule.overrides]:
            service += f", so overriding {series(unused)} changes nothing"
    room = f"Each holds {amount(train_capacity(schedule.case))} parcels"
    if math.isfinite(settings.parcels_per_stop):
        room += f", and handles {amount(settings.parcels_per_stop)} at a stop"
    return f"{service}. {room}."


def _waiting(schedule: ScheduleData) -> str:
    if schedule.waiting.is_empty():
        return ""
    fullest = schedule.waiting.row(0, named=True)
    return (
        f"The most parcels that wait at once are {amount(fullest['peak_parcels'])}, at "
        f"{_station_name(schedule, fullest['station'])} at {short_time(fullest['peak_time'])}."
    )


def _station_name(schedule: ScheduleData, station: str) -> str:
    name: str | None = schedule.case.stations.filter(id=station)["name"].item()
    return name or station
