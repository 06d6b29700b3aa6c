"""A plan's files: reading and writing `plan.json`, and the tables beside it."""
