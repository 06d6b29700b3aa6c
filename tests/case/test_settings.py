from pathlib import Path

import pytest

from mulsrs.case import load
from mulsrs.case.reader.config import FILE_OPTIONS
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.settings import SETTINGS
from mulsrs.errors import InputError
from mulsrs.tables import limits
from tests.case.samples import assert_same, faults_of, varied

DOCS = Path(__file__).parents[2] / "docs" / "reference"


def test_an_override_sets_the_setting_and_every_cell(frozen):
    case = frozen.with_overrides(
        {"stations.fixed_cost": "20000", "hubs.status": "Closed", "hubs.max_transfers": "0"}
    )
    assert case.stations["fixed_cost"].to_list() == [20000.0] * 4
    assert case.stations.schema == frozen.stations.schema
    assert (case.settings.stations.fixed_cost, case.hubs["status"][0]) == (20000, "closed")
    assert case.overrides == {
        "stations.fixed_cost": 20000,
        "hubs.status": "closed",
        "hubs.max_transfers": 0,
    }
    assert frozen.overrides == {}


def test_an_override_scales_the_setting_and_every_cell(frozen):
    case = frozen.with_overrides({"lines.intake": "x0.5"})
    assert (case.lines["intake"].to_list(), case.settings.lines.intake) == (
        [350000, 225000],
        450000,
    )


@pytest.mark.parametrize(
    ("first", "second", "recorded"), [("x2", "x1.5", "x3"), (10, "x2", 20), ("x2", 7.5, 7.5)]
)
def test_two_overrides_of_a_key_compose_into_one(frozen, first, second, recorded):
    case = frozen.with_overrides({"stations.fixed_cost": first}).with_overrides(
        {"stations.fixed_cost": second}
    )
    assert case.overrides == {"stations.fixed_cost": recorded}
    assert_same(frozen.with_overrides(case.overrides), case)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("hubs.capcity", 1, "Did you mean 'hubs.capacity'"),
        ("hubs.capacity", "300,000", "is not a number"),
        ("hubs.capacity", "nan", "is not a number"),
        ("hubs.capacity", True, "is not a number"),
        ("hubs.capacity", 10**400, "is not a number"),
        ("hubs.capacity", -1, "0 or more"),
        ("hubs.capacity", "x-1", "cannot be scaled"),
        ("hubs.max_transfers", "x1.5", "not a whole number"),
        ("hubs.status", "x2", "cannot be scaled"),
        ("hubs.status", "opn", "Did you mean 'open'"),
        ("screening.road_kmh", 0, "above 0"),
        ("demand.factor", 0, "above 0"),
        ("demand.growth", 2, "Use demand.factor"),
        ("trains.ready", "9,13", "is no time"),
        ("trains.hours", "09:00", "is no span"),
        ("stations.status", "open", "'1e3' open both as a freight station and as a hub"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_override_is_refused(frozen, key, value, message):
    with pytest.raises(InputError, match=message):
        frozen.with_overrides({key: value})


def test_every_fault_of_case_toml_is_listed_with_its_line(tmp_path):
    toml = "format = 1\nreach_km = 2\n[hubs]\ncapacity = -5\n"
    toml += '[files]\ndecimal = "dot"\nencoding = "klingon"\n'
    assert faults_of(varied(tmp_path, toml=toml)) == [
        "case.toml, row 2: there is no setting 'reach_km'. Did you mean 'stations.reach_km'? "
        "Correct it, or delete it.",
        "case.toml, row 4: hubs.capacity = -5 is out of range. Give a number that is 0 or more.",
        "case.toml, row 6: files.decimal cannot be 'dot'. Use point or comma.",
        "case.toml, row 7: there is no encoding 'klingon'. Use one like gbk, cp1252 or shift_jis.",
    ]


def test_a_newer_format_is_the_only_fault(tmp_path):
    [fault] = faults_of(varied(tmp_path, toml="format = 3\nnovelty = 1\n", links="other"))
    assert "format = 3 is newer" in fault


def test_broken_toml_shows_its_line(tmp_path):
    [fault] = faults_of(varied(tmp_path, toml="[hubs]\ncapacity = 300,000\n"))
    assert fault.startswith("case.toml, row 2: is not valid TOML")
    assert "'capacity = 300,000'" in fault


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_case_toml_is_read_as_windows_saves_it(tmp_path, encoding):
    assert load(varied(tmp_path, toml='name = "南京"\r\n'.encode(encoding))).name == "南京"


def test_the_docs_table_of_settings_is_the_declaration():
    declared = []
    for key, setting in SETTINGS.items():
        default = str(setting.default).lower().removesuffix(".0")
        meaning = f"{setting.help} ({setting.unit})" if setting.unit else setting.help
        if setting.kind in ("number", "whole", "choice") and setting.allowed != "0 or more":
            meaning += f"; {setting.allowed}"
        cells = [f"`{key}`" + "²" * (setting.format > 1), default, meaning]
        if setting.section not in ("truck", "feeder", "last_mile"):  # they are as `direct`
            declared.append(f"| {' | '.join(cells)} |")
    page = (DOCS / "case-format.md").read_text("utf-8")
    table = page.split("| default | meaning |\n")[1].split("\n\n")[0]
    assert table.splitlines()[1:] == declared, "\n".join(declared)


def test_the_docs_name_every_column_option_and_limit():
    pages = "".join(
        (DOCS / name).read_text("utf-8") for name in ("case-format.md", "reading-files.md")
    )
    names = [
        *FILE_OPTIONS,
        *(column.name for schema in SCHEMAS.values() for column in schema.columns),
    ]
    sizes = [*limits.MAX_ROWS.values(), limits.MAX_COLUMNS, limits.MAX_CELLS]
    megabytes = [limits.MAX_FILE_BYTES, limits.MAX_UNPACKED_BYTES, limits.MAX_SETTINGS_BYTES]
    wanted = [
        *(f"`{n}`" for n in names),
        *(f" {n:,} " for n in sizes),
        *(f" {n // 10**6:,} MB" for n in megabytes),
    ]
    assert [text for text in wanted if text not in pages] == []


@pytest.mark.parametrize(("second", "factor"), [(3, 3), ("x1.5", 3), ("1", 1)])
def test_a_later_demand_factor_replaces_or_scales_the_first(frozen, second, factor):
    case = frozen.with_overrides({"demand.factor": 2}).with_overrides({"demand.factor": second})
    assert case.overrides == {"demand.factor": factor}
    assert case.demand["parcels"].to_list() == [factor * each for each in frozen.demand["parcels"]]


def test_an_optional_figure_can_be_taken_back(frozen):
    given = frozen.with_overrides({"direct.cost_per_km": 9, "trains.parcels_per_stop": 50})
    case = given.with_overrides({"direct.cost_per_km": "None", "trains.parcels_per_stop": "inf"})
    assert case.settings == frozen.settings
    assert case.overrides == {"direct.cost_per_km": "none", "trains.parcels_per_stop": "unlimited"}


def test_times_in_case_toml_get_one_spelling(tmp_path):
    toml = '[trains]\nready = [09:00:00, "1:30 pm"]\nhours = "9:30 – 16:00; 22:00-2:00"\n'
    trains = load(varied(tmp_path, toml=toml)).settings.trains
    assert (trains.ready, trains.hours) == ("09:00,13:30", "09:30-16:00,22:00-02:00")
