"""Recognising the results of release 0.1.0, which kept no record of the files that it wrote.

A file counts as that release's if it has a name that the release used, and begins as the
release began it. These lists describe what exists already, so they never grow.
"""

import codecs
from pathlib import Path

_HEAD_BYTES = 1024
_LONGEST_EXPORT_SECONDS = 120

_PLAN_TABLES = {
    "plan.json": b'{\n "format": 1,\n "scenario": ',
    "pairs.csv": b"depot,customer,parcels,road_km,closeness,served,reason",
    "terminals.csv": b"site,name,station,parcels,capacity,feeder_km,",
    "shares.csv": b"site,customer,share,parcels,km",
    "deliveries.csv": b"customer,line,station,parcels,km",
    "stations.csv": b"station,name,parcels,transferred,",
    "hubs.csv": b"station,name,parcels,capacity,fixed_cost,",
    "routes.csv": b"depot,station,parcels,km,transfers,",
    "line_loads.csv": b"line,name,from_depots,",
    "link_loads.csv": b"line,from,to,km,parcels,capacity",
}
_STUDY_TABLES = {
    "comparison.csv": b"figure,networked,independent",
    "frontier.csv": b"point,min_relief,road_relief_parcel_km,",
    "failures.csv": b"kind,id,",
    "runs.csv": b"total,parcels_served,customers_served,",
    "sites.csv": b"kind,station,name,opened,mean_parcels",
    "influence.csv": b"result,input,share,correlation",
}
_PAGE = b"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
_EXPORTS = ("plan.xlsx", "plan.geojson")
_FIGURES = (
    "map",
    "system-cost",
    "cost-by-part",
    "road-traffic",
    "carried-traffic",
    "traffic-by-station",
    "traffic-by-terminal",
    "station-volumes",
    "transfer-rates",
    "line-loads",
    "line-boardings",
    "transfers-between-lines",
    "hub-volumes",
    "screening-by-depot",
    "screening-by-line",
    "closeness",
    "screening-weights",
    "convergence",
    "frontier",
    "marginal",
    "overview",
    "co2",
)
_FIGURE_MARKS = {
    "svg": b'fill="none" stroke-linecap="round" stroke-linejoin="round">',
    "png": b"Matplotlib version",
    "pdf": b"%\xac\xdc \xab\xba",  # matplotlib's sign of a binary file
}


def files_of_first_release(folder: Path) -> set[Path]:
    """The names of the files that the first release wrote to this folder."""
    names = _files_directly_in(folder)
    for subfolder in _subfolders_of_study(folder, names):
        names |= {subfolder.name / name for name in _files_directly_in(subfolder)}
    return names


def _subfolders_of_study(folder: Path, names: set[Path]) -> list[Path]:
    subfolders = []
    if Path("comparison.csv") in names:
        subfolders += [folder / "networked", folder / "independent"]
    if Path("frontier.csv") in names:
        subfolders += [folder / "ranked", *folder.glob("point-[0-9][0-9]")]
    return subfolders


def _files_directly_in(folder: Path) -> set[Path]:
    has_page = _PAGE in _head(folder / "report.html")
    marks = (_PLAN_TABLES | _STUDY_TABLES) if has_page else _PLAN_TABLES
    names = [name for name, mark in marks.items() if mark in _head(folder / name)]
    if has_page:
        names += ["report.html", *_figures(folder)]
        names += [name for name in _EXPORTS if _is_as_old_as_the_page(folder / name)]
    return set(map(Path, names))


def _figures(folder: Path) -> list[str]:
    marks = {
        f"figures/{figure}.{suffix}": mark
        for figure in _FIGURES
        for suffix, mark in _FIGURE_MARKS.items()
    }
    return [name for name, mark in marks.items() if mark in _head(folder / name)]


def _is_as_old_as_the_page(export: Path) -> bool:
    """An export bears no mark of ours. One that was saved long after the page is the user's."""
    if not export.is_file():
        return False
    page_time = export.with_name("report.html").stat().st_mtime
    return abs(export.stat().st_mtime - page_time) <= _LONGEST_EXPORT_SECONDS


def _head(path: Path) -> bytes:
    """Empty if there is no such file to read."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES).removeprefix(codecs.BOM_UTF8)
    except OSError:
        return b""
