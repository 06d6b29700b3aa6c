"""A table with a row for each stop of each line."""

from mulsrs.importers.network_files.stop_lists.source import read_stop_list

__all__ = ["read_stop_list"]
