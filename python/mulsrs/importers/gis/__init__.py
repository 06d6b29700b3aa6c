"""Zones from the files of geographic information systems."""
