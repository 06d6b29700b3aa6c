"""From zones to customers. A zone's `population` is its people, or its parcels a day."""

from dataclasses import dataclass, field

import polars as pl

from mulsrs.case import Case, coordinate_columns, coordinates, in_space
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.groups import merge_small
from mulsrs.importers.demand.nearness import StationFinder
from mulsrs.importers.demand.request import FAR_KM
from mulsrs.words import amount, counted

_DECIMALS = 6  # of a degree: about a decimetre
_POPULATION = pl.col("population")
_AREA = pl.col("area_km2")


@dataclass(frozen=True)
class Sifter:
    """Keeps and merges zones, and notes in `findings` what it did."""

    case: Case
    file: str
    findings: list[str] = field(repr=False)
    row_noun: str = "zone"
    unit: str = "people"

    def size(self, zones: pl.DataFrame) -> str:
        total = amount(float(zones["population"].sum()))
        return f"{counted(len(zones), self.row_noun)} with {total} {self.unit}"

    def inhabited(self, zones: pl.DataFrame) -> pl.DataFrame:
        kept = zones.filter(_POPULATION > 0)
        if kept.is_empty():
            problem = f"has no {self.row_noun} with {self.unit}"
            remedy = "Check the column that is counted, and any --where."
            raise InputError(Fault(problem, remedy, self.file))
        if empty := len(zones) - len(kept):
            self.findings.append(f"Left out {counted(empty, self.row_noun)} with no {self.unit}.")
        return kept

    def near_metro(self, zones: pl.DataFrame, within_km: float | None) -> pl.DataFrame:
        km = StationFinder(self.case).km(coordinates(zones))
        limit_km = within_km or FAR_KM
        is_far = km > limit_km
        if is_far.all():
            problem = (
                f"No {self.row_noun} is within {limit_km:g} km of a station: "
                f"the nearest is {km.min():,.1f} km away"
            )
            remedy = (
                "Check that the file is of the case's city, and the unit and signs of its "
                "coordinates; or raise --within-km."
            )
            raise InputError(Fault(problem, remedy, self.file))
        if not is_far.any():
            return zones
        far = self.size(zones.filter(is_far))
        if within_km:
            self.findings.append(f"Left out {far}, more than {within_km:g} km from a station.")
            return zones.filter(~is_far)
        self.findings.append(
            f"Kept {far} over {FAR_KM} km from a station. --within-km leaves them out."
        )
        return zones

    def customers(
        self, zones: pl.DataFrame, merge_below: float | None, merge_km: float
    ) -> pl.DataFrame:
        """One for each group of zones, listed in `zone`: named for the largest, at their centre."""
        labels = [name for name in ("id", "name") if name in zones]
        axes = coordinate_columns(self.case.geographic)
        measures = pl.col([name for name in (*axes, "congestion") if name in zones])
        if merge_below is None:
            alone = pl.concat_list("id")
            return zones.select(*labels, measures.round(_DECIMALS), _POPULATION, _AREA, zone=alone)
        points = in_space(coordinates(zones), self.case.geographic)
        groups = merge_small(points, zones["population"].to_numpy(), merge_below, merge_km)
        customers = (
            zones.with_columns(pl.col("^congestion$").fill_null(1.0), group=groups)
            .group_by("group", maintain_order=True)
            .agg(
                pl.col(labels).get(_POPULATION.arg_max()),
                ((measures * _POPULATION).sum() / _POPULATION.sum()).round(_DECIMALS),
                _POPULATION.sum(),
                pl.when(_AREA.null_count() == 0).then(_AREA.sum()),
                zone=pl.col("id"),
            )
            .drop("group")
        )
        self.findings.append(f"Merged {counted(len(zones), 'zone')} into {len(customers):,}.")
        if small := len(customers.filter(merge_below > _POPULATION)):
            limit = f"{amount(merge_below)} {self.unit}"
            self.findings.append(
                f"  {small:,} of them stay under {limit}, held back by --merge-km."
            )
        return customers
