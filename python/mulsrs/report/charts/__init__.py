"""A plan's charts. Each function gives None where the plan has nothing to show."""
