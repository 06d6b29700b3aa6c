"""The public Case, which ties a case's data to reading, overriding and warning; and `load`."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.entries import usable_entries
from mulsrs.case.overrides import overridden
from mulsrs.case.reader.config import flattened, text_config
from mulsrs.case.reader.given import given_settings, given_tables
from mulsrs.case.reader.sound_part import read_sound_part
from mulsrs.case.reader.sources import Folder, Frames, Source, open_source, settings_file
from mulsrs.case.reader.steps import read_case
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.setting import Value
from mulsrs.case.suspects import all_warnings
from mulsrs.case.writer import PLAIN_FILES, guarded, save_case
from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.results import Illustrated
from mulsrs.tables import did_you_mean, quoted


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case(CaseData, Illustrated):
    """A planning problem. Get one from `mulsrs.load` or `Case.from_frames`."""

    @staticmethod
    def from_frames(
        *,
        stations: object,
        links: object,
        depots: object,
        customers: object,
        demand: object,
        lines: object = None,
        hubs: object = None,
        roads: object = None,
        trains: object = None,
        entries: object = None,
        terminals: object = None,
        name: str | None = None,
        currency: str | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> "Case":
        """Builds a case from polars or pandas frames, or dicts of lists, checked as files are.

        `settings` holds what case.toml would, as in `{"hubs.capacity": 300000}`. A table's cell
        beats its setting. `entries` and `terminals` need `{"format": 2}` there.
        """
        frames = {
            "stations": stations,
            "links": links,
            "lines": lines,
            "hubs": hubs,
            "depots": depots,
            "customers": customers,
            "demand": demand,
            "roads": roads,
            "trains": trains,
            "entries": entries,
            "terminals": terminals,
        }
        return _read(Frames(frames, _with_texts(settings, name, currency)), list(frames))

    @cached_property
    def entries(self) -> pl.DataFrame:
        """Where each depot's parcels may board, door to door. None is at a closed station."""
        return usable_entries(self)

    @cached_property
    def warnings(self) -> tuple[Fault, ...]:
        """What is legal but suspect, for the scenarios that the case is meant for."""
        return all_warnings(self)

    def with_overrides(self, overrides: Mapping[str, Value]) -> "Case":
        """A copy in which each setting, and every cell under it, is set, or scaled by "x1.2"."""
        return overridden(self, overrides)

    def replace(
        self,
        *,
        name: str | None = None,
        currency: str | None = None,
        settings: Mapping[str, object] | None = None,
        **tables: object,
    ) -> "Case":
        """An edited copy, checked as files are, as in `case.replace(demand=frame)`.

        Each table takes the place of its namesake, and None drops an optional one. `settings` are
        added to the case's own, and so fill the cells that were left empty. Any overrides become
        part of the copy.
        """
        if unknown := [table for table in tables if table not in SCHEMAS]:
            remedy = f"{did_you_mean(unknown[0], SCHEMAS)}The tables are {', '.join(SCHEMAS)}."
            raise InputError(Fault(f"a case has no table {quoted(unknown[0])}", remedy))
        kept = {key: guarded(table) for key, table in given_tables(self).items()}
        edits = {
            key.lower(): value for key, value in flattened(_with_texts(settings, name, currency))
        }
        config = {**given_settings(self), **PLAIN_FILES, **edits}
        return _read(Frames(dict.fromkeys(SCHEMAS) | kept | tables, config), list(SCHEMAS))

    def save(self, folder: str | Path) -> None:
        """Writes a folder that loads as this case, with any overrides worked into its figures.

        It writes all files or none, and refuses a folder that holds a case.
        """
        save_case(self, user_path(folder))


def load(source: str | Path) -> Case:
    """Reads a case folder, a workbook with one sheet per table, or a bundled example ("nanjing").

    Raises an InputError that lists every fault.
    """
    return _read(open_source(source), list(SCHEMAS))


def load_without_roads(source: str | Path) -> Case:
    """A case whose roads are to be measured anew: the old ones may name places that are gone."""
    return _read(open_source(source), [name for name in SCHEMAS if name != "roads"])


def load_with_settings(folder: Path, toml: str) -> Case:
    """A folder's case as it would be with this text in its case.toml."""
    source = Folder(folder)
    source.config = text_config(toml, settings_file(folder).name)
    return _read(source, list(SCHEMAS))


def load_network(source: str | Path) -> Case:
    """A case in the making: its network, and its depots if it has any yet."""
    opened = open_source(source)
    names = ["stations", "links", "lines", "hubs"]
    if opened.has_table("depots"):
        names.append("depots")
    return _read(opened, names)


def load_sound_part(source: str | Path) -> tuple[Case, list[Fault]]:
    """As much of an unfinished or faulty case as can be drawn, and its faults. Never to plan."""
    data, faults = read_sound_part(open_source(source))
    return _as_case(data), faults


def _with_texts(
    settings: Mapping[str, object] | None, name: str | None, currency: str | None
) -> dict[str, object]:
    if not isinstance(settings, Mapping | None):
        remedy = "Write, say, {'hubs.capacity': 300000}."
        raise InputError(Fault("settings must map keys to values", remedy))
    texts = {"name": name, "currency": currency}
    return {**(settings or {}), **{key: text for key, text in texts.items() if text is not None}}


def _read(source: Source, tables: list[str]) -> Case:
    return _as_case(read_case(source, tables))


def _as_case(data: CaseData) -> Case:
    return Case(**{field.name: getattr(data, field.name) for field in fields(data)})
