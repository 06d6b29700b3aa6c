"""The files behind --zones and --boundaries, and whether the options fit them."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.zone_tables.roles import KEYS, POSITIONS
from mulsrs.importers.gis import Format, GisFile, opened_all
from mulsrs.tables import listed


@dataclass(frozen=True)
class ZoneSources:
    zones: list[GisFile]
    boundaries: list[GisFile]
    each_is_named: bool  # by the user, and not found in a folder or an archive
    notes: list[str]


@contextmanager
def zone_sources(
    zones: Sequence[Path], boundaries: Sequence[Path], layer: str | None
) -> Iterator[ZoneSources]:
    """With boundaries, `layer` is theirs, unless it names one of the tables."""
    _refuse_repeats(zones)
    with ExitStack() as stack:
        own_layer = None if boundaries else layer
        own = [stack.enter_context(opened_all(path, own_layer, bool(boundaries))) for path in zones]
        files = [file for contents in own for file in contents.files]
        if boundaries and len(files) > 1 and layer in [file.stem for file in files]:
            files, layer = [file for file in files if file.stem == layer], None
        theirs = [stack.enter_context(opened_all(path, layer)) for path in boundaries]
        shapes = [file for contents in theirs for file in contents.files]
        read = {file.path for file in shapes}
        files = [file for file in files if file.path not in read] or files
        others = [name for contents in own for name in contents.passed_over]
        notes = [f"Did not read {listed(others)}."] if others and not boundaries else []
        try:
            yield ZoneSources(files, shapes, len(files) <= len(zones), notes)
        except InputError as error:
            found = [each.files for each in (*own, *theirs) if len(each.files) > 1]
            if not found or "--layer" in str(error):
                raise
            problem = f"All of {listed([file.stem for file in found[0]])} were taken together"
            hint = Fault(problem, "To take only one, name it with --layer.")
            raise InputError([*error.faults, hint]) from None


def check_fits(sources: ZoneSources, case: Case, request: ZoneRequest) -> None:
    """Refuses options that a file's format or the case would leave without effect."""
    if not sources.boundaries and any(role in request.columns for role in KEYS):
        remedy = "Give --boundaries too. A zone's own id is named with --id-columns."
        raise InputError(Fault("--column key is for joining two files", remedy))
    by_columns = request.where or request.id_columns or request.count_columns or request.columns
    for source in [*sources.zones, *sources.boundaries]:
        if not case.geographic and (source.format is not Format.TABLE or request.crs):
            problem = "has places on the globe, and the case has x_km and y_km"
            remedy = "Give the case's stations and depots lon and lat."
            raise InputError(Fault(problem, remedy, source.file))
        if source.format.is_raster and (by_columns or request.per_parcel or sources.boundaries):
            remedy = (
                "Leave out --where, --column, --id-columns, --population-column, --boundaries "
                "and --per-parcel."
            )
            raise InputError(Fault("is a raster, which has no columns", remedy, source.file))
        if source.layer and source.format not in (Format.GEOPACKAGE, Format.GEOTIFF):
            remedy = "Leave out --layer. A workbook's sheet is chosen with --sheet."
            raise InputError(Fault("has no layers to choose from", remedy, source.file))
    for source in sources.boundaries or sources.zones:
        named = [role for role in POSITIONS if request.columns.get(role)]
        if named and source.format is not Format.TABLE:
            remedy = f"Leave out --column {named[0]}."
            raise InputError(Fault("has shapes, which say where it is", remedy, source.file))


def _refuse_repeats(paths: Sequence[Path]) -> None:
    if not paths:
        raise InputError(Fault("No file of zones is given", "Give one, or a folder."))
    whole = [path.resolve() for path in paths]
    for at, path in enumerate(whole):
        if path in whole[:at] or any(other in path.parents for other in whole):
            raise InputError(Fault("is given twice", "Give each file once.", str(paths[at])))
