"""The case: its tables and settings, and how they are read and checked."""

from mulsrs.case.config import Config
from mulsrs.case.datums import DATUMS, to_wgs84
from mulsrs.case.distances import Kind, customers_within, plane_km, road_km
from mulsrs.case.geometry import Floats, coordinate_columns, coordinates, in_space, rows_of
from mulsrs.case.loading import load, load_network
from mulsrs.case.model import Case
from mulsrs.case.places import check_places
from mulsrs.case.schema import LAT, LON, NAME, SCHEMAS, X_KM, Y_KM
from mulsrs.case.settings import SETTINGS, Value, plain_number, setting_named
from mulsrs.case.sources import (
    CASE_WORKBOOK,
    Folder,
    Source,
    example_names,
    open_source,
    table_files,
)
from mulsrs.case.suspects import reading_warnings
from mulsrs.case.template import write_new_case
from mulsrs.case.writing import edit_settings, write_table

__all__ = [
    "CASE_WORKBOOK",
    "DATUMS",
    "LAT",
    "LON",
    "NAME",
    "SCHEMAS",
    "SETTINGS",
    "X_KM",
    "Y_KM",
    "Case",
    "Config",
    "Floats",
    "Folder",
    "Kind",
    "Source",
    "Value",
    "check_places",
    "coordinate_columns",
    "coordinates",
    "customers_within",
    "edit_settings",
    "example_names",
    "in_space",
    "load",
    "load_network",
    "open_source",
    "plain_number",
    "plane_km",
    "reading_warnings",
    "road_km",
    "rows_of",
    "setting_named",
    "table_files",
    "to_wgs84",
    "write_new_case",
    "write_table",
]
