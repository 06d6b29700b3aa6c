"""The report of an operating day."""

from mulsrs.report.schedule.page import schedule_page

__all__ = ["schedule_page"]
