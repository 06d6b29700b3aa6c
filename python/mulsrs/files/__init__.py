"""Paths as users give them, and writing files so that a failure loses nothing."""

from mulsrs.files.atomic import replacing, write_bytes, write_text
from mulsrs.files.paths import printable, user_path
from mulsrs.files.results import results_folder

__all__ = ["printable", "replacing", "results_folder", "user_path", "write_bytes", "write_text"]
