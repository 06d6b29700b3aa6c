"""A plan for other programs: a GIS, a spreadsheet, a paper."""
