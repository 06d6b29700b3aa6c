"""A table of zones or records: its columns, its rows, and where each row is."""
