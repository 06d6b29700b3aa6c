//! The location problem.

use crate::algorithms::arcs::Arcs;
use crate::numbers::{all_positive, sum_where};
use crate::routing::{Network, RoutePrices, Router};
use crate::types::{ArcId, ClientId, Cost, HubId, Load, Price, SiteId, Work};
use crate::{Facilities, Invalid, Status, all_amounts, require};

/// The railway that brings the clients' parcels to the sites, which are its stations.
pub struct Metro {
    pub network: Network,
    /// By client, then depot: the share of the client's demand that comes from there.
    pub mix: Vec<f64>,
}

impl Metro {
    /// By depot.
    #[inline]
    pub(super) fn mix_of(&self, client: ClientId) -> &[f64] {
        let depots = self.network.depot_count();
        &self.mix[client.index() * depots..][..depots]
    }

    fn validate(&self, arcs: &Arcs, sites: &Facilities, hubs: &Facilities) -> Result<(), Invalid> {
        let has_the_sites = self.network.station_count() == arcs.site_count();
        require(has_the_sites, "the sites must be the network's stations")?;
        let mix_suits = self.mix.len() == arcs.client_count() * self.network.depot_count();
        require(
            mix_suits && all_amounts(&self.mix),
            "the depot mix is misshapen",
        )?;
        for (&hub_status, &site) in hubs.status.iter().zip(&self.network.layout.hub_station) {
            let both = [hub_status, sites.status[site]];
            let agree = !both.contains(&Status::Open) || both.contains(&Status::Closed);
            require(agree, "a site's status contradicts its hub's")?;
        }
        Ok(())
    }
}

pub struct Problem {
    pub(super) arcs: Arcs,
    /// By client.
    pub(super) demand: Vec<Load>,
    /// By site; at most the total demand.
    pub(super) capacity: Vec<Load>,
    pub(super) sites: Facilities,
    pub(super) hubs: Facilities,
    pub(super) metro: Option<Metro>,
    pub(super) total_demand: Load,
    /// More than any feasible solution can cost.
    pub(super) big_m: Cost,
    /// The price of a unit of overload.
    pub(super) penalty: Price,
    /// By site: the hub at the same station, if any.
    pub(super) hub_at: Vec<Option<HubId>>,
    /// By hub.
    pub(super) hub_site: Vec<SiteId>,
}

/// A cost above that of any feasible solution.
fn big_m(arcs: &Arcs, demand: &[Load], fixed_costs: Cost, metro: Option<&Metro>) -> Cost {
    // Capacities may force detours, which are dearer than any cheapest route.
    let rail = metro.map_or(0.0, |metro| 3.0 * metro.network.max_route_cost());
    let most_paid = |client: ClientId| {
        let prices = arcs.of_client(client).iter().map(|&arc| arcs.price[arc]);
        demand[client] * (prices.fold(0.0, Price::max) + rail)
    };
    1.0 + arcs.clients().map(most_paid).sum::<Cost>() + fixed_costs
}

impl Problem {
    /// A closed site must have no arcs. A station that must be a hub must be closed as a site, and
    /// the reverse.
    pub fn new(
        arcs: Arcs,
        demand: Vec<Load>,
        capacity: Vec<Load>,
        sites: Facilities,
        hubs: Facilities,
        metro: Option<Metro>,
    ) -> Result<Self, Invalid> {
        let network = metro.as_ref().map(|metro| &metro.network);
        let hub_site = network.map_or(Vec::new(), |network| network.layout.hub_station.clone());
        sites.validate(arcs.site_count())?;
        hubs.validate(hub_site.len())?;
        require(
            capacity.len() == arcs.site_count(),
            "each site needs a capacity",
        )?;
        require(
            capacity.iter().all(|&c| c >= 0.0),
            "capacities must not be negative",
        )?;
        require(
            demand.len() == arcs.client_count(),
            "each client needs a demand",
        )?;
        require(
            !demand.is_empty() && all_positive(&demand),
            "demands must be positive",
        )?;
        let is_closed = |&site: &SiteId| sites.status[site] == Status::Closed;
        require(!arcs.site.iter().any(is_closed), "a closed site has an arc")?;
        if let Some(metro) = &metro {
            metro.validate(&arcs, &sites, &hubs)?;
        }

        let mut hub_at = vec![None; arcs.site_count()];
        for (hub, &site) in hub_site.iter().enumerate() {
            hub_at[site] = Some(HubId::new(hub));
        }
        let total_demand: Load = demand.iter().sum();
        let capacity = capacity
            .iter()
            .map(|capacity| capacity.min(total_demand))
            .collect();
        let fixed_costs = sites.fixed_cost.iter().chain(&hubs.fixed_cost).sum();
        let big_m = big_m(&arcs, &demand, fixed_costs, metro.as_ref());
        let penalty = 100.0 * big_m / total_demand;
        require(penalty.is_finite(), "costs are too large to add up")?;
        Ok(Self {
            arcs,
            demand,
            capacity,
            sites,
            hubs,
            metro,
            total_demand,
            big_m,
            penalty,
            hub_at,
            hub_site,
        })
    }

    pub(super) fn site_count(&self) -> usize {
        self.capacity.len()
    }

    pub(super) fn client_count(&self) -> usize {
        self.demand.len()
    }

    pub(super) fn hub_count(&self) -> usize {
        self.hub_site.len()
    }

    pub(super) fn network(&self) -> Option<&Network> {
        self.metro.as_ref().map(|metro| &metro.network)
    }

    pub(super) fn depot_count(&self) -> usize {
        self.network().map_or(0, Network::depot_count)
    }

    pub(super) fn resource_count(&self) -> usize {
        self.network().map_or(0, Network::resource_count)
    }

    pub(super) fn all_hubs(&self) -> impl Iterator<Item = HubId> + use<> {
        HubId::all(self.hub_count())
    }

    #[inline]
    pub(super) fn site_of(&self, arc: ArcId) -> SiteId {
        self.arcs.site[arc]
    }

    pub(super) fn is_candidate_site(&self, site: SiteId) -> bool {
        self.sites.status[site] == Status::Candidate
    }

    pub(super) fn is_candidate_hub(&self, hub: HubId) -> bool {
        self.hubs.status[hub] == Status::Candidate
    }

    /// Whether an open hub stands at a site, which can then serve no client.
    pub(super) fn is_hub(&self, site: SiteId, open_hubs: &[bool]) -> bool {
        self.hub_at[site].is_some_and(|hub| open_hubs[hub])
    }

    pub(super) fn fixed_cost(&self, open_sites: &[bool], open_hubs: &[bool]) -> Cost {
        sum_where(&self.sites.fixed_cost, open_sites) + sum_where(&self.hubs.fixed_cost, open_hubs)
    }

    pub(super) fn no_tolls(&self) -> Vec<Price> {
        vec![0.0; self.resource_count()]
    }

    /// One task's solver of flows, if there is a railway.
    pub(super) fn router(&self) -> Option<Router<'_>> {
        self.network()
            .map(|network| Router::new(network, self.penalty))
    }

    pub(super) fn route_prices(
        &self,
        router: &mut Option<Router>,
        open_hubs: &[bool],
        tolls: &[Price],
    ) -> RoutePrices {
        match (self.network(), router) {
            (Some(network), Some(router)) => {
                RoutePrices::new(network, &mut router.paths, open_hubs, tolls, self.penalty)
            }
            _ => RoutePrices::default(),
        }
    }

    /// What the railway charges for a unit of a client's demand to a site.
    #[inline]
    pub(super) fn rail_price(&self, prices: &RoutePrices, client: ClientId, site: SiteId) -> Price {
        let Some(metro) = &self.metro else {
            return 0.0;
        };
        let mix = metro.mix_of(client);
        let prices = &prices.by_commodity[site.index() * mix.len()..];
        mix.iter()
            .zip(prices)
            .map(|(share, price)| share * price)
            .sum()
    }

    /// The price of a unit of demand on an arc, with the railway's.
    #[inline]
    pub(super) fn arc_price(&self, prices: &RoutePrices, arc: ArcId) -> Price {
        self.arcs.price[arc] + self.rail_price(prices, self.arcs.client[arc], self.site_of(arc))
    }

    /// The cost of a client's whole demand on an arc, with the railway's.
    #[inline]
    pub(super) fn arc_cost(&self, prices: &RoutePrices, arc: ArcId) -> Cost {
        self.demand[self.arcs.client[arc]] * self.arc_price(prices, arc)
    }

    /// The work of `arc_cost` for so many arcs.
    pub(super) fn pricing_work(&self, arcs: usize) -> Work {
        (arcs * (4 + self.depot_count())) as Work
    }
}
