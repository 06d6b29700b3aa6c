"""The two ways of running a freight metro."""

from enum import StrEnum


class Scenario(StrEnum):
    """Each member equals its name as text, so `plan.scenario == "networked"` holds."""

    NETWORKED = "networked"
    """Parcels may change line at hubs, and reach customers through terminals."""
    INDEPENDENT = "independent"
    """Each line works alone, and its stations deliver."""

    @property
    def has_hubs(self) -> bool:
        return self is Scenario.NETWORKED

    @property
    def has_terminals(self) -> bool:
        return self is Scenario.NETWORKED

    @property
    def delivers_from(self) -> str:
        """Where the last mile starts."""
        return "terminals" if self is Scenario.NETWORKED else "stations"

    @property
    def station_capacity(self) -> str:
        """The column of `case.stations` that limits a station."""
        return "capacity" if self is Scenario.NETWORKED else "direct_capacity"

    def __repr__(self) -> str:
        return repr(self.value)


SCENARIOS = tuple(scenario.value for scenario in Scenario)
