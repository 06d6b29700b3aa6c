"""The columns of a list of stops."""

from dataclasses import replace

from mulsrs.case import SCHEMAS
from mulsrs.importers.columns import Role, position_roles
from mulsrs.importers.contents import (
    TWO_NUMBERS,
    TableField,
    is_few_values,
    is_filled,
    is_in_degree_range,
    is_names,
    is_numbers,
    is_text,
)
from mulsrs.tables import Column, Range

_ANY_NUMBER = Range(-1e9, 1e9)
_LENGTH_UNITS = next(each.units for each in SCHEMAS["links"].columns if each.name == "km")
_LINE_WORDS = (
    "line lines linename lineid route routes linie* ligne* linea* linee linha* lijn* linia linje "
    "linka linja hat hatt corridor tuyen jalur лини* ліні* ветка γραμμη خط الخط 线 線 호선 노선 "
    "선명 สาย"
)
_LIKE_A_LINE = r"(?i)[线線]|선$|\b(line|linie|ligne|l[ií]nea|linha|lijn|linia|hatt.|линия|лінія)\b"
_COLOR_WORDS = "color colour farbe couleur cor colore kleur цвет 颜色 顏色 色 색상"
_CHANGE_WORDS = "transfer* connect* interchange* correspondance* umstieg 换乘 轉乘 乗換 환승"


def could_be_lines(field: TableField) -> bool:
    """Not the kind of a route, as exports of OpenStreetMap have it."""
    return is_filled(field) and not field.matches("^(subway|metro|tram|train|light_rail|monorail)$")


def _repeats(field: TableField) -> bool:
    return could_be_lines(field) and len(field.values) < len(field.cells)


def _is_lines(field: TableField) -> bool:
    return is_few_values(field) and field.matches(_LIKE_A_LINE)


def _is_codes(field: TableField) -> bool:
    return field.matches(r"^[A-Za-z]{0,4}[ -]?\d+(-\d+|[A-Za-z]|[.,]0+)?$") and not is_few_values(
        field
    )


def _is_lettered_codes(field: TableField) -> bool:
    return _is_codes(field) and not is_numbers(field)


def _has_two_numbers(field: TableField) -> bool:
    return bool(field.sample.str.contains(TWO_NUMBERS).any())


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


LINE = Role(
    Column("line", "id", _names("line_name route_name 线路 线路名称 线路名 路線名 노선명")),
    _LINE_WORDS,
    _repeats,
    _is_lines,
    never=f"{_COLOR_WORDS} {_CHANGE_WORDS} length count type status order seq* 长度 类型 数",
)
COLOR = Role(
    Column("color", "text"),
    f"{_COLOR_WORDS} hex stroke",
    lambda field: field.matches("^#?[0-9A-Fa-f]{6}$"),
    never="text",
    any_will_do=True,
)
_NAME = Role(
    Column(
        "name",
        "text",
        _names(
            "station_name stop_name station stop estacion estacao haltestelle nom nombre nome "
            "站名 站点名称 车站名称 站点名 站点 车站 名称 地铁站 駅名 역명"
        ),
    ),
    "*name nom nombre nome naam namn navn nazwa nazev nama adi station* stop stops gare estacion* "
    "estacao stazione fermata haltestelle* bahnhof stacja stanice istasyon* stasiun станц* "
    "назва* наименование اسم محطة المحطة 站 名 駅 역 สถานี",
    is_text,
    is_names,
    never=f"{_LINE_WORDS} {_CHANGE_WORDS} city district operator address adresse direccion "
    "endereco type layout адрес 地址 住所 주소 城市 기관",
    any_will_do=True,
)
_ORDER = Role(
    Column(
        "order",
        "text",
        _names("sequence seq stop_sequence stop_order station_order 站序 顺序 序号 站点序号"),
    )
)
_DISTANCE = Role(
    Column(
        "distance",
        "measure",
        _names(
            "km distance_km distance_m dist chainage distance_from_start distance_from_start_km "
            "distance_from_first_station distance_along_line cumulative_distance cumulative_km "
            "distance_from_previous distance_to_next 里程 累计里程 距离 站间距"
        ),
        range=_ANY_NUMBER,
        units=_LENGTH_UNITS,
    )
)
_BRANCH = Role(Column("branch", "id", _names("variant ramal 支线 支線 지선")))
_DIRECTION = Role(Column("direction", "id", _names("direction_id richtung sentido 方向 上下行")))
_CODE = Role(
    Column("code", "text"),
    "code cd codigo no nr number 编号 編號 番号 코드 번호",
    _is_codes,
    _is_lettered_codes,
    never="zip post*",
    any_will_do=True,
)


def stop_roles(*, has_positions: bool, is_projected: bool) -> list[Role]:
    """Those of a table or, if its stops have their positions already, of a layer."""
    others = [LINE, _NAME, _ORDER, _DISTANCE, _BRANCH, _DIRECTION, COLOR, _CODE]
    if has_positions:
        return others
    fits = is_numbers if is_projected else is_in_degree_range
    axes = [
        Role(Column(axis, "measure", range=_ANY_NUMBER), words, fits, unless=("lon",))
        for axis, words in (("x", "x x坐标 x좌표 easting"), ("y", "y y坐标 y좌표 northing"))
    ]
    axes = [replace(axis, is_ambiguous=True) for axis in axes]
    return [*map(_with_usual_headers, position_roles()), *axes, *others]


def _with_usual_headers(role: Role) -> Role:
    """Of positions in several datums, those in WGS 84 come first."""
    headers = {
        "lon": _names("wgs84_lon wgs84_lng lon_wgs84"),
        "lat": _names("wgs84_lat lat_wgs84"),
        "position": _names("location coordinates 坐标"),
    }
    synonyms = (*role.column.synonyms, *headers.get(role.name, ()))
    role = replace(role, column=replace(role.column, synonyms=synonyms))
    return replace(role, fits=_has_two_numbers) if role.name == "position" else role
