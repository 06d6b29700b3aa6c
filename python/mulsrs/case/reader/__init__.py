"""From a folder, a workbook or frames to a case: read each table, check them, fill defaults."""
