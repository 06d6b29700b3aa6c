"""The brief as two pages of A4, and as a few lines for a terminal."""

from collections.abc import Iterable, Sequence

from mulsrs.case import Case, names_in_language
from mulsrs.plans.door_to_door import LEFT_OUT, DoorToDoorData
from mulsrs.report.kit.page import templates
from mulsrs.studies.brief.drawings import BriefMap, futures_chart, tariff_chart
from mulsrs.studies.brief.record import BriefRecord, MetroSite
from mulsrs.studies.brief.wording import Wording
from mulsrs.words import paragraphs

_SITES_SHOWN = 10
_LINES_SHOWN = 4


def brief_html(record: BriefRecord, plan: DoorToDoorData, language: str) -> str:
    words = Wording(record, language)
    names = _names(plan.case, language)
    return (
        templates(__package__)
        .get_template("brief.html")
        .render(
            brief=record,
            scheme=words.scheme,
            words=words,
            say=words.say,
            names=names,
            map=BriefMap(plan, names, words.say),
            tariff_chart=tariff_chart(words.scheme, words.say),
            futures_chart=futures_chart(record.futures, words.say) if record.sites else None,
            sites=_sites_shown(words.scheme.sites),
            lines=words.scheme.lines[:_LINES_SHOWN],
        )
    )


def brief_summary(record: BriefRecord, remarks: Iterable[str]) -> str:
    words = Wording(record, "en")
    say = words.say
    changes = [words.change(one) for one in record.switching_values if one.factor is not None]
    would = "would wipe out the gain" if words.pays_now else "would make it gain"
    labelled = [
        ("Verdict", f"{say(f'verdict.{record.verdict}')} {words.verdict()} {words.conditions()}"),
        ("Warning", words.dear_pairs()),
        ("Gain", f"{say.money(record.gain)} a day ({words.gain_range()})."),
        ("Tariff", f"{words.tariff()[0]} {words.at_tariff()}"),
        ("Switching", f"Each of these {would}: {'; '.join(changes)}." if changes else ""),
        ("Trucks", words.truck_ban()),
        ("Assumed", words.assumptions()),
        *(("Note", remark) for remark in remarks),
        ("Left out", f"The model leaves out {'; '.join(LEFT_OUT)}."),
    ]
    return f"{say('page.question', case=record.case)}\n\n{paragraphs(labelled)}"


def _names(case: Case, language: str) -> dict[str, dict[str, str]]:
    tables = ("stations", "depots", "lines")
    return {table: names_in_language(case, table, language) for table in tables}


def _sites_shown(sites: Sequence[MetroSite]) -> list[MetroSite]:
    """The busiest, in their order."""
    busiest = sorted(sites, key=lambda site: -site.parcels)[:_SITES_SHOWN]
    return [site for site in sites if site in busiest]
