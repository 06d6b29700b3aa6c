"""The model's optimum on a tiny Town, by enumeration and small linear programs.

It uses nothing of mulsrs.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import chain, combinations, product
from math import inf

from scipy.optimize import linprog

from tests.solver.tariff import Tariff

SLACK = 1e-7
SOLVED = 0
INFEASIBLE = 2


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def minimise(columns, equal, at_most):
    """The least cost of amounts from 0 of some columns: each a price, and coefficients by row."""

    def matrix_and_limits(rows):
        if not rows:
            return None, None
        return [[uses.get(row, 0) for _, uses in columns] for row in rows], list(rows.values())

    prices = [price for price, _ in columns]
    solved = linprog(prices, *matrix_and_limits(at_most), *matrix_and_limits(equal))
    assert solved.status in (SOLVED, INFEASIBLE), solved.message
    return solved.fun if solved.status == SOLVED else inf


class Railway:
    """Every route over some open hubs, as a price and the use of each limit.

    A *way* is a depot and a station.
    """

    def __init__(self, town, tariff, hubs):
        self.town = town
        self.hubs = hubs
        self.room = {("line", name): line["capacity"] for name, line in town.lines.items()}
        self.room |= {("intake", name): line["intake"] for name, line in town.lines.items()}
        self.room |= {("hub", name): town.hubs[name]["capacity"] for name in hubs}
        self.onward = {}
        for link in town.links:
            for here, there in ((link["from"], link["to"]), (link["to"], link["from"])):
                self.room["link", link["line"], here, there] = link["capacity"]
                step = (there, tariff.rail * link["km"])
                self.onward.setdefault((link["line"], here), []).append(step)
        self.routes = {}
        for name, depot in town.depots.items():
            entry = (depot["line"], depot["station"])
            uses = [("line", depot["line"]), ("intake", depot["line"])]
            self._walk(
                name, [entry], tariff.entry(depot), uses, town.settings["hubs.max_transfers"]
            )
        self._known = {}
        self._cheapest = {
            way: min(routes, key=lambda route: route[0]) for way, routes in self.routes.items()
        }

    def _walk(self, depot, been, price, uses, transfers_left):
        line, here = been[-1]
        self.routes.setdefault((depot, here), []).append((price, Counter(uses)))
        for there, fare in self.onward[line, here]:
            if (line, there) not in been:
                more = [*uses, ("link", line, here, there)]
                self._walk(depot, [*been, (line, there)], price + fare, more, transfers_left)
        if not transfers_left or here not in self.hubs:
            return
        fare = self.town.hubs[here]["transfer_cost"]
        for other in self.town.lines:
            if (other, here) in self.onward and (other, here) not in been:
                more = [*uses, ("hub", here), ("line", other)]
                self._walk(depot, [*been, (other, here)], price + fare, more, transfers_left - 1)

    def cheapest(self, way):
        """The cheapest route, whatever it overloads."""
        return self._cheapest.get(way, (inf, {}))

    def columns(self, ways):
        return [
            (price, {way: 1, **uses}) for way in ways for price, uses in self.routes.get(way, ())
        ]

    def cost(self, due):
        """The least cost of bringing so many parcels each way; infinite if they do not fit."""
        key = frozenset(due.items())
        if key not in self._known:
            cost = 0
            load = Counter()
            for way, parcels in due.items():
                price, uses = self.cheapest(way)
                cost += price * parcels
                load.update({limit: times * parcels for limit, times in uses.items()})
            overloads = any(parcels > self.room[limit] + SLACK for limit, parcels in load.items())
            if cost < inf and overloads:
                cost = minimise(self.columns(due), due, self.room)
            self._known[key] = cost
        return self._known[key]


class Brute:
    """A town in one scenario, at the prices of one objective."""

    def __init__(self, town, scenario, objective="system"):
        self.town = town
        self.networked = scenario == "networked"
        self.settings = town.settings
        self.tariff = Tariff(town, objective)
        self.road_km = self.tariff.road_km
        self.forced = {name for name, row in town.stations.items() if row["status"] == "open"}
        self.railway = cache(lambda hubs: Railway(town, self.tariff, hubs))

    def direct_parcel_km(self, pairs):
        town = self.town
        return sum(
            town.demand[depot, customer]
            * self.road_km(town.depots[depot], town.customers[customer])
            for depot, customer in pairs
        )

    def access_parcel_km(self, pairs):
        return sum(
            self.town.demand[depot, customer] * self.tariff.access_road_km(self.town.depots[depot])
            for depot, customer in pairs
        )

    def networks(self):
        """Each legal set of hubs as a railway, with the stations that may then open."""
        hubs = self.town.hubs if self.networked else {}
        must = tuple(name for name, hub in hubs.items() if hub["status"] == "open")
        candidates = [name for name, hub in hubs.items() if hub["status"] == "candidate"]
        stations = [name for name, row in self.town.stations.items() if row["status"] != "closed"]
        for chosen in subsets([name for name in candidates if name not in self.forced]):
            railway = self.railway(must + chosen)
            yield railway, [name for name in stations if name not in railway.hubs]

    def fixed_cost(self, railway, stations):
        sites = [self.town.stations[name] for name in self.forced | set(stations)]
        sites += [self.town.hubs[name] for name in railway.hubs]
        return sum(map(self.tariff.per_day, sites))

    def depot_cost(self, pairs):
        return sum(self.tariff.per_day(self.town.depots[name]) for name in dict(pairs))

    def station_room(self, station):
        return self.town.stations[station]["capacity" if self.networked else "direct_capacity"]

    def van(self, station, customer):
        """The km from a station to a customer's site, and a parcel's price from the platform."""
        row = self.town.stations[station]
        km = self.road_km(row, self.town.customers[customer])
        is_near = km <= self.settings["stations.reach_km"]
        if self.networked:
            factor = 1 if is_near else self.settings["costs.far_factor"]
            price = km * self.tariff.road("feeder", factor)
        else:
            price = km * self.tariff.road("last_mile") if is_near else inf
        return km, price + row.get("handling_cost", 0)

    def from_terminal(self, km):
        """A parcel's price through a terminal and over the last mile."""
        return self.tariff.terminal_handling + km * self.tariff.road("last_mile")

    def least_total(self, pairs, shares=(), most_van_km=inf):
        """The least `cost.total` for these pairs and (site, customer, share) rows, or infinity."""
        town = self.town
        clients = defaultdict(Counter)
        sites = {site for site, _, _ in shares}
        sunk = self.depot_cost(pairs) + self.settings["terminals.fixed_cost"] * len(sites)
        for depot, customer in pairs:
            parcels = town.demand[depot, customer]
            if not self.networked:
                clients[customer, town.depots[depot]["line"]][depot] += parcels
            for site, _, share in (row for row in shares if row[1] == customer):
                clients[site, None][depot] += parcels * share
                km = self.road_km(town.customers[site], town.customers[customer])
                sunk += parcels * share * self.from_terminal(km)
        best = inf

        # No price is negative, so an assignment that is too dear or too full stays so as it grows.
        def assign(railway, stations, waiting, due, van_cost, van_km):
            nonlocal best
            cost = van_cost + self.fixed_cost(railway, (station for _, station in due))
            if cost >= best or van_km > most_van_km:
                return
            cost += railway.cost(due)
            if cost >= best:
                return
            if not waiting:
                best = cost
                return
            (place, _), mix = waiting[0]
            for station in stations:
                more = due + Counter({(depot, station): parcels for depot, parcels in mix.items()})
                load = sum(more[depot, station] for depot in town.depots)
                if load <= self.station_room(station) + SLACK:
                    km, price = self.van(station, place)
                    vans = (van_cost + price * mix.total(), van_km + km * mix.total())
                    assign(railway, stations, waiting[1:], more, *vans)

        largest_first = sorted(clients.items(), key=lambda client: -client[1].total())
        for railway, stations in self.networks():
            assign(railway, stations, largest_first, Counter(), 0, 0)
        return best + sunk

    def share_columns(self, pairs, sites):
        """(site, customer, km, parcels by depot) for each served customer in a terminal's reach."""
        town = self.town
        for site, customer in product(sites, sorted({customer for _, customer in pairs})):
            km = self.road_km(town.customers[site], town.customers[customer])
            if km <= self.settings["terminals.radius_km"]:
                depots = [depot for depot, to in pairs if to == customer]
                mix = Counter({depot: town.demand[depot, customer] for depot in depots})
                yield site, customer, km, mix

    def least_last_mile(self, pairs, sites):
        """In parcel-km, from terminals at these sites; infinite if they do not cover the pairs."""
        whole = {("whole", customer): 1 for _, customer in pairs}
        shares = list(self.share_columns(pairs, sites))
        if len({share[1] for share in shares}) < len(whole):
            return inf
        columns = [
            (km * mix.total(), {("whole", customer): 1, site: mix.total()})
            for site, customer, km, mix in shares
        ]
        return minimise(columns, whole, dict.fromkeys(sites, self.settings["terminals.capacity"]))

    def least_cover(self, pairs):
        """The fewest terminals for these pairs and, with so few, the least last mile."""
        for count in range(1, len(self.town.customers) + 1):
            covers = combinations(self.town.customers, count)
            last_mile = min(self.least_last_mile(pairs, sites) for sites in covers)
            if last_mile < inf:
                return count, last_mile
        return inf, inf

    def least_system_cost(self, eligible, min_relief=0.0, max_terminals=inf):
        """The least `system_cost` of any plan; for "social", less its `external_cost_saved`."""
        best = inf
        everything = self.direct_parcel_km(self.town.demand)
        for pairs in filter(self._can_board, subsets(eligible)):
            replaced = self.direct_parcel_km(pairs)
            by_road = self.tariff.road("direct") * (everything - replaced)
            most_van_km = replaced - self.access_parcel_km(pairs) - min_relief + SLACK
            if most_van_km < 0:
                continue
            if self.networked and pairs:
                sunk = by_road + self.depot_cost(pairs)
                rest = self._with_any_terminals(pairs, most_van_km, max_terminals, best - sunk)
                best = sunk + rest
            else:
                best = min(best, by_road + self.least_total(pairs, most_van_km=most_van_km))
        return best - self.tariff.external("direct") * everything

    def _can_board(self, pairs):
        town = self.town
        boarding = Counter()
        for depot, customer in pairs:
            boarding[town.depots[depot]["line"]] += town.demand[depot, customer]
        return all(
            boarding[name] <= min(line["intake"], line["capacity"])
            for name, line in town.lines.items()
        )

    def _with_any_terminals(self, pairs, most_van_km, max_terminals, best):
        """The least `cost.total`, but for the depots', if that is below `best`."""
        whole = {("whole", customer): 1 for _, customer in pairs}
        parcels = sum(map(self.town.demand.get, pairs))
        for sites in subsets(list(self.town.customers)):
            shares = list(self.share_columns(pairs, sites))
            is_too_small = len(sites) * self.settings["terminals.capacity"] < parcels
            misses_a_customer = len({share[1] for share in shares}) < len(whole)
            if len(sites) > max_terminals or is_too_small or misses_a_customer:
                continue
            terminal_cost = self.settings["terminals.fixed_cost"] * len(sites)
            for railway, stations in self.networks():
                for feeding in product(stations, repeat=len(sites)):
                    fixed = self.fixed_cost(railway, feeding) + terminal_cost
                    if fixed < best and sum(map(self.station_room, set(feeding))) >= parcels:
                        feeds = dict(zip(sites, feeding, strict=True))
                        rest = self._shared_out(
                            shares, whole, railway, feeds, most_van_km, best - fixed
                        )
                        best = min(best, fixed + rest)
        return best

    def _shared_out(self, shares, whole, railway, feeds, most_van_km, to_beat):
        """The cheapest shares and routes on a network; infinite if not below `to_beat`."""
        columns = []
        least_cost = dict.fromkeys(whole, inf)
        least_km = dict.fromkeys(whole, inf)
        for site, customer, km, mix in shares:
            station = feeds[site]
            parcels = mix.total()
            feeder_km, feeder_price = self.van(station, site)
            cost = parcels * (feeder_price + self.from_terminal(km))
            van_km = parcels * (feeder_km + km)
            row = ("whole", customer)
            uses = {row: 1, "vans": van_km}
            uses |= {("terminal", site): parcels, ("station", station): parcels}
            uses |= {(depot, station): -amount for depot, amount in mix.items()}
            columns.append((cost, uses))
            rail = sum(
                railway.cheapest((depot, station))[0] * amount for depot, amount in mix.items()
            )
            least_cost[row] = min(least_cost[row], cost + rail)
            least_km[row] = min(least_km[row], van_km)
        if sum(least_cost.values()) >= to_beat or sum(least_km.values()) > most_van_km:
            return inf
        ways = dict.fromkeys(product(self.town.depots, feeds.values()), 0)
        room = railway.room | {"vans": most_van_km}
        room |= {("terminal", site): self.settings["terminals.capacity"] for site in feeds}
        room |= {("station", station): self.station_room(station) for station in feeds.values()}
        return minimise(columns + railway.columns(ways), whole | ways, room)
