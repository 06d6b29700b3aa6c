"""The model's optimum on a tiny Town, by enumeration and small linear programs. It uses nothing of mulsrs."""

from collections import Counter
from functools import cache
from itertools import chain, combinations, product
from math import inf

from scipy.optimize import linprog

from tests.solver.towns import straight_km

SLACK = 1e-7


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def minimise(columns, equal, at_most):
    """The least cost of amounts from 0 of some columns, each a price and its coefficients by row name."""

    def matrix(rows):
        return [[uses.get(row, 0) for _, uses in columns] for row in rows] or None, list(
            rows.values()
        ) or None

    solved = linprog([price for price, _ in columns], *matrix(at_most), *matrix(equal))
    assert solved.status in (0, 2), solved.message
    return solved.fun if solved.status == 0 else inf


class Railway:
    """Every route over some open hubs, as a price and the use of each limit."""

    def __init__(self, town, hubs):
        self.town, self.hubs, self.routes, self.onward = town, hubs, {}, {}
        self.room = {("line", name): line["capacity"] for name, line in town.lines.items()}
        self.room |= {("intake", name): line["intake"] for name, line in town.lines.items()}
        self.room |= {("hub", name): town.hubs[name]["capacity"] for name in hubs}
        rate = town.settings["costs.rail_per_parcel_km"]
        for link in town.links:
            for here, there in ((link["from"], link["to"]), (link["to"], link["from"])):
                self.room["link", link["line"], here, there] = link["capacity"]
                self.onward.setdefault((link["line"], here), []).append((there, rate * link["km"]))
        for name, depot in town.depots.items():
            line, stop = depot["line"], depot["station"]
            tunnel = rate * straight_km(depot, town.stations[stop])
            uses = [("line", line), ("intake", line)]
            self._walk(name, [(line, stop)], tunnel, uses, town.settings["hubs.max_transfers"])
        self._known = {}
        self._cheapest = {
            way: min(routes, key=lambda route: route[0]) for way, routes in self.routes.items()
        }

    def _walk(self, depot, been, price, uses, transfers_left):
        line, here = been[-1]
        self.routes.setdefault((depot, here), []).append((price, Counter(uses)))
        for there, fare in self.onward[line, here]:
            if (line, there) not in been:
                link = ("link", line, here, there)
                self._walk(
                    depot, [*been, (line, there)], price + fare, [*uses, link], transfers_left
                )
        for other in self.town.lines if transfers_left and here in self.hubs else ():
            if (other, here) in self.onward and (other, here) not in been:
                fare, change = (
                    self.town.hubs[here]["transfer_cost"],
                    [("hub", here), ("line", other)],
                )
                self._walk(
                    depot, [*been, (other, here)], price + fare, uses + change, transfers_left - 1
                )

    def cheapest(self, way):
        """The cheapest route for a way, which is a depot and a station, whatever it overloads."""
        return self._cheapest.get(way, (inf, {}))

    def columns(self, ways):
        return [
            (price, {way: 1, **uses}) for way in ways for price, uses in self.routes.get(way, ())
        ]

    def cost(self, due):
        """The least that it costs to bring so many parcels each way; infinite if they do not fit."""
        key = frozenset(due.items())
        if key not in self._known:
            cost, load = 0, Counter()
            for way, parcels in due.items():
                price, uses = self.cheapest(way)
                cost += price * parcels
                load.update({limit: times * parcels for limit, times in uses.items()})
            if cost < inf and any(
                parcels > self.room[limit] + SLACK for limit, parcels in load.items()
            ):
                cost = minimise(self.columns(due), due, self.room)
            self._known[key] = cost
        return self._known[key]


class Brute:
    """A town in one scenario."""

    def __init__(self, town, scenario):
        self.town, self.networked, self.settings = town, scenario == "networked", town.settings
        self.road_price = town.settings["costs.road_per_parcel_km"]
        self.forced = {
            name for name, station in town.stations.items() if station["status"] == "open"
        }
        self.railway = cache(lambda hubs: Railway(town, hubs))

    def road_km(self, here, there):
        return self.settings["costs.detour"] * straight_km(here, there)

    def direct_parcel_km(self, pairs):
        town = self.town
        return sum(
            town.demand[d, c] * self.road_km(town.depots[d], town.customers[c]) for d, c in pairs
        )

    def networks(self):
        """Each legal set of hubs as a railway, with the stations that may then open."""
        hubs = self.town.hubs if self.networked else {}
        must = tuple(name for name, hub in hubs.items() if hub["status"] == "open")
        may = [
            name
            for name, hub in hubs.items()
            if hub["status"] == "candidate" and name not in self.forced
        ]
        for chosen in subsets(may):
            railway = self.railway(must + chosen)
            stations = self.town.stations.items()
            yield (
                railway,
                [
                    name
                    for name, row in stations
                    if row["status"] != "closed" and name not in railway.hubs
                ],
            )

    def fixed_cost(self, railway, stations):
        sites = [self.town.stations[name] for name in self.forced | set(stations)]
        return sum(
            site["fixed_cost"] for site in sites + [self.town.hubs[name] for name in railway.hubs]
        )

    def station_room(self, station):
        return self.town.stations[station]["capacity" if self.networked else "direct_capacity"]

    def van(self, station, customer):
        """The km from a station to a customer's site, and a parcel's price for them; infinite if not allowed."""
        km = self.road_km(self.town.stations[station], self.town.customers[customer])
        if km <= self.settings["stations.reach_km"]:
            return km, km * self.road_price
        return km, km * self.road_price * self.settings[
            "costs.far_factor"
        ] if self.networked else inf

    def least_total(self, pairs, shares=(), most_van_km=inf):
        """The least `cost.total` for these pairs and (site, customer, share) rows; infinite if they do not fit."""
        town, clients, sunk = (
            self.town,
            {},
            self.settings["terminals.fixed_cost"] * len({row[0] for row in shares}),
        )
        for depot, customer in pairs:
            parcels = town.demand[depot, customer]
            if not self.networked:
                clients.setdefault((customer, town.depots[depot]["line"]), Counter())[depot] += (
                    parcels
                )
            for site, _, share in (row for row in shares if row[1] == customer):
                clients.setdefault((site, None), Counter())[depot] += parcels * share
                sunk += (
                    parcels
                    * share
                    * self.road_price
                    * self.road_km(town.customers[site], town.customers[customer])
                )
        best = inf

        # No price is negative, so an assignment that is too dear or too full stays so as it grows.
        def assign(railway, stations, waiting, due, van_cost, van_km):
            nonlocal best
            cost = van_cost + self.fixed_cost(railway, (station for _, station in due))
            if cost >= best or van_km > most_van_km or (cost := cost + railway.cost(due)) >= best:
                return
            if not waiting:
                best = cost
                return
            (place, _), mix = waiting[0]
            for station in stations:
                more = due + Counter({(depot, station): parcels for depot, parcels in mix.items()})
                km, price = self.van(station, place)
                if (
                    sum(more[depot, station] for depot in town.depots)
                    <= self.station_room(station) + SLACK
                ):
                    vans = van_cost + price * mix.total(), van_km + km * mix.total()
                    assign(railway, stations, waiting[1:], more, *vans)

        largest_first = sorted(clients.items(), key=lambda client: -client[1].total())
        for railway, stations in self.networks():
            assign(railway, stations, largest_first, Counter(), 0, 0)
        return best + sunk

    def share_columns(self, pairs, sites):
        """(site, customer, km, parcels by depot) for each terminal and each served customer within its radius."""
        town = self.town
        for site, customer in product(sites, sorted({customer for _, customer in pairs})):
            km = self.road_km(town.customers[site], town.customers[customer])
            if km <= self.settings["terminals.radius_km"]:
                yield (
                    site,
                    customer,
                    km,
                    Counter({d: town.demand[d, c] for d, c in pairs if c == customer}),
                )

    def least_cover(self, pairs):
        """The fewest terminals for these pairs and, with so few, the least last mile in parcel-km."""
        whole = {("whole", customer): 1 for _, customer in pairs}
        for count in range(1, len(self.town.customers) + 1):
            last_mile = inf
            for sites in combinations(self.town.customers, count):
                shares = list(self.share_columns(pairs, sites))
                if len({share[1] for share in shares}) == len(whole):
                    columns = [
                        (km * mix.total(), {("whole", c): 1, s: mix.total()})
                        for s, c, km, mix in shares
                    ]
                    room = dict.fromkeys(sites, self.settings["terminals.capacity"])
                    last_mile = min(last_mile, minimise(columns, whole, room))
            if last_mile < inf:
                return count, last_mile
        return inf, inf

    def least_system_cost(self, eligible, min_relief=0.0, max_terminals=inf):
        """The least `system_cost` over every choice of pairs, terminals, stations, hubs and routes."""
        best, everything = inf, self.direct_parcel_km(self.town.demand)
        for pairs in filter(self._can_board, subsets(eligible)):
            replaced = self.direct_parcel_km(pairs)
            by_road, most_van_km = (
                self.road_price * (everything - replaced),
                replaced - min_relief + SLACK,
            )
            if most_van_km >= 0 and self.networked and pairs:
                best = by_road + self._with_any_terminals(
                    pairs, most_van_km, max_terminals, best - by_road
                )
            elif most_van_km >= 0:
                best = min(best, by_road + self.least_total(pairs, most_van_km=most_van_km))
        return best

    def _can_board(self, pairs):
        town = self.town
        boarding = {
            line: sum(town.demand[d, c] for d, c in pairs if town.depots[d]["line"] == line)
            for line in town.lines
        }
        return all(
            boarding[name] <= min(line["intake"], line["capacity"])
            for name, line in town.lines.items()
        )

    def _with_any_terminals(self, pairs, most_van_km, max_terminals, best):
        """The least `cost.total` for these pairs, if that is below `best`."""
        whole, parcels = (
            {("whole", customer): 1 for _, customer in pairs},
            sum(map(self.town.demand.get, pairs)),
        )
        for sites in subsets(list(self.town.customers)):
            shares = list(self.share_columns(pairs, sites))
            is_too_small = len(sites) * self.settings["terminals.capacity"] < parcels
            if (
                len(sites) > max_terminals
                or is_too_small
                or len({share[1] for share in shares}) < len(whole)
            ):
                continue
            for railway, stations in self.networks():
                for feeding in product(stations, repeat=len(sites)):
                    fixed = self.fixed_cost(railway, feeding) + self.settings[
                        "terminals.fixed_cost"
                    ] * len(sites)
                    if fixed < best and sum(map(self.station_room, set(feeding))) >= parcels:
                        feeds = dict(zip(sites, feeding, strict=True))
                        rest = self._shared_out(
                            shares, whole, railway, feeds, most_van_km, best - fixed
                        )
                        best = min(best, fixed + rest)
        return best

    def _shared_out(self, shares, whole, railway, feeds, most_van_km, to_beat):
        """The cheapest shares and routes over a given network; infinite if they cannot be below `to_beat`."""
        columns, least_cost, least_km = [], dict.fromkeys(whole, inf), dict.fromkeys(whole, inf)
        for site, customer, km, mix in shares:
            station, parcels, row = feeds[site], mix.total(), ("whole", customer)
            feeder_km, feeder_price = self.van(station, site)
            cost, van_km = (
                parcels * (feeder_price + km * self.road_price),
                parcels * (feeder_km + km),
            )
            uses = {
                row: 1,
                ("terminal", site): parcels,
                ("station", station): parcels,
                "vans": van_km,
            }
            columns.append(
                (cost, uses | {(depot, station): -amount for depot, amount in mix.items()})
            )
            rail = sum(
                railway.cheapest((depot, station))[0] * amount for depot, amount in mix.items()
            )
            least_cost[row], least_km[row] = (
                min(least_cost[row], cost + rail),
                min(least_km[row], van_km),
            )
        if sum(least_cost.values()) >= to_beat or sum(least_km.values()) > most_van_km:
            return inf
        ways = dict.fromkeys(product(self.town.depots, feeds.values()), 0)
        room = railway.room | {
            ("terminal", site): self.settings["terminals.capacity"] for site in feeds
        }
        room |= {("station", station): self.station_room(station) for station in feeds.values()}
        return minimise(columns + railway.columns(ways), whole | ways, room | {"vans": most_van_km})
