"""Passengers first: the capacity and the trains that a feed's timetable leaves for freight."""

from mulsrs.importers.gtfs.freight.steps import with_freight

__all__ = ["with_freight"]
