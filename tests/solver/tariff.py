"""A Town's prices, worked out by the model's formulas. It uses nothing of mulsrs."""

from tests.solver.towns import straight_km


class Tariff:
    """With the objective "social", a road leg's price includes what it costs others."""

    def __init__(self, town, objective="system"):
        self.town = town
        self.settings = town.settings
        self.is_social = objective == "social"
        self.rail = town.settings["costs.rail_per_parcel_km"]
        self.terminal_handling = town.settings.get("terminals.handling_cost", 0)

    def road_km(self, here, there):
        return self.settings["costs.detour"] * straight_km(here, there)

    def _vehicle_km(self, leg):
        loaded_and_empty = 1 + self.settings.get(f"{leg}.empty_return", 0)
        return loaded_and_empty / self.settings.get(f"{leg}.parcels_per_vehicle", 150)

    def external(self, leg):
        """What the objective counts for a parcel-km beyond its price."""
        per_km = self.settings.get(f"{leg}.external_cost_per_km", 0)
        return self._vehicle_km(leg) * per_km if self.is_social else 0

    def road(self, leg, factor=1):
        """A parcel-km of the leg `direct`, `feeder` or `last_mile`."""
        price = self.settings["costs.road_per_parcel_km"]
        if f"{leg}.cost_per_km" in self.settings:
            price = self._vehicle_km(leg) * self.settings[f"{leg}.cost_per_km"]
        return price * factor + self.external(leg)

    def per_day(self, site):
        rate = self.settings.get("finance.discount_rate", 0.05)
        years = self.settings.get("finance.life_years", 30)
        annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
        capital = site.get("capital_cost", 0) * annuity
        return site.get("fixed_cost", 0) + capital / self.settings.get("finance.days_per_year", 365)

    def access_road_km(self, depot):
        if depot.get("access") != "road":
            return 0
        return self.road_km(depot, self.town.stations[depot["station"]])

    def entry(self, depot):
        """A parcel's price from a depot's door to its platform."""
        if depot.get("access") == "road":
            way = self.road("direct") * self.access_road_km(depot)
        else:
            way = self.rail * straight_km(depot, self.town.stations[depot["station"]])
        return way + depot.get("handling_cost", 0)
