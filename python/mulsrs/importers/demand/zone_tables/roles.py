"""The columns of a table of zones or of parcels, under the names that publishers give them."""

import re
from dataclasses import replace

import numpy as np

from mulsrs.case import LAT, LON, NAME, X_KM, Y_KM, Case, coordinates, unit_sizes
from mulsrs.importers.columns import Role, position_roles
from mulsrs.importers.contents import TableField, is_counts, is_numbers, is_running_order
from mulsrs.importers.demand.dates import FULL_DATE, is_days
from mulsrs.importers.gis import SHAPE_TEXT
from mulsrs.tables import POSITIVE, Column, fold

_YEARS = (10, 20, 100, *range(2000, 2041))  # the US census writes POP10, POP20 and POP100
_PEOPLE_IN = unit_sizes(
    {
        1: "people persons 人",
        1e3: "thousand thousands inthousands thousandpeople thousandpersons thousandsofpeople "
        "thousandsofpersons 000 000s 1000 1000s 1000people 1000persons "
        "tsd tausend milliers 千人 千",
        1e4: "万人 万 10000 10000people 10000persons",
        1e6: "million millions inmillions millionpeople millionpersons mio 百万人 百万",
    }
)
_POPULATION_NAMES = (
    "pop people persons residents inhabitants total_population total_pop tot_pop tot_p pop_total "
    "population_total einwohner poblacion populacao habitantes 人口 人口数 总人口 常住人口"
)

_POPULATION_WORDS = (
    "pop popul* totpop poptot* people persons residents inhabitants einwohner* ew ewz bevolkerung* "
    "bevoelkerung* poblacion poblacio pob pobtot personas habitantes habitants moradores pessoas "
    "popolazione abitanti residenti inwoners inw bevolking befolkning folkmangd vaesto asukkaita "
    "ludnosc obyvatel* nepesseg nufus penduduk население населения жителей πληθυσμος "
    "人口 인구 ประชากร سكان السكان"
)
# Of a part of the people, or of a ratio.
_NOT_ALL_PEOPLE = (
    "dens* *dichte km km2 sqkm ha per pct percent* share rate ratio change growth rank moe error "
    "m f male* female* men women hombres mujeres homens mulheres hommes femmes mannlich weiblich "
    "age* under over plus ans anos jahre* 0 14 15 18 60 64 65 75 sc st urban rural foreign* "
    "плотность 密度 男 女 比 率 歳 岁 外 户籍 밀도 남 여"
)
_ALL = re.compile("tot|gesamt|всего|总|總|総|총")
_PARCEL_WORDS = (
    "quantity qty num count pieces pcs parcels packages anzahl menge stuck pakete quantite colis "
    "cantidad quantidade bultos paquetes pacotes colli количество "
    "数量 件数 件量 包裹数 包裹量 個数 수량"
)
_NOT_PARCELS = (
    "id order tracking waybill house street door floor phone zip post* route stop line seq* "
    "attempt* courier driver vehicle truck invoice customer"
)
_MOST_PARCELS_IN_A_ROW = 5000  # at the median: larger numbers are codes
_DAY_WORDS = "date* day time* datum fecha data dia jour tarih дата 日期 时间 日付 日時 날짜 일자"
_AREA_WORDS = (
    "*area* aland *flache *flaeche superficie surface oppervlakte hectares площадь 面积 面積 면적"
)
# By the end of a folded header.
_KM2_IN = {
    r"(km2|sqkm|kmsq|qkm|kmq|squarekilomet(re|er)s|км2|квкм|平方公里|平方千米)$": 1.0,
    r"(ha|hectares?|hektar|га|公顷)$": 0.01,  # noqa: RUF001
    r"(m2|sqm|qm|м2|平方米|^aland\d*)$": 1e-6,
    r"(sqmi|mi2|sqmiles|squaremiles)$": 2.589988,
    r"acres$": 0.004046856,
}

# Other names that --column takes for a role.
ALIASES = {"x": "x_km", "y": "y_km", "date": "day", "zone": "id"}
POSITIONS = ("lon", "lat", "x_km", "y_km", "lon_lat", "lat_lon", "position", "geometry")
KEYS = ("key", "boundary_key")


def km2_in_unit(header: str) -> float | None:
    """The size of the unit of area that a header ends with."""
    sizes = (size for ending, size in _KM2_IN.items() if re.search(ending, fold(header)))
    return next(sizes, None)


def _is_all_people(field: TableField) -> bool:
    """The total among several columns of people, or the Z of a grid that GDAL wrote as X, Y, Z."""
    name = fold(field.header)
    if name in POPULATION.column.spellings:
        return False  # beside another whole header, as pop2020, it may be of any year
    stems = (word.strip("*") for word in _POPULATION_WORDS.split())
    says_people = any(fold(stem) in name for stem in stems if stem != "ew")
    return is_numbers(field) and (name == "z" or (says_people and bool(_ALL.search(name))))


def _is_parcels(field: TableField) -> bool:
    if not is_counts(field):
        return False
    is_row_number = is_running_order(field) and field.sample.is_unique().all()
    return not is_row_number and bool(np.median(field.numbers) <= _MOST_PARCELS_IN_A_ROW)


def _is_shapes(field: TableField) -> bool:
    return field.matches(SHAPE_TEXT)


_POPULATION_HEADERS = (
    *_POPULATION_NAMES.split(),
    *(f"{word}{year}" for word in ("pop", "population") for year in _YEARS),
)
POPULATION = Role(
    Column("population", "count", _POPULATION_HEADERS, units=_PEOPLE_IN),
    _POPULATION_WORDS,
    is_numbers,
    _is_all_people,
    never=_NOT_ALL_PEOPLE,
)
_ZONE_ID_NAMES = ("zone", "zone_id", "zone_code", "geoid", "geoid10", "geoid20", "区域编号")
ID = Role(Column("id", "id", (*_ZONE_ID_NAMES, "code", "编号")))
# The US Census Bureau spreads an id over these columns.
CENSUS_ID = tuple(
    Role(Column(name, "id")) for name in ("statefp", "countyfp", "tractce", "blkgrpce")
)
ZONE_NAME = Role(
    replace(NAME, synonyms=(*NAME.synonyms, "ward_name", "district_name", "namelsad", "街道")),
    any_will_do=True,
)
CONGESTION = Role(Column("congestion", "measure", range=POSITIVE))
AREA_KM2 = Role(
    Column("area_km2", "text"),
    _AREA_WORDS,
    lambda field: km2_in_unit(field.header) is not None,
    never="dens* pop* per water floor built green 密度 人",
    any_will_do=True,
)

# Of a carrier's records. There, a column `id` is the parcel's.
PARCELS = Role(
    Column("parcels", "count", ("pieces", "packages", "件数")),
    _PARCEL_WORDS,
    _is_parcels,
    never=_NOT_PARCELS,
)
AREA = Role(
    Column("area", "id", (*_ZONE_ID_NAMES, "area_id", "postcode", "postal_code", "zip", "区域"))
)
DAY = Role(
    Column("day", "text", ("date", "ds", "delivery_date", "delivered", "日期")),
    _DAY_WORDS,
    is_days,
    lambda field: field.matches(FULL_DATE),
)
MONTH = Role(Column("month", "text", ("week", "monat", "mes", "mois", "月", "月份")))
DEPOT = Role(Column("depot", "id", ("depot_id", "depot_code")))


def place_roles(case: Case, is_projected: bool) -> list[Role]:
    """Those of `POSITIONS`. A projection's coordinates are in its own unit, under any header."""
    lon = replace(LON, synonyms=(*LON.synonyms, "intptlon", "intptlong", "centroid_lon"))
    lat = replace(LAT, synonyms=(*LAT.synonyms, "intptlat", "centroid_lat"))
    x, y = X_KM, Y_KM
    if is_projected:
        lon, lat = replace(lon, range=x.range), replace(lat, range=y.range)
        x, y = replace(x, units={}), replace(y, units={})
    plane = [
        Role(x, "x east easting rechtswert ost xcoord* coordx", is_numbers, unless=("lon",)),
        Role(y, "y north northing hochwert nord ycoord* coordy", is_numbers, unless=("lon",)),
    ]
    if not case.geographic:
        return [*plane, Role(lon), Role(lat)]
    east, north = np.median(coordinates(case.stations), axis=0)
    roles = {role.name: role for role in position_roles((east, north))}
    roles["lon"] = replace(roles["lon"], column=lon)
    roles["lat"] = replace(roles["lat"], column=lat)
    roles["geometry"] = replace(
        roles["geometry"], fits=_is_shapes, tells=_is_shapes, unless=(), any_will_do=True
    )
    return [*roles.values(), *plane]
