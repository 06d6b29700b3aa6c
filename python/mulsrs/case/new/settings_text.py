"""The case.toml of a new case, written from the settings' declarations."""

import json
import textwrap
from collections.abc import Mapping

from mulsrs.case.new.vehicles import PRICE_SETS, SourcedValue, price_note
from mulsrs.case.setting import Setting, Value
from mulsrs.case.settings import ROAD_LEGS, settings_of

ABOUT_STARTER = """\
A small synthetic town with two lines. Replace its rows with your own, then run `mulsrs check`
and `mulsrs plan`.

stations   the metro's stations, at x_km and y_km; or rename those lon and lat in every table
links      the track between neighbouring stations, by line; an empty km is the straight distance
lines      optional: each line's name and limits
hubs       optional: costs and limits of the interchanges
depots     where parcels start; leave line and station empty to enter at the nearest station
customers  the zones that receive parcels
demand     parcels a day from each depot to each customer

An empty cell takes the setting of its name. Volumes and costs are per day.
Whether the metro pays turns on the prices. Until you give your own, it is no verdict on your city.
"""
_ABOUT_SECTIONS = {
    "direct": "The vehicle from a depot to a customer, or to its station if it has no tunnel.",
    "feeder": "The vehicle from a station to a terminal.",
    "last_mile": "The vehicle to the customer.",
    "trains": "For `mulsrs schedule`. A table trains.csv takes the place of the regular service.",
}
_FILE_OPTIONS = """
# Only if a file needs it. [files.demand] and the like apply to one table.
# [files]
# encoding = "gbk"        # the code page of files that are not Unicode
# decimal = "comma"       # or "point": how to read 1.234
# coordinates = "gcj02"   # or "bd09", if lon and lat come from a Chinese map
"""
_PAGE_WIDTH = 100
_ASSIGNMENT_WIDTH = 26


def explained(setting: Setting) -> str:
    if setting.choices:
        return f"{setting.help}: {setting.allowed}"
    return f"{setting.help} ({setting.unit})" if setting.unit else setting.help


def starter_toml(prices: str | None) -> str:
    """Every setting at its default, or at the figure that a set of prices gives it."""
    lines = [f"# {line}".rstrip() for line in ABOUT_STARTER.splitlines()]
    lines += ["", "format = 1", 'name = "Sample town"', 'currency = "CNY"']
    if prices:
        lines.append(f"note = {_literal(price_note(prices))}")
    for section in dict.fromkeys(setting.section for setting in settings_of(1).values()):
        lines += _section(section, PRICE_SETS[prices] if prices else {})
    return "\n".join(lines) + "\n" + _FILE_OPTIONS


def with_prices(toml: str, prices: str) -> str:
    """An example's case.toml, with the vehicles of a set of prices in place of its own."""
    import tomlkit

    document = tomlkit.parse(toml)
    document["note"] = f"{document.get('note', '')} {price_note(prices)}".strip()
    lines = []
    for leg in ROAD_LEGS:
        document.pop(leg, None)
        lines += _section(leg, PRICE_SETS[prices])
    return "\n".join([tomlkit.dumps(document).rstrip(), *lines]) + "\n"


def _section(section: str, figures: Mapping[str, SourcedValue]) -> list[str]:
    lines = ["", *_comment(_ABOUT_SECTIONS.get(section, "")), f"[{section}]"]
    for setting in settings_of(1).values():
        if setting.section != section:
            continue
        if figure := figures.get(setting.key):
            lines += _comment(figure.source)
            assignment = f"{setting.name} = {_literal(figure.value)}"
        elif setting.is_optional:
            assignment = f"# {setting.name} = {_literal(setting.default)}"
        else:
            assignment = f"{setting.name} = {_literal(setting.default)}"
        lines.append(f"{assignment:<{_ASSIGNMENT_WIDTH}} # {explained(setting)}")
    return lines


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _PAGE_WIDTH, initial_indent="# ", subsequent_indent="# ")


def _literal(value: Value) -> str:
    return json.dumps(value).removesuffix(".0")
