"""The zones of several files as one city, in which nobody is counted twice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from mulsrs.case import Case, coordinate_columns, coordinates, in_space
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis import GisFile
from mulsrs.tables import listed, quoted

_SAME_PLACE_KM = 0.005
_FEWEST_MINGLED = 5  # zones of a file, for their neighbours to show anything


@dataclass(frozen=True)
class CityPart:
    source: GisFile
    zones: pl.DataFrame
    notes: list[str]


def notes_by_file(notes: Sequence[tuple[GisFile, list[str]]]) -> list[str]:
    """Each note once, after the files that it is of."""
    if len(notes) == 1:
        return notes[0][1]
    stems: dict[str, list[str]] = {}
    for source, own in notes:
        for note in own:
            stems.setdefault(note, []).append(source.stem)
    return [f"{note} (In {listed(files, most=3)}.)" for note, files in stems.items()]


def whole_city(
    parts: Sequence[CityPart], case: Case, each_is_named: bool, findings: list[str]
) -> pl.DataFrame:
    """Files that cover the same ground add up only if the user has named each."""
    findings += notes_by_file([(part.source, part.notes) for part in parts])
    if len(parts) == 1:
        return parts[0].zones
    frames = [part.zones.with_columns(part=at) for at, part in enumerate(parts)]
    zones = pl.concat(frames, how="diagonal")
    inhabited = zones.filter(pl.col("population") > 0)
    if overlap := _overlap(inhabited, case):
        first, second = (parts[at].source for at in overlap)
        problem = f"covers the same ground as {first.file}"
        if not each_is_named:
            remedy = (
                f"Choose one, as in --layer {first.stem}. "
                "If their people do add up, give each its own --zones."
            )
            raise InputError(Fault(problem, remedy, second.file))
        findings.append(f"Warning: {second.file} {problem}, and their people were added up.")
    _refuse_twins(inhabited, parts, case)
    if inhabited["id"].is_duplicated().any():
        stems = [part.source.stem for part in parts]
        labels = stems if len(set(stems)) == len(stems) else map(str, range(1, len(stems) + 1))
        label = pl.Series(list(labels)).gather(zones["part"])
        zones = zones.with_columns(id=pl.format("{}:{}", label, "id"))
        findings.append(f"The files' ids repeat, so each has its file's: {quoted(zones['id'][0])}.")
    return zones.drop("part")


def _overlap(zones: pl.DataFrame, case: Case) -> tuple[int, int] | None:
    """Two files, if most zones of one are in the other's places, or have them as neighbours."""
    from scipy.spatial import KDTree

    if len(zones) < 2:
        return None
    points = in_space(coordinates(zones), case.geographic)
    km, nearest = (np.asarray(each) for each in KDTree(points).query(points, k=2))
    part = zones["part"].to_numpy()
    is_itself = nearest[:, 0] == np.arange(len(zones))
    other = part[np.where(is_itself, nearest[:, 1], nearest[:, 0])]
    people = np.bincount(part, zones["population"].to_numpy())
    for own in np.unique(part):
        is_own = part == own
        theirs = int(np.bincount(other[is_own]).argmax())
        is_beside = is_own & (other == theirs)
        if theirs == own or 2 * is_beside.sum() <= is_own.sum():
            continue
        is_in_place = np.median(km[is_beside, 1]) < _SAME_PLACE_KM
        # Equal totals show districts beside their wards, unless both are single zones.
        is_as_many = math.isclose(people[own], people[theirs], rel_tol=1e-3)
        is_divided = (part == theirs).sum() >= _FEWEST_MINGLED
        if is_in_place or (is_divided and (is_as_many or is_own.sum() >= _FEWEST_MINGLED)):
            return min(int(own), theirs), max(int(own), theirs)
    return None


def _refuse_twins(zones: pl.DataFrame, parts: Sequence[CityPart], case: Case) -> None:
    """As when two downloads both have the zones along their edge."""
    same = pl.struct("id", *coordinate_columns(case.geographic), "population")
    twins = zones.filter(same.is_duplicated())
    if len(twins) and not parts[twins["part"][0]].source.format.is_raster:
        name = twins["id"][0]
        first, second, *_ = (parts[at].source.file for at in twins.filter(id=name)["part"])
        problem = f"has the zone {quoted(name)}, and so has {first}"
        raise InputError(Fault(problem, "Give each zone once.", second))
