"""The columns of a table of zones or of parcels, under the names that publishers give them."""

from dataclasses import replace

from mulsrs.case import LAT, LON, NAME, X_KM, Y_KM, unit_sizes
from mulsrs.tables import POSITIVE, Column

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

POPULATION = Column(
    "population",
    "count",
    (
        *_POPULATION_NAMES.split(),
        *(f"{word}{year}" for word in ("pop", "population") for year in _YEARS),
    ),
    required=True,
    units=_PEOPLE_IN,
)
Z = replace(POPULATION, synonyms=("z",))  # of a grid that GDAL has written as X, Y, Z

_ZONE_ID_NAMES = ("zone", "zone_id", "zone_code", "geoid", "geoid10", "geoid20", "区域编号")
ID = Column("id", "id", (*_ZONE_ID_NAMES, "code", "编号"))
# The US Census Bureau spreads an id over these columns.
CENSUS_ID = tuple(Column(name, "id") for name in ("statefp", "countyfp", "tractce", "blkgrpce"))
DETAILS = (
    replace(NAME, synonyms=(*NAME.synonyms, "ward_name", "district_name", "namelsad", "街道")),
    Column("congestion", "measure", range=POSITIVE),
)

DEGREES = (
    replace(LON, synonyms=(*LON.synonyms, "intptlon", "intptlong", "centroid_lon")),
    replace(LAT, synonyms=(*LAT.synonyms, "intptlat", "centroid_lat")),
)
PLANE = (X_KM, Y_KM)
PROJECTED = (replace(X_KM, units={}), replace(Y_KM, units={}))  # in the unit of their own CRS

# Of a carrier's records. There, a column `id` is the parcel's.
AREA = Column("area", "id", (*_ZONE_ID_NAMES, "area_id", "postcode", "postal_code", "zip", "区域"))
DAY = Column("day", "text", ("date", "ds", "delivery_date", "delivered", "日期"))
DEPOT = Column("depot", "id", ("depot_id", "depot_code"))
PIECES = Column("parcels", "count", ("pieces", "packages", "件数"))
