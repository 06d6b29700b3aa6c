"""The case: its tables, settings and prices, and how they are read and checked."""

from mulsrs.case.distances import customers_within, plane_km, road_km
from mulsrs.case.driving import (
    Drive,
    Lots,
    counts_door_to_door,
    latest_at_terminal,
    lots,
    price,
    require_door_to_door,
    rounds,
    shuttles,
    windows_h,
)
from mulsrs.case.geometry import (
    EARTH_RADIUS_KM,
    Floats,
    Indices,
    coordinate_columns,
    coordinates,
    in_space,
    project,
    rows_of,
    straight_km,
)
from mulsrs.case.model import (
    Case,
    load,
    load_network,
    load_sound_part,
    load_with_settings,
    load_without_roads,
)
from mulsrs.case.new.assumptions import OF_THE_REGULAR_SERVICE, Assumption, PriceSet, assumptions
from mulsrs.case.new.regions import REGIONS
from mulsrs.case.new.template import write_new_case
from mulsrs.case.new.vehicles import PRICE_SETS, SourcedValue
from mulsrs.case.overrides import DEMAND_FACTOR, cells_under, first_release_overrides
from mulsrs.case.prices import OBJECTIVES, Prices, RoadLeg, annuity, default_prices
from mulsrs.case.reader.config import Config, toml_text
from mulsrs.case.reader.datums import DATUMS, to_wgs84
from mulsrs.case.reader.given import (
    free_text,
    given_in_format_2,
    given_tables,
    names_in_language,
    own_columns,
)
from mulsrs.case.reader.places import check_places, states_no_unit
from mulsrs.case.reader.sources import (
    CASE_WORKBOOK,
    Folder,
    Source,
    example_names,
    open_source,
    settings_file,
    table_files,
)
from mulsrs.case.road_index import Kind
from mulsrs.case.schema import DEPOT, LAT, LON, NAME, PARCELS, SCHEMAS, X_KM, Y_KM, unit_sizes
from mulsrs.case.setting import Setting, Value, plain_number
from mulsrs.case.settings import ROAD_LEGS, SETTINGS, VEHICLES, setting_named, settings_of
from mulsrs.case.suspects import warnings_for
from mulsrs.case.train_service import (
    headway_seconds,
    link_capacity_of_trains,
    platforms_without_calls,
    ready_seconds,
    regular_starts,
)
from mulsrs.case.writer import edit_settings, write_folder, write_table

__all__ = [
    "CASE_WORKBOOK",
    "DATUMS",
    "DEMAND_FACTOR",
    "DEPOT",
    "EARTH_RADIUS_KM",
    "LAT",
    "LON",
    "NAME",
    "OBJECTIVES",
    "OF_THE_REGULAR_SERVICE",
    "PARCELS",
    "PRICE_SETS",
    "REGIONS",
    "ROAD_LEGS",
    "SCHEMAS",
    "SETTINGS",
    "VEHICLES",
    "X_KM",
    "Y_KM",
    "Assumption",
    "Case",
    "Config",
    "Drive",
    "Floats",
    "Folder",
    "Indices",
    "Kind",
    "Lots",
    "PriceSet",
    "Prices",
    "RoadLeg",
    "Setting",
    "Source",
    "SourcedValue",
    "Value",
    "annuity",
    "assumptions",
    "cells_under",
    "check_places",
    "coordinate_columns",
    "coordinates",
    "counts_door_to_door",
    "customers_within",
    "default_prices",
    "edit_settings",
    "example_names",
    "first_release_overrides",
    "free_text",
    "given_in_format_2",
    "given_tables",
    "headway_seconds",
    "in_space",
    "latest_at_terminal",
    "link_capacity_of_trains",
    "load",
    "load_network",
    "load_sound_part",
    "load_with_settings",
    "load_without_roads",
    "lots",
    "names_in_language",
    "open_source",
    "own_columns",
    "plain_number",
    "plane_km",
    "platforms_without_calls",
    "price",
    "project",
    "ready_seconds",
    "regular_starts",
    "require_door_to_door",
    "road_km",
    "rounds",
    "rows_of",
    "setting_named",
    "settings_file",
    "settings_of",
    "shuttles",
    "states_no_unit",
    "straight_km",
    "table_files",
    "to_wgs84",
    "toml_text",
    "unit_sizes",
    "warnings_for",
    "windows_h",
    "write_folder",
    "write_new_case",
    "write_table",
]
