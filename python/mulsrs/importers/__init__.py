"""From the files that planners have to a case's tables."""
