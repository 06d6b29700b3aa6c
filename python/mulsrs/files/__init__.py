"""Paths as users give them, and writing files so that a failure loses nothing."""

from mulsrs.files.atomic import explaining_failure, replacing, write_bytes, write_text
from mulsrs.files.draft import Draft, all_or_none
from mulsrs.files.lock import FolderInUseError, FolderLock, check_not_in_use, sole_writer
from mulsrs.files.paths import printable, user_path
from mulsrs.files.results import results_folder

__all__ = [
    "Draft",
    "FolderInUseError",
    "FolderLock",
    "all_or_none",
    "check_not_in_use",
    "explaining_failure",
    "printable",
    "replacing",
    "results_folder",
    "sole_writer",
    "user_path",
    "write_bytes",
    "write_text",
]
