//! The location problem, and what a design for it costs.

use crate::arcs::Arcs;
use crate::routing::{Flows, Network, Router, Tariff};
use crate::{Invalid, all_amounts, excess, require};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Candidate,
    Open,
    Closed,
}

/// Places that may be opened: the stations, or the hubs.
#[derive(Clone, Default)]
pub struct Sites {
    pub fixed_cost: Vec<f64>,
    pub status: Vec<Status>,
}

impl Sites {
    fn cost(&self, open: &[bool]) -> f64 {
        self.fixed_cost
            .iter()
            .zip(open)
            .map(|(&cost, &open)| if open { cost } else { 0.0 })
            .sum()
    }

    pub(super) fn is_free(&self, site: usize) -> bool {
        self.status[site] == Status::Candidate
    }

    pub(super) fn forced(&self) -> Vec<bool> {
        self.status
            .iter()
            .map(|&status| status == Status::Open)
            .collect()
    }
}

/// The railway that brings the clients' parcels to the sites, which are its stations.
pub struct Metro {
    pub network: Network,
    /// By client, then depot: the share of the client's demand that comes from there.
    pub mix: Vec<f64>,
}

pub struct Problem {
    pub(super) arcs: Arcs,
    pub(super) demand: Vec<f64>,
    pub(super) capacity: Vec<f64>,
    pub(super) sites: Sites,
    pub(super) hubs: Sites,
    pub(super) metro: Option<Metro>,
    pub(super) total_demand: f64,
    /// More than any design that fits can cost.
    pub(super) forfeit: f64,
    /// The price of a unit of overload.
    pub(super) penalty: f64,
    /// The hub at each site, if any.
    pub(super) hub_at: Vec<Option<usize>>,
}

#[derive(Clone, Default)]
pub struct Design {
    pub open: Vec<bool>,
    pub hubs: Vec<bool>,
    /// Each client's arc.
    pub(super) arcs: Vec<u32>,
    pub cost: f64,
    pub overload: f64,
    /// The cost, plus penalties that put any overloaded design behind all that fit.
    pub(super) score: f64,
    pub(super) flows: Flows,
}

impl Design {
    pub fn fits(&self) -> bool {
        self.overload == 0.0
    }
}

impl Problem {
    /// A closed site must have no arcs. A station that must be a hub must be closed as a site, and the reverse.
    pub fn new(
        arcs: Arcs,
        demand: Vec<f64>,
        mut capacity: Vec<f64>,
        sites: Sites,
        hubs: Sites,
        metro: Option<Metro>,
    ) -> Result<Self, Invalid> {
        let lengths = [capacity.len(), sites.fixed_cost.len(), sites.status.len()];
        require(
            lengths == [arcs.sites(); 3] && demand.len() == arcs.clients(),
            "site or client arrays differ in length",
        )?;
        require(
            !demand.is_empty() && demand.iter().all(|d| d.is_finite() && *d > 0.0),
            "demands must be positive",
        )?;
        require(
            capacity.iter().all(|&c| c >= 0.0),
            "capacities must not be negative",
        )?;
        require(
            all_amounts(&sites.fixed_cost) && all_amounts(&hubs.fixed_cost),
            "fixed costs must be amounts",
        )?;
        require(
            arcs.site
                .iter()
                .all(|&s| sites.status[s as usize] != Status::Closed),
            "a closed site has an arc",
        )?;
        let hub_count = metro.as_ref().map_or(0, |metro| metro.network.hubs());
        require(
            [hubs.fixed_cost.len(), hubs.status.len()] == [hub_count; 2],
            "hub arrays differ in length",
        )?;
        let mut hub_at = vec![None; arcs.sites()];
        if let Some(Metro { network, mix }) = &metro {
            require(
                network.layout.stations == arcs.sites(),
                "the sites must be the network's stations",
            )?;
            require(
                mix.len() == demand.len() * network.depots() && all_amounts(mix),
                "the depot mix is misshapen",
            )?;
            for (hub, &site) in network.layout.hub_station.iter().enumerate() {
                let both = [hubs.status[hub], sites.status[site]];
                require(
                    !both.contains(&Status::Open) || both.contains(&Status::Closed),
                    "a site's status contradicts its hub's",
                )?;
                hub_at[site] = Some(hub);
            }
        }

        let total_demand: f64 = demand.iter().sum();
        capacity
            .iter_mut()
            .for_each(|capacity| *capacity = capacity.min(total_demand));
        let rail = metro
            .as_ref()
            .map_or(0.0, |metro| 3.0 * metro.network.dearest_route());
        let dearest = |client: usize| {
            arcs.of_client(client)
                .iter()
                .fold(0.0, |most, &a| arcs.price[a as usize].max(most))
        };
        let carriage: f64 = demand
            .iter()
            .enumerate()
            .map(|(client, d)| d * (dearest(client) + rail))
            .sum();
        let forfeit = 1.0 + carriage + sites.fixed_cost.iter().chain(&hubs.fixed_cost).sum::<f64>();
        let penalty = 100.0 * forfeit / total_demand;
        require(penalty.is_finite(), "costs are too large to add up")?;
        Ok(Self {
            arcs,
            demand,
            capacity,
            sites,
            hubs,
            metro,
            total_demand,
            forfeit,
            penalty,
            hub_at,
        })
    }

    pub fn router(&self) -> Option<Router<'_>> {
        self.metro
            .as_ref()
            .map(|metro| Router::new(&metro.network, self.penalty))
    }

    pub(super) fn resources(&self) -> usize {
        self.metro
            .as_ref()
            .map_or(0, |metro| metro.network.resources())
    }

    pub(super) fn hub_site(&self, hub: usize) -> usize {
        self.metro
            .as_ref()
            .map_or(0, |metro| metro.network.layout.hub_station[hub])
    }

    pub(super) fn is_hub(&self, site: usize, hubs: &[bool]) -> bool {
        self.hub_at[site].is_some_and(|hub| hubs[hub])
    }

    pub(super) fn site_of(&self, arc: u32) -> usize {
        self.arcs.site[arc as usize] as usize
    }

    /// Each client's site.
    pub fn assignment(&self, design: &Design) -> Vec<usize> {
        design.arcs.iter().map(|&arc| self.site_of(arc)).collect()
    }

    /// The design with these hubs and this assignment, priced.
    pub fn design(&self, hubs: Vec<bool>, assignment: &[usize]) -> Result<Design, Invalid> {
        require(
            hubs.len() == self.hubs.status.len() && assignment.len() == self.demand.len(),
            "the design is misshapen",
        )?;
        let arc = |(client, &site): (usize, &usize)| {
            (site < self.arcs.sites() && !self.is_hub(site, &hubs))
                .then(|| self.arcs.find(site, client))
                .flatten()
                .map(|a| a as u32)
        };
        let arcs: Option<_> = assignment.iter().enumerate().map(arc).collect();
        let arcs = arcs.ok_or(Invalid("the design uses a site that it may not"))?;
        Ok(self.price(hubs, arcs, &mut self.router(), &vec![0.0; self.resources()]))
    }

    pub(super) fn tariff(
        &self,
        router: &mut Option<Router>,
        hubs: &[bool],
        tolls: &[f64],
    ) -> Tariff {
        match (&self.metro, router) {
            (Some(metro), Some(router)) => {
                Tariff::new(&metro.network, &mut router.paths, hubs, tolls, self.penalty)
            }
            _ => Tariff::default(),
        }
    }

    /// What the railway charges per unit of a client's demand to a site.
    pub(super) fn fare(&self, tariff: &Tariff, client: usize, site: usize) -> f64 {
        self.metro.as_ref().map_or(0.0, |Metro { network, mix }| {
            let depots = network.depots();
            mix[client * depots..][..depots]
                .iter()
                .zip(&tariff.prices[site * depots..])
                .map(|(a, b)| a * b)
                .sum()
        })
    }

    pub(super) fn fixed_cost(&self, open: &[bool], hubs: &[bool]) -> f64 {
        self.sites.cost(open) + self.hubs.cost(hubs)
    }

    pub(super) fn loads(&self, arcs: &[u32]) -> Vec<f64> {
        let mut load = vec![0.0; self.capacity.len()];
        arcs.iter()
            .zip(&self.demand)
            .for_each(|(&arc, demand)| load[self.site_of(arc)] += demand);
        load
    }

    /// A design's cost and overload but for the railway's part. Only the sites in use, or forced, are open.
    pub(super) fn price_sites(&self, hubs: Vec<bool>, arcs: Vec<u32>) -> Design {
        let load = self.loads(&arcs);
        let open: Vec<bool> = load
            .iter()
            .zip(&self.sites.status)
            .map(|(&l, &s)| l > 0.0 || s == Status::Open)
            .collect();
        let carriage: f64 = arcs
            .iter()
            .zip(&self.demand)
            .map(|(&arc, d)| d * self.arcs.price[arc as usize])
            .sum();
        let overload = load
            .iter()
            .zip(&self.capacity)
            .map(|(&load, &capacity)| excess(load, capacity))
            .sum();
        let cost = carriage + self.fixed_cost(&open, &hubs);
        Design {
            open,
            hubs,
            arcs,
            cost,
            overload,
            score: self.score(cost, overload),
            flows: Flows::default(),
        }
    }

    pub(super) fn score(&self, cost: f64, overload: f64) -> f64 {
        if overload > 0.0 {
            cost + self.forfeit + self.penalty * overload
        } else {
            cost
        }
    }

    /// A score below which the routing of a design from `price_sites` cannot bring it.
    pub(super) fn least_score(&self, design: &Design, tariff: &Tariff) -> f64 {
        let fare = |(client, &arc): (usize, &u32)| {
            self.demand[client] * self.fare(tariff, client, self.site_of(arc))
        };
        design.score + design.arcs.iter().enumerate().map(fare).sum::<f64>() - tariff.refund
    }

    /// Adds the railway's part to a design from `price_sites`; `guess` is tolls to start the routing from.
    pub(super) fn route(
        &self,
        mut design: Design,
        router: &mut Option<Router>,
        guess: &[f64],
    ) -> Design {
        if let (Some(Metro { network, mix }), Some(router)) = (&self.metro, router) {
            let depots = network.depots();
            let mut parcels = vec![0.0; self.capacity.len() * depots];
            for (client, &arc) in design.arcs.iter().enumerate() {
                for depot in 0..depots {
                    parcels[self.site_of(arc) * depots + depot] +=
                        self.demand[client] * mix[client * depots + depot];
                }
            }
            router.work += (mix.len() + 2 * parcels.len()) as u64;
            design.flows = router.solve(&design.hubs, &parcels, guess);
            design.cost += design.flows.cost;
            design.overload += design.flows.overload;
            design.score = self.score(design.cost, design.overload);
        }
        design
    }

    pub(super) fn price(
        &self,
        hubs: Vec<bool>,
        arcs: Vec<u32>,
        router: &mut Option<Router>,
        guess: &[f64],
    ) -> Design {
        self.route(self.price_sites(hubs, arcs), router, guess)
    }
}
