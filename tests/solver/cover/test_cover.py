"""Stage 2."""

import math
import random
from collections import Counter

import polars as pl
import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.towns import at, corridor, straight_km


def scattered(seed):
    """Seven customers within 6 km, and terminals so small that some of them must be split."""
    dice = random.Random(seed)
    town = corridor(**{f"D{i}": dice.randint(5, 100) for i in range(7)})
    town.customers = {name: at(dice.uniform(37, 43), dice.uniform(0, 4)) for name in town.customers}
    town.settings |= {
        "terminals.capacity": dice.choice([70, 100, 150, 1000]),
        "terminals.radius_km": dice.uniform(1, 4),
    }
    return town


@pytest.mark.parametrize("helper", ["search_alone", "highs"])
@pytest.mark.parametrize("seed", range(14))
def test_the_cover_has_the_fewest_terminals_and_then_the_shortest_last_mile(seed, helper, request):
    if helper == "search_alone":
        request.getfixturevalue(helper)
    town = scattered(seed)
    case = town.case()
    brute = Brute(town, "networked")
    fewest, shortest = brute.least_cover(list(town.demand))
    if fewest == math.inf:
        with pytest.raises(mulsrs.InfeasibleError, match="capacity of terminals"):
            mulsrs.cover(case, case.demand)
        return
    cover = mulsrs.cover(case, case.demand, threads=1)
    load = Counter()
    whole = Counter()
    last_mile = 0
    for site, customer, share in cover.shares.rows():
        km = straight_km(town.customers[site], town.customers[customer])
        assert km <= town.settings["terminals.radius_km"]
        parcels = share * town.demand["D", customer]
        load[site] += parcels
        whole[customer] += share
        last_mile += km * parcels
    assert dict(whole) == pytest.approx(dict.fromkeys(town.customers, 1))
    assert max(load.values()) <= town.settings["terminals.capacity"] + 1e-6
    assert cover.bound <= fewest == len(load)
    assert last_mile == pytest.approx(brute.least_last_mile(list(town.demand), list(load)))
    if helper == "highs":  # the search alone does not promise the best sites among the fewest
        assert last_mile == pytest.approx(shortest)
        assert cover.bound == fewest


@pytest.mark.parametrize("seed", range(20, 23))
def test_a_cover_cut_short_still_states_a_true_bound(seed):
    town = scattered(seed)
    town.settings["terminals.capacity"] = 110
    case = town.case()
    cover = mulsrs.cover(case, case.demand, time_limit=0)
    assert (
        cover.bound
        <= Brute(town, "networked").least_cover(list(town.demand))[0]
        <= cover.shares["site"].n_unique()
    )


def test_a_terminal_may_stand_at_a_customer_that_is_not_served():
    town = corridor(Dx=10, Dy=10, Dz=10)
    town.customers = {"Dx": at(38, 0), "Dy": at(40, 0), "Dz": at(42, 0)}
    pairs = pl.DataFrame(
        {"depot": "D", "customer": ["Dx", "Dy", "Dz"], "served": [True, False, True]}
    )
    assert sorted(mulsrs.cover(town.case(), pairs).shares.rows()) == [
        ("Dy", "Dx", 1),
        ("Dy", "Dz", 1),
    ]


def test_a_customer_too_large_for_one_terminal_is_shared_with_its_neighbours_site():
    town = corridor(Dx=150, Dy=0)
    town.customers["Dy"] = at(41, 1)
    town.settings["terminals.capacity"] = 100
    case = town.case()
    shares = mulsrs.cover(case, case.demand).shares
    assert dict(shares["site", "share"].rows()) == pytest.approx({"Dx": 2 / 3, "Dy": 1 / 3})


def test_no_pairs_need_no_terminals():
    case = corridor(D=10).case()
    cover = mulsrs.cover(case, case.demand.clear())
    assert (cover.shares.height, cover.bound) == (0, 0)
