"""Making a case a door-to-door one: its figures, its trains, and where trucks may not go."""

from mulsrs.preparation.upgrade import Preparation, prepare

__all__ = ["Preparation", "prepare"]
