"""The optimal service as one MILP. Only small cases are within its reach."""

import numpy as np

from mulsrs.case import road_km
from mulsrs.solver.arrays import Floats, Ints, least_in_each, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import (
    UNFED,
    Arcs,
    Consignments,
    Instance,
    Solution,
    Terminals,
)
from mulsrs.solver.location import Arrivals, add_network
from mulsrs.solver.mip import Model
from mulsrs.solver.service.goal import Goal


def solve_service(
    city: Instance, goal: Goal, budget: Budget, nodes: int | None, for_relief: bool = False
) -> Solution | None:
    """The best draft that HiGHS finds, if any: the cheapest with enough relief or, `for_relief`, the one with most.

    A *part* is the share of a pair that goes through one client. It is held to its customer's share of that client,
    and the parts of a served pair add up to 1, so that all of a customer's depots are shared alike.
    """
    case, model, pairs = city.case, Model(), np.flatnonzero(goal.eligible)
    near = city.neighbours
    ways = Terminals(np.unique(near.site), near.site, near.client, np.ones(len(near.site)))
    parts = city.consignments(pairs, ways)
    keys, client = np.unique(parts.key, return_inverse=True)
    price, depots, unit = (
        city.client_prices(keys),
        case.depots.height,
        float(city.parcels[pairs].max()),
    )
    arcs, place, customer = (
        Arcs.where(np.isfinite(price), price),
        city.distribution.place_of(keys),
        city.customer[parts.pair],
    )
    spared_km = city.direct_km[parts.pair] - road_km(
        case, "customers", place[client], "customers", customer
    )
    van_km = road_km(case, "stations", arcs.site, "customers", place[arcs.client])

    served = model.columns(np.zeros(len(pairs)), integer=True)
    part = model.columns(-case.settings.costs.road_per_parcel_km * parts.parcels * spared_km)
    feed = model.columns(
        np.full(len(arcs.site), case.settings.terminals.fixed_cost * city.scenario.has_terminals),
        integer=True,
    )
    flow = model.columns(np.outer(arcs.price * unit, np.ones(depots)), upper=np.inf)
    model.rows(
        [(np.searchsorted(pairs, parts.pair), part, 1.0), (np.arange(len(pairs)), served, -1.0)],
        len(pairs),
        0,
        0,
    )
    model.rows(
        [(city.line[pairs], served, city.parcels[pairs] / unit)],
        len(city.intake),
        upper=city.intake / unit,
    )
    model.rows([(arcs.client, feed, 1.0)], len(keys), upper=1)
    brought = (arcs.client[:, None] * depots + np.arange(depots), flow, 1.0)
    model.rows(
        [brought, (client * depots + city.depot[parts.pair], part, -parts.parcels / unit)],
        len(keys) * depots,
        0,
        0,
    )
    room = np.minimum(
        totals(client, parts.parcels, len(keys)),
        case.settings.terminals.capacity if city.scenario.has_terminals else np.inf,
    )
    each = np.arange(len(feed))
    model.rows(
        [(each[:, None], flow, 1.0), (each, feed, -room[arcs.client] / unit)], len(feed), upper=0
    )
    if city.scenario.has_terminals:
        links, link = np.unique(np.column_stack([client, customer]), axis=0, return_inverse=True)
        share = model.columns(np.zeros(len(links)))
        model.at_most(part, share[link.ravel()])
        model.rows([(links[:, 1], share, 1.0)], case.customers.height, upper=1)
        model.rows([(0, feed, 1.0)], 1, upper=goal.max_terminals)

    arrivals = Arrivals(flow, np.arange(depots), arcs.site[:, None], np.full(flow.shape, unit))
    supply = totals(city.depot[pairs], city.parcels[pairs], depots)
    station, hub = add_network(model, city, arrivals, supply)
    model.at_most(feed, station[arcs.site])
    relief = model.columns(
        [0.0], -np.inf if for_relief else goal.min_relief / unit * (1 + 1e-8), np.inf
    )
    model.rows(
        [
            (0, part, parts.parcels * spared_km / unit),
            (0, flow, -van_km[:, None]),
            (0, relief, -1.0),
        ],
        1,
        0,
        0,
    )
    if for_relief:
        model.maximise(relief)

    solved = model.solve(budget, nodes=nodes)
    if solved.values is None:
        return None
    is_served, feeds = (
        np.isin(np.arange(len(city.parcels)), pairs[solved.chosen(served)]),
        np.full(city.distribution.key_count, UNFED),
    )
    feeds[keys[arcs.client[solved.chosen(feed)]]] = arcs.site[solved.chosen(feed)]
    amount = solved.values[part] * (is_served[parts.pair] & (feeds[parts.key] != UNFED))
    terminals = _terminals(city, parts, amount) if city.scenario.has_terminals else Terminals.none()
    return Solution(is_served, terminals, feeds, solved.chosen(hub))


def _terminals(city: Instance, parts: Consignments, amount: Floats) -> Terminals:
    """Each customer's shares are those of any one of its served pairs."""
    used = np.flatnonzero(amount > 1e-7)
    first: Ints = parts.pair[used][
        least_in_each(city.customer[parts.pair[used]], parts.pair[used].astype(float))
    ]
    used = used[np.isin(parts.pair[used], first)]
    site, customer = parts.key[used], city.customer[parts.pair[used]]
    return Terminals(
        np.unique(site),
        site,
        customer,
        amount[used] / totals(customer, amount[used], city.case.customers.height)[customer],
    )
