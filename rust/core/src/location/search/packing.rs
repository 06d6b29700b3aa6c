//! Whole clients onto sites that have next to no room to spare, by simulated annealing.
//!
//! Two sites exchange up to two clients each. Overload has a price at each site, which keeps it
//! overloaded for a share of the time that falls to nothing. So small overloads wander from site to
//! site until they meet room.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::algorithms::transportation::Basis;
use crate::control::Control;
use crate::excess;
use crate::location::Problem;
use crate::numbers::{between, positive};
use crate::random::{Random, exponential};
use crate::routing::RoutePrices;
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId};

/// A client starts a move toward one of so many of its cheapest sites.
const NEAR_SITES: usize = 4;
/// The chance that a second client goes with it.
const COMPANION_CHANCE: f64 = 0.33;
/// An exchange is not looked into if its arcs add so many temperatures.
const HOPELESS: f64 = 5.0;
/// The first and the last temperature, as shares of what whole clients add to the cost of a site.
const FIRST_TEMPERATURE: f64 = 0.7;
const LAST_TEMPERATURE: f64 = 0.25;
/// The share of the time for which a site is overloaded: at first, and at last.
const FIRST_OVERLOADED: f64 = 0.3;
const LAST_OVERLOADED: f64 = 0.003;
/// After every so many sweeps over the clients, an overloaded site's price grows by this share.
const SWEEPS: usize = 20;
const GROWTH: f64 = 0.03;
/// At first, overloading a site by a mean client costs so many times what whole clients add to it.
const FIRST_FINE: f64 = 15.0;
/// No price falls below this share of the first, nor rises above so many times that.
const PRICE_RANGE: (f64, f64) = (0.1, 1000.0);

struct Bin {
    site: SiteId,
    members: Vec<ClientId>,
    /// Its load less its capacity.
    surplus: Load,
    price: Price,
}

impl Bin {
    #[inline]
    fn fine_with(&self, more: Load) -> Cost {
        self.price * positive(self.surplus + more)
    }
}

pub struct Packing<'a> {
    problem: &'a Problem,
    /// The open sites.
    bins: Vec<Bin>,
    /// By client, then bin; infinite where there is no arc.
    costs: Vec<Cost>,
    /// By client.
    bin_of: Vec<usize>,
    near_bins: Vec<Vec<usize>>,
    cost: Cost,
    overloaded: usize,
}

impl<'a> Packing<'a> {
    /// Each client starts on its largest shipment in `basis`, which is a solution for `sites`.
    pub fn new(problem: &'a Problem, prices: &RoutePrices, sites: &[bool], basis: &Basis) -> Self {
        let open: Vec<_> = problem.arcs.sites().filter(|&site| sites[site]).collect();
        let bin = |&site: &SiteId| Bin {
            site,
            members: Vec::new(),
            surplus: -problem.capacity[site],
            price: 0.0,
        };
        let mut packing = Self {
            problem,
            bins: open.iter().map(bin).collect(),
            costs: Vec::new(),
            bin_of: vec![0; problem.client_count()],
            near_bins: Vec::new(),
            cost: 0.0,
            overloaded: 0,
        };
        for client in problem.arcs.clients() {
            let cost_at = |&site: &SiteId| {
                let arc = problem.arcs.find(site, client);
                arc.map_or(Cost::INFINITY, |arc| problem.arc_cost(prices, arc))
            };
            let costs: Vec<_> = open.iter().map(cost_at).collect();
            let mut near: Vec<_> = (0..open.len()).collect();
            near.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
            near.truncate(NEAR_SITES);
            packing.near_bins.push(near);
            packing.costs.extend(costs);
        }
        let mut shipments = basis.shipments.clone();
        shipments.sort_by(|a, b| a.amount.total_cmp(&b.amount));
        for shipment in shipments {
            let bin = open.partition_point(|&site| site < problem.site_of(shipment.arc));
            packing.bin_of[problem.arcs.client[shipment.arc]] = bin;
        }
        for client in problem.arcs.clients() {
            packing.count(client, 1.0);
        }
        packing
    }

    /// The cheapest assignment found that overloads no site. It runs `until` that share of the
    /// time limit. `scale` is what whole clients add to the cost of a site.
    pub fn anneal(
        &mut self,
        scale: Cost,
        control: &Control,
        until: f64,
        random: &mut Random,
    ) -> Option<Vec<ArcId>> {
        let problem = self.problem;
        let mean_demand = problem.total_demand / problem.client_count() as f64;
        let first_price = FIRST_FINE * scale / mean_demand;
        self.bins.iter_mut().for_each(|bin| bin.price = first_price);
        let mut least_cost = Cost::INFINITY;
        let mut best = None;
        for share_done in control.shares_until(until) {
            let temperature = scale * between(FIRST_TEMPERATURE, LAST_TEMPERATURE, share_done);
            for client in (0..SWEEPS).flat_map(|_| problem.arcs.clients()) {
                self.try_exchange(client, temperature, random);
                if self.overloaded == 0 && self.cost < least_cost {
                    least_cost = self.cost;
                    best = Some(self.bin_of.clone());
                }
            }
            let overloaded = between(FIRST_OVERLOADED, LAST_OVERLOADED, share_done);
            for bin in &mut self.bins {
                let pressure = if bin.surplus > 0.0 { 1.0 } else { -overloaded };
                let (least, most) = (PRICE_RANGE.0 * first_price, PRICE_RANGE.1 * first_price);
                bin.price = (bin.price * (1.0 + GROWTH * pressure)).clamp(least, most);
            }
        }
        let arc = |(client, bin): (ClientId, usize)| problem.arcs.find(self.bins[bin].site, client);
        problem.arcs.clients().zip(best?).map(arc).collect()
    }

    /// Sends a client to a site near by, in exchange for the clients there that suit best.
    fn try_exchange(
        &mut self,
        client: ClientId,
        temperature: Cost,
        random: &mut Random,
    ) -> Option<()> {
        let demand = &self.problem.demand;
        let from = self.bin_of[client];
        let to = *self.near_bins[client]
            .choose(random)
            .filter(|&&to| to != from)?;
        let (here, there) = (&self.bins[from], &self.bins[to]);
        let dearer_there = |client| self.cost_at(client, to) - self.cost_at(client, from);
        let fines = |sent: Load| here.fine_with(-sent) + there.fine_with(sent);

        let mut companion = None;
        if random.random_bool(COMPANION_CHANCE) {
            companion = here
                .members
                .choose(random)
                .copied()
                .filter(|&other| other != client);
        }
        let sent = demand[client] + companion.map_or(0.0, |other| demand[other]);
        let delta = dearer_there(client) + companion.map_or(0.0, dearer_there) - fines(0.0);
        let mut to_beat = temperature * exponential(random);
        let mut returned = None;
        let mut consider = |delta: Cost, clients| {
            if delta < to_beat {
                to_beat = delta;
                returned = Some(clients);
            }
        };
        consider(delta + fines(sent), [None, None]);
        for (rank, &first) in there.members.iter().enumerate() {
            let (delta, sent) = (delta - dearer_there(first), sent - demand[first]);
            if delta > HOPELESS * temperature {
                continue;
            }
            consider(delta + fines(sent), [Some(first), None]);
            for &second in there.members[..rank].iter().filter(|_| sent > 0.0) {
                let delta = delta - dearer_there(second) + fines(sent - demand[second]);
                consider(delta, [Some(first), Some(second)]);
            }
        }
        returned?
            .into_iter()
            .flatten()
            .for_each(|client| self.place(client, from));
        companion
            .into_iter()
            .chain([client])
            .for_each(|client| self.place(client, to));
        Some(())
    }

    #[inline]
    fn cost_at(&self, client: ClientId, bin: usize) -> Cost {
        self.costs[client.index() * self.bins.len() + bin]
    }

    fn place(&mut self, client: ClientId, bin: usize) {
        self.count(client, -1.0);
        self.bin_of[client] = bin;
        self.count(client, 1.0);
    }

    /// Adds a client to its bin, or with a `sign` of -1 takes it out.
    fn count(&mut self, client: ClientId, sign: f64) {
        self.cost += sign * self.cost_at(client, self.bin_of[client]);
        let bin = &mut self.bins[self.bin_of[client]];
        let capacity = self.problem.capacity[bin.site];
        let is_over = |surplus: Load| usize::from(excess(capacity + surplus, capacity) > 0.0);
        self.overloaded -= is_over(bin.surplus);
        bin.surplus += sign * self.problem.demand[client];
        self.overloaded += is_over(bin.surplus);
        if sign > 0.0 {
            bin.members.push(client);
        } else {
            bin.members.retain(|&member| member != client);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algorithms::transportation::Shipment;
    use crate::location::testing::{all_feasible, evaluated_anew, random_problem};
    use crate::numbers::{greatest_by, least_by};
    use crate::testing::{assert_close, cases};

    #[test]
    fn from_the_dearest_assignment_it_finds_the_cheapest_on_the_same_sites() {
        let mut improved = 0;
        for mut random in cases(8) {
            let problem = random_problem(&mut random, 4, 7, false);
            let solutions = all_feasible(&problem);
            let Some(best) = least_by(&solutions, |solution| solution.cost) else {
                continue;
            };
            let alike = solutions
                .iter()
                .filter(|other| other.open_sites == best.open_sites);
            let worst = greatest_by(alike, |solution| solution.cost).unwrap();
            let whole = |&arc: &ArcId| Shipment { arc, amount: 1.0 };
            let basis = Basis {
                duals: Vec::new(),
                shipments: worst.arcs.iter().map(whole).collect(),
            };
            let mut packing =
                Packing::new(&problem, &RoutePrices::default(), &best.open_sites, &basis);
            let arcs = packing.anneal(20.0, &Control::new(Some(0.2)), 1.0, &mut random);
            let found = evaluated_anew(&problem, &[], &arcs.unwrap());
            assert!(found.is_feasible());
            assert_close(found.cost, best.cost);
            improved += usize::from(worst.cost > best.cost);
        }
        assert!(improved >= 3);
    }
}
