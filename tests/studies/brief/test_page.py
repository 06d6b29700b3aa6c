import re
from dataclasses import replace
from html import unescape
from string import Formatter

import pytest

import mulsrs
from mulsrs.case import names_in_language
from mulsrs.report.door_to_door import DearPairs
from mulsrs.studies.brief import languages
from mulsrs.studies.brief.catalogue import Translator
from mulsrs.studies.brief.record import AssumedFigure
from tests.report.browsing import chromium, opened
from tests.studies.brief.valley import valley

LONG = "<b>Praça Marechal Deodoro 上海野生动物园东方体育中心</b> – Shopping Metrô Tucuruvi {}"
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?%?")
SPILLING = """() => [...document.querySelectorAll(".sheet, .sheet > *")]
    .filter((box) => box.scrollHeight > box.clientHeight + 2
        || box.scrollWidth > box.clientWidth + 2)
    .map((box) => box.innerText.slice(0, 40))"""


def leaves(value, key=""):
    if isinstance(value, dict | list):
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{key}/{name}")
    else:
        yield key, value


def gaps(language):
    return {
        key: {name for _, name, _, _ in Formatter().parse(text) if name}
        for key, text in leaves(Translator(language).entries)
        if not key.endswith("/one")
    }


@pytest.mark.parametrize("language", languages())
def test_each_catalogue_has_the_english_entries_with_their_gaps(language):
    assert gaps(language) == gaps("en")


def test_the_chinese_says_that_a_model_translated_it(briefs):
    assert "由语言模型翻译" in briefs["pays"]._data.html("zh")


def test_names_come_from_the_column_of_their_language():
    case = mulsrs.load("nanjing-pilot")
    names = [names_in_language(case, "stations", language)["nanjing"] for language in ("zh", "en")]
    assert names == ["南京站", "Nanjing Railway Station"]


@pytest.mark.parametrize("language", languages())
def test_every_figure_on_the_pages_is_in_the_record(briefs, language):
    for brief in briefs.values():
        html = re.sub(r"<(style|svg).*?</\1>", "", brief._data.html(language), flags=re.DOTALL)
        text = unescape(re.sub(r"<[^>]*>", " ", html))
        values = [value for _, value in leaves(brief.record)]
        for words in (value for value in values if isinstance(value, str) and NUMBER.match(value)):
            text = text.replace(words, "")
        numbers = [abs(value) for value in values if isinstance(value, int | float)]
        shown = NUMBER.findall(text)
        assert len(shown) > 30
        for figure in shown:
            digits = figure.rstrip("%").replace(",", "")
            scale = 100 if figure.endswith("%") else 1
            decimals = len(digits.partition(".")[2])
            assert digits in {f"{scale * number:.{decimals}f}" for number in numbers}, figure


def test_the_brief_warns_when_a_few_pairs_make_most_of_the_cost(briefs, tmp_path):
    """In 2 hours, a round to the far customer has time for about one door."""
    case = valley().replace(
        customers={"id": ["a", "b", "far"], "x_km": [1, 1, 24.5], "y_km": [0, 1, 0]},
        demand={
            "depot": ["D"] * 3,
            "customer": ["a", "b", "far"],
            "parcels": [450, 450, 100],
            "window_h": [8, 8, 2],
        },
    )
    mulsrs.brief(case, futures=1, threads=1).save(tmp_path)
    stored = mulsrs.load_brief(case, tmp_path)
    assert "10.0% of the parcels make" in stored._data.html("en")
    assert "Check the shifts" in stored.summary()
    assert "of the parcels make" not in briefs["pays"]._data.html("en")


def at_its_longest(data):
    """With long names, large sums, full tables and every sentence that may be added."""
    record = data.record
    scheme = record.pilot or record
    full = {
        "sites": [replace(scheme.sites[n % 2], parcels=123_456 + n) for n in range(30)],
        "lines": scheme.lines * 20,
        "built": dict.fromkeys(scheme.built, 123),
        "capital": dict.fromkeys(scheme.capital, 123_456_789),
        "external_gain": 1_234_567,
    }
    keys = Translator("en").entries["assumptions"]["figures"]
    figures = [AssumedFigure(setting=key, value=1_234_567, source="") for key in keys]
    ours = replace(
        record.assumptions, published=18, figures=figures, demand_is_estimated=True, note=LONG * 9
    )
    record = replace(
        record,
        **({"pilot": replace(scheme, **full)} if record.pilot else full),
        case=LONG * 3,
        objective="social",
        min_parcels=123_456,
        trains_checked=False,
        gain=record.gain * 10_000,
        gain_range=[end * 10_000 + side for side, end in enumerate(record.gain_range)],
        futures=replace(record.futures, failed=1),
        assumptions=ours,
        dear_pairs=DearPairs(times=10, count=123, share_of_parcels=0.123, share_of_cost=0.45),
    )
    return replace(data, record=record, plan=replace(data.plan, case=valley(place=LONG)))


def test_each_verdict_prints_on_two_pages_in_each_language_with_long_names(briefs, tmp_path):
    path = tmp_path / "brief.html"
    with chromium() as browser:
        for verdict, brief in briefs.items():
            for language in languages():
                path.write_text(at_its_longest(brief._data).html(language), "utf-8")
                with opened(browser, path) as page:
                    printed = page.pdf(prefer_css_page_size=True)
                    assert len(re.findall(rb"/Type /Page\b", printed)) == 2, (verdict, language)
                    assert page.evaluate(SPILLING) == [], (verdict, language)
                    assert "<b>Praça" in page.locator(".sites").inner_text()
