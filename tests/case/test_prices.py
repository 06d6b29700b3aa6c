import numpy as np
import pytest

from mulsrs.case import Prices, default_prices, load
from mulsrs.errors import InputError
from tests.case.samples import faults_of, line_case, varied

STATIONS = {"A": (0, 0), "B": (10, 0)}
TRUCK = {
    "direct.parcels_per_vehicle": 1000,
    "direct.empty_return": 1,
    "direct.cost_per_km": 10,
    "direct.external_cost_per_km": 2,
    "direct.co2_g_per_km": 500,
}


def test_by_default_every_road_leg_has_the_one_road_price(frozen):
    prices = Prices(frozen, "social")
    km = np.array([0.7, 3.0, 3.1])
    assert prices.direct.price == prices.feeder.price == prices.last_mile.price == 0.1
    assert prices.feeder_price(km).tolist() == [0.1 * 0.7, 0.1 * 3.0, 2 * (0.1 * 3.1)]
    assert prices.station_per_day.tolist() == frozen.stations["fixed_cost"].to_list()


def test_a_vehicle_prices_its_own_leg_only():
    case = line_case(STATIONS, settings=TRUCK)
    direct = Prices(case).direct
    assert (direct.vehicle_km, direct.price, direct.co2_g) == pytest.approx((0.002, 0.02, 1))
    assert Prices(case, "social").direct.price == pytest.approx(0.024)
    assert Prices(case).last_mile.price == 0.1


def test_the_far_factor_multiplies_no_external_cost():
    case = line_case(STATIONS, settings={"feeder.external_cost_per_km": 15})
    assert Prices(case, "social").feeder_price(np.array([5.0])) == pytest.approx(1 + 0.5)


@pytest.mark.parametrize(
    ("access", "rail_km", "road_km", "price"), [("tunnel", 5, 0, 0.2), ("road", 0, 6, 0.12)]
)
def test_a_depot_reaches_its_station_by_rail_or_by_road(access, rail_km, road_km, price):
    case = line_case(STATIONS, settings=TRUCK | {"costs.detour": 1.2})
    prices = Prices(case.with_overrides({"depots.access": access}))
    found = (*prices.access_rail_km, *prices.access_road_km, *prices.access_price)
    assert found == pytest.approx((rail_km, road_km, price))


# At 10% for two years, two payments of 121/210 pay off 1: 121/210 × (1/1.1 + 1/1.21) = 1.
@pytest.mark.parametrize(("rate", "annuity"), [(0.1, 121 / 210), (0, 0.5), (1e-20, 0.5)])
def test_capital_costs_its_annuity_on_each_working_day(rate, annuity):
    finance = {"discount_rate": rate, "life_years": 2, "days_per_year": 250}
    depots = {"id": ["D"], "x_km": [0], "y_km": [1], "fixed_cost": [7], "capital_cost": [1000]}
    settings = {"finance": finance, "depots.capital_cost": 5, "stations.capital_cost": 500}
    prices = Prices(line_case(STATIONS, depots=depots, settings=settings))
    assert prices.depot_per_day == pytest.approx([7 + 4 * annuity])
    assert prices.station_per_day == pytest.approx([30_000 + 2 * annuity] * 2)


def test_an_unknown_objective_is_refused(frozen):
    with pytest.raises(InputError, match="Use system or social"):
        Prices(frozen, "private")


def test_a_price_is_the_users_once_no_site_has_the_default(frozen):
    defaults = default_prices(frozen)
    assert defaults["costs.road_per_parcel_km"] == 0.1
    assert defaults["stations.handling_cost"] == 0
    assert not {"stations.fixed_cost", "hubs.transfer_cost", "finance.life_years"} & defaults.keys()


def test_only_the_prices_in_use_count_as_defaults(frozen):
    own = {"direct.cost_per_km": 9, "last_mile.cost_per_km": 9, "stations.capital_cost": 1}
    case = frozen.with_overrides(own | {"costs.rail_per_parcel_km": 0.04})
    assert "costs.road_per_parcel_km" in default_prices(case, "networked")
    independent = default_prices(case, "independent").keys()
    assert {"direct.parcels_per_vehicle", "finance.discount_rate"} <= independent
    assert not any(key.startswith(("costs", "hubs", "terminals")) for key in independent)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("feeder.cost_per_km", -1, "is out of range. Give a number that is 0 or more"),
        ("direct.parcels_per_vehicle", 0, "cannot run empty both ways"),
        ("direct.empty_return", 50, "Write 1 if it returns empty"),
        ("finance.life_years", 0, "from 0.01 to 1000"),
        ("finance.discount_rate", 5, "Write 5% as 0.05"),
        ("finance.discount_rate", "5%", "Write 5% as 0.05"),
        ("depots.access", "raod", "Did you mean 'road'"),
        ("direct.cost_per_km", "x2", "cannot be scaled: it is none. Set it to a number"),
    ],
)
def test_a_senseless_figure_is_refused_with_its_remedy(frozen, key, value, message):
    with pytest.raises(InputError, match=message):
        frozen.with_overrides({key: value})


def test_the_new_columns_are_checked_like_the_old(tmp_path):
    rows = "id,lon,lat,access,capital_cost\nD1,118.8,32.1,Road,-5\nD2,118.8,32.1,barge,\n"
    folder = varied(tmp_path, depots=rows)
    settings = folder / "case.toml"  # format 1 takes what it cannot read there for the user's own
    settings.write_text(settings.read_text("utf-8").replace("format = 1", "format = 2"), "utf-8")
    assert [fault.split(". ")[0] for fault in faults_of(folder)] == [
        "depots.csv, row 2, column capital_cost: '-5' is negative",
        "depots.csv, row 3, column access: 'barge' is no kind of access",
    ]
    (folder / "depots.csv").write_text(rows.replace("-5", "5").replace("barge", ""))
    depots = load(folder).depots
    assert depots.select("access", "capital_cost").rows() == [("road", 5), ("tunnel", 0)]
