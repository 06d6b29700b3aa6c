"""The roadmap: what to build in which stage, and whether that repays its capital."""

from mulsrs.studies.roadmap.appraisal import Appraisal
from mulsrs.studies.roadmap.horizon import checked_horizon
from mulsrs.studies.roadmap.page import roadmap_page
from mulsrs.studies.roadmap.record import RoadmapData, SimplePolicy
from mulsrs.studies.roadmap.storage import read_roadmap, roadmap_document
from mulsrs.studies.roadmap.study import check_folders, run_roadmap, save_roadmap
from mulsrs.studies.roadmap.words import summary, title

__all__ = [
    "Appraisal",
    "RoadmapData",
    "SimplePolicy",
    "check_folders",
    "checked_horizon",
    "read_roadmap",
    "roadmap_document",
    "roadmap_page",
    "run_roadmap",
    "save_roadmap",
    "summary",
    "title",
]
