"""The tables of a case, their columns, and the other names that people give to both."""

from dataclasses import dataclass, replace

from mulsrs.tables import POSITIVE, Column, Range


@dataclass(frozen=True)
class Schema:
    """One table of a case."""

    name: str
    synonyms: tuple[str, ...]
    required: bool
    columns: tuple[Column, ...]


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _id(name: str, synonyms: str, required: bool = True) -> Column:
    return Column(name, "id", _names(synonyms), required)


def _table(name: str, synonyms: str, *columns: Column, required: bool = True) -> Schema:
    return Schema(name, _names(synonyms), required, columns)


def unit_sizes(names_by_size: dict[float, str]) -> dict[str, float]:
    return {name: size for size, names in names_by_size.items() for name in _names(names)}


_KM_IN = unit_sizes(
    {
        1.0: "km 公里 千米",
        1e-3: "m metre metres meter meters 米",
        1.609344: "mi mile miles",
        3.048e-4: "ft feet",
    }
)
_HOURS_IN = unit_sizes(
    {1.0: "h hour hours 小时", 1 / 60: "min minutes 分钟", 24.0: "d day days 天"}
)
_PLANE = Range(-1e8, 1e8)
# A latitude may be as large as a longitude here, so that a swap can be reported as such.
_DEGREES = Range(-180, 180)

_STATION = "station_id station_code stop stop_id 站点 车站 站点编号 车站编号"
_LINE = "line_id line_no route route_id 线路 线路编号"
_DEPOT = "depot_id depot_code udc park warehouse 物流园区 园区 园区编号 仓库 配送中心"
_CUSTOMER = "customer_id customer_code client zone zone_id 客户 客户编号 需求点 区域编号"
_ID = "code no 编号 代码"
_FROM = "from_id from_station from_stop origin start source 起点 起点站"
_TO = "to_id to_station to_stop destination dest end target 终点 终点站"
_NAME = (
    "label station_name stop_name line_name depot_name customer_name zone_name "
    "名称 站名 站点名称 车站名称"
)
_PARCELS = (
    "parcel parcels_per_day packages demand volume quantity qty "
    "包裹 包裹数 包裹量 件数 件量 需求量 货运量"
)

NAME = Column("name", "text", _names(_NAME))
LON = Column("lon", "measure", _names("longitude lng long stop_lon 经度 經度"), range=_DEGREES)
LAT = Column("lat", "measure", _names("latitude stop_lat 纬度 緯度"), range=_DEGREES)
X_KM = Column("x_km", "measure", _names("x easting x坐标 中心点x"), range=_PLANE, units=_KM_IN)
Y_KM = Column("y_km", "measure", _names("y northing y坐标 中心点y"), range=_PLANE, units=_KM_IN)
DEPOT = _id("depot", f"{_DEPOT} from origin 起点")
CUSTOMER = _id("customer", f"{_CUSTOMER} to destination 终点")
PARCELS = Column("parcels", "count", _names(_PARCELS), required=True)

_PLACE = (NAME, LON, LAT, X_KM, Y_KM)
_KM = Column(
    "km",
    "measure",
    _names("length length_km distance distance_km dist 距离 长度 里程"),
    units=_KM_IN,
)
_FIXED_COST = Column("fixed_cost", "count", _names("fixed_costs daily_cost 固定成本"))
_CAPITAL_COST = Column("capital_cost", "count", _names("capital_costs 建设成本"))
_HANDLING_COST = Column("handling_cost", "measure", _names("handling_costs 装卸成本"))
_CAPACITY = Column("capacity", "count", _names("cap 容量 能力"))
_STATUS = Column("status", "text", _names("状态"))

_ACCESS = Column("access", "text")

# A later column goes last in its table, where it moves none that a program reads by position.
_FORMAT_1 = (
    _table(
        "stations",
        "station 站点 车站",
        _id("id", f"{_ID} station {_STATION}"),
        *_PLACE,
        _FIXED_COST,
        _CAPACITY,
        Column("direct_capacity", "count"),
        _STATUS,
        _CAPITAL_COST,
        _HANDLING_COST,
    ),
    _table(
        "links",
        "link 区间",
        _id("line", _LINE),
        _id("from", _FROM),
        _id("to", _TO),
        _KM,
        replace(_CAPACITY, unlimited=True),
    ),
    _table(
        "lines",
        "line 线路",
        _id("id", f"{_ID} line {_LINE}"),
        NAME,
        Column("color", "text", _names("colour 颜色")),
        _CAPACITY,
        Column("intake", "count"),
        required=False,
    ),
    _table(
        "hubs",
        "hub 枢纽 换乘站",
        _id("station", f"id hub hub_id {_STATION}"),
        _FIXED_COST,
        _CAPACITY,
        Column("transfer_cost", "measure", _names("换乘成本 转运成本")),
        _STATUS,
        _CAPITAL_COST,
        required=False,
    ),
    _table(
        "depots",
        "depot 物流园区 园区",
        _id("id", f"{_ID} depot {_DEPOT}"),
        *_PLACE,
        _id("line", _LINE, required=False),
        _id("station", _STATION, required=False),
        _ACCESS,
        _FIXED_COST,
        _CAPITAL_COST,
        _HANDLING_COST,
        Column("ready", "text", _names("ready_times")),
    ),
    _table(
        "customers",
        "customer 客户 需求点",
        _id("id", f"{_ID} customer {_CUSTOMER}"),
        *_PLACE,
        Column(
            "congestion",
            "measure",
            _names("congestion_index 拥堵指数 交通拥堵指数"),
            range=POSITIVE,
        ),
    ),
    _table(
        "demand",
        "demands 需求",
        DEPOT,
        CUSTOMER,
        PARCELS,
        Column("profit", "measure", _names("利润")),
        Column(
            "window_h",
            "measure",
            _names("window window_hours time_window 时间窗 时限"),
            units=_HOURS_IN,
        ),
    ),
    _table(
        "roads",
        "road",
        _id("from", _FROM),
        _id("to", _TO),
        replace(_KM, required=True, synonyms=(*_KM.synonyms, "road_km")),
        Column("from_kind", "text"),
        Column("to_kind", "text"),
        Column("source", "text"),
        required=False,
    ),
    _table(
        "trains",
        "train 列车",
        _id("train", "train_id train_no trip trip_id run 车次 列车"),
        _id("line", _LINE),
        _id("station", _STATION),
        Column("time", "text", _names("departure departure_time 时间 时刻"), required=True),
        Column("calls", "text", _names("stops 停站")),
        required=False,
    ),
)

_COLUMNS_OF_FORMAT_2 = {
    "stations": (
        Column("parcels_per_stop", "count", unlimited=True),
        Column("parcels_per_hour", "count", unlimited=True),
    ),
    "customers": (
        Column("area_km2", "measure", _names("area_sq_km 面积km2 面积平方公里")),
        Column("parcels_per_door", "measure", range=POSITIVE),
        Column("pickup_share", "measure", _names("自提比例"), range=Range(0, 1)),
    ),
    "trains": (Column("room", "count", unlimited=True),),
}
_TABLES_OF_FORMAT_2 = (
    _table(
        "entries",
        "entry",
        _id("depot", _DEPOT),
        _id("station", _STATION),
        _id("line", _LINE),
        _ACCESS,
        _FIXED_COST,
        _CAPITAL_COST,
        _HANDLING_COST,
        required=False,
    ),
    _table(
        "terminals",
        "terminal 网点 末端网点",
        _id("id", f"{_ID} terminal terminal_id 网点编号"),
        replace(NAME, synonyms=_names("label terminal_name 名称 网点名称")),
        Column("kind", "text", _names("type 类型")),
        _id("station", _STATION, required=False),
        _id("customer", _CUSTOMER, required=False),
        *_PLACE[1:],
        _FIXED_COST,
        _CAPITAL_COST,
        _HANDLING_COST,
        _CAPACITY,
        Column("radius_km", "measure", _names("radius 半径 服务半径"), units=_KM_IN),
        Column("by_truck", "text"),
        _STATUS,
        required=False,
    ),
)
_FORMAT_2 = (
    *(
        replace(schema, columns=schema.columns + _COLUMNS_OF_FORMAT_2.get(schema.name, ()))
        for schema in _FORMAT_1
    ),
    *_TABLES_OF_FORMAT_2,
)


def schemas_of(format: int) -> dict[str, Schema]:
    """The tables that a case of this format has, by name. It ignores other tables and columns."""
    return {schema.name: schema for schema in (_FORMAT_1 if format == 1 else _FORMAT_2)}


SCHEMAS = schemas_of(2)
