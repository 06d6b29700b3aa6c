//! The transportation problem: divisible demand onto open sites, by successive shortest paths
//! (Ahuja, Magnanti and Orlin 1993, section 9.7) from a warm start.
//!
//! Each site's capacity has a dual price. A client uses only the sites where price plus dual is
//! least, and a dual is positive only where the site is full. The dual objective rises with every
//! step, so a solve that cannot beat its cutoff ends early.

use super::arcs::OpenArcs;
use crate::ROUNDING;
use crate::numbers::least_by;
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId, Work};

/// Prices that differ by less than this share are equal.
const PRICE_TOLERANCE: f64 = 1e-12;

/// Part of a client's demand, on an arc.
#[derive(Clone, Copy)]
pub struct Shipment {
    pub arc: ArcId,
    pub amount: Load,
}

/// What one solve hands to the next. The default is a cold start.
#[derive(Clone, Default)]
pub struct Basis {
    /// By site; infinite where the site was closed.
    pub duals: Vec<Price>,
    pub shipments: Vec<Shipment>,
}

#[derive(Debug, PartialEq)]
pub enum Transported {
    Optimal(Cost),
    /// The optimum is not below the cutoff.
    CutOff,
    Infeasible,
}

/// Flow moves off one arc of a client and on to another, which links two sites in the search tree.
#[derive(Clone, Copy, Default)]
struct Shift {
    off: ArcId,
    on: ArcId,
}

/// Which way flow moves along the search tree.
#[derive(Clone, Copy)]
enum Direction {
    FromRoot,
    ToRoot,
}

/// A client's arc of least price plus dual.
#[derive(Clone, Copy, Default)]
struct Cheapest {
    price: Price,
    arc: ArcId,
}

/// What a client would save on each unit at a newly opened site.
struct UnitSaving {
    saving: Price,
    demand: Load,
}

/// A solver whose buffers are reused from one set of open sites to the next.
pub struct Transportation<'a> {
    demand: &'a [Load],
    capacity: &'a [Load],
    /// By site: what one more unit of its capacity would save.
    pub duals: Vec<Price>,
    /// By client.
    pub shipments: Vec<Vec<Shipment>>,
    /// By site: its arcs with flow.
    used_arcs: Vec<Vec<ArcId>>,
    load: Vec<Load>,
    cheapest: Vec<Cheapest>,
    bids: Vec<UnitSaving>,
    /// Dijkstra's search over the sites.
    distance: Vec<Price>,
    reached_by: Vec<Shift>,
    frontier: Vec<SiteId>,
    settled: Vec<SiteId>,
    /// Loads below this are rounding.
    tolerance: Load,
    pub work: Work,
}

impl<'a> Transportation<'a> {
    pub fn new(demand: &'a [Load], capacity: &'a [Load]) -> Self {
        let sites = capacity.len();
        let largest_demand = demand.iter().copied().fold(0.0, Load::max);
        Self {
            demand,
            capacity,
            duals: vec![Price::INFINITY; sites],
            shipments: vec![Vec::new(); demand.len()],
            used_arcs: vec![Vec::new(); sites],
            load: vec![0.0; sites],
            cheapest: vec![Cheapest::default(); demand.len()],
            bids: Vec::new(),
            distance: vec![Price::INFINITY; sites],
            reached_by: vec![Shift::default(); sites],
            frontier: Vec::new(),
            settled: Vec::new(),
            tolerance: 0.01 * ROUNDING * largest_demand,
            work: 0,
        }
    }

    pub fn basis(&self) -> Basis {
        Basis {
            duals: self.duals.clone(),
            shipments: self.shipments.iter().flatten().copied().collect(),
        }
    }

    /// Every client must have an open site. Unless cut off, `shipments` then hold all demand.
    pub fn solve(&mut self, open: &OpenArcs, warm: &Basis, cutoff: Cost) -> Transported {
        let mut dual_value = self.start_duals(open, warm);
        if dual_value >= cutoff {
            return Transported::CutOff;
        }
        self.start_shipments(open, warm);

        let mut is_feasible = true;
        for site in open.open_sites() {
            while -self.room(site) > self.tolerance {
                let overload = -self.room(site);
                let Some(length) = self.push(open, site) else {
                    is_feasible &= overload <= ROUNDING * self.capacity[site];
                    break;
                };
                dual_value += length * overload;
                if dual_value >= cutoff {
                    return Transported::CutOff;
                }
            }
        }
        for site in open.open_sites() {
            while self.room(site) > self.tolerance && self.duals[site] > 0.0 {
                let room = self.room(site);
                dual_value += self.pull(open, site) * room;
                if dual_value >= cutoff {
                    return Transported::CutOff;
                }
            }
        }
        if !is_feasible {
            return Transported::Infeasible;
        }
        let cost = |shipment: &Shipment| shipment.amount * open.price[shipment.arc];
        Transported::Optimal(self.shipments.iter().flatten().map(cost).sum())
    }

    #[inline]
    fn room(&self, site: SiteId) -> Load {
        self.capacity[site] - self.load[site]
    }

    /// Keeps the old duals, sets those of the new sites, and returns the dual objective.
    fn start_duals(&mut self, open: &OpenArcs, warm: &Basis) -> Cost {
        for (site, dual) in self.duals.iter_mut().enumerate() {
            *dual = if open.is_open[site] {
                warm.duals.get(site).copied().unwrap_or(0.0)
            } else {
                Price::INFINITY
            };
        }
        for client in ClientId::all(self.cheapest.len()) {
            let choices = open.choices(client);
            let mut cheapest = Cheapest {
                price: Price::INFINITY,
                arc: ArcId::default(),
            };
            for choice in choices {
                let price = choice.price + self.duals[choice.site];
                if price < cheapest.price {
                    cheapest = Cheapest {
                        price,
                        arc: choice.arc,
                    };
                }
            }
            self.cheapest[client] = cheapest;
            self.work += 12 + 2 * choices.len() as Work;
        }
        let mut capacity_value = 0.0;
        for site in open.open_sites() {
            if self.duals[site].is_infinite() {
                self.price_new_site(open, site);
            }
            capacity_value += self.duals[site] * self.capacity[site];
        }
        let paid = |(cheapest, demand): (&Cheapest, &Load)| cheapest.price * demand;
        self.cheapest
            .iter()
            .zip(self.demand)
            .map(paid)
            .sum::<Cost>()
            - capacity_value
    }

    /// Gives a newly opened site the dual at which it just fills.
    fn price_new_site(&mut self, open: &OpenArcs, site: SiteId) {
        let arcs = open.arcs;
        self.bids.clear();
        for (arc, &client) in arcs.of_site(site).zip(arcs.clients_of(site)) {
            let saving = self.cheapest[client].price - open.price[arc];
            if saving > 0.0 {
                let demand = self.demand[client];
                self.bids.push(UnitSaving { saving, demand });
            }
        }
        self.bids
            .sort_unstable_by(|a, b| b.saving.total_cmp(&a.saving));
        let mut room = self.capacity[site];
        let marginal_bid = self.bids.iter().find(|bid| {
            room -= bid.demand;
            room < 0.0 && bid.saving.is_finite()
        });
        let dual = marginal_bid.map_or(0.0, |bid| bid.saving);
        self.duals[site] = dual;
        for (arc, &client) in arcs.of_site(site).zip(arcs.clients_of(site)) {
            let price = open.price[arc] + dual;
            if price < self.cheapest[client].price {
                self.cheapest[client] = Cheapest { price, arc };
            }
        }
        self.work += 4 * arcs.of_site(site).len() as Work + 30 * self.bids.len() as Work;
    }

    /// Keeps the old shipments that are still on a cheapest arc, and moves the others to one.
    fn start_shipments(&mut self, open: &OpenArcs, warm: &Basis) {
        self.shipments.iter_mut().for_each(Vec::clear);
        self.used_arcs.iter_mut().for_each(Vec::clear);
        self.load.fill(0.0);
        for &Shipment { arc, amount } in &warm.shipments {
            let cheapest = self.cheapest[open.arcs.client[arc]];
            let price = open.price[arc] + self.duals[open.arcs.site[arc]];
            let is_cheapest = price <= cheapest.price * (1.0 + PRICE_TOLERANCE);
            self.ship(open, if is_cheapest { arc } else { cheapest.arc }, amount);
        }
        if warm.shipments.is_empty() {
            for client in open.arcs.clients() {
                self.ship(open, self.cheapest[client].arc, self.demand[client]);
            }
        }
        self.work += 20 * self.demand.len() as Work;
    }

    /// Adds flow to an arc or, if the amount is negative, takes it off.
    fn ship(&mut self, open: &OpenArcs, arc: ArcId, amount: Load) {
        let site = open.arcs.site[arc];
        let shipments = &mut self.shipments[open.arcs.client[arc]];
        self.load[site] += amount;
        match shipments.iter().position(|shipment| shipment.arc == arc) {
            None => {
                shipments.push(Shipment { arc, amount });
                self.used_arcs[site].push(arc);
            }
            Some(at) if shipments[at].amount + amount > 0.0 => shipments[at].amount += amount,
            Some(at) => {
                shipments.swap_remove(at);
                self.used_arcs[site].retain(|&other| other != arc);
            }
        }
    }

    fn reach(&mut self, site: SiteId, distance: Price, step: Shift) {
        if self.distance[site].is_infinite() {
            self.frontier.push(site);
        }
        self.distance[site] = distance;
        self.reached_by[site] = step;
    }

    /// Whether the search reached a site by this arc's client. To go on by it too is never shorter
    /// but for rounding, and would move only the client's shipment there, again and again.
    #[inline]
    fn came_by(&self, site: SiteId, root: SiteId, arc: ArcId) -> bool {
        let Shift { off, on } = self.reached_by[site];
        site != root && (arc == off || arc == on)
    }

    fn settle_nearest(&mut self) -> Option<SiteId> {
        let at = least_by(0..self.frontier.len(), |&at| {
            self.distance[self.frontier[at]]
        })?;
        self.work += 30 + 3 * self.frontier.len() as Work;
        let site = self.frontier.swap_remove(at);
        self.settled.push(site);
        Some(site)
    }

    /// Moves flow from an overloaded site to the nearest with room, and returns the path's length.
    fn push(&mut self, open: &OpenArcs, source: SiteId) -> Option<Price> {
        self.reach(source, 0.0, Shift::default());
        while let Some(site) = self.settle_nearest() {
            let length = self.distance[site];
            if self.room(site) > self.tolerance {
                let amount = self.room(site).min(-self.room(source));
                self.augment(open, source, site, amount, Direction::FromRoot);
                self.end_search(length, Direction::FromRoot);
                return Some(length);
            }
            for at in 0..self.used_arcs[site].len() {
                let off = self.used_arcs[site][at];
                if self.came_by(site, source, off) {
                    continue;
                }
                let paid = open.price[off] + self.duals[site];
                let choices = open.choices(open.arcs.client[off]);
                for choice in choices {
                    let reduced_cost = choice.price + self.duals[choice.site] - paid;
                    let distance = length + reduced_cost.max(0.0);
                    if distance < self.distance[choice.site] {
                        self.reach(
                            choice.site,
                            distance,
                            Shift {
                                off,
                                on: choice.arc,
                            },
                        );
                    }
                }
                self.work += 10 + 4 * choices.len() as Work;
            }
        }
        self.end_search(0.0, Direction::FromRoot);
        None
    }

    /// Lowers the dual of a site with room until it draws flow or is zero, and returns by how much.
    fn pull(&mut self, open: &OpenArcs, sink: SiteId) -> Price {
        let arcs = open.arcs;
        let mut length = Price::INFINITY;
        let mut source = sink;
        self.reach(sink, 0.0, Shift::default());
        while let Some(site) = self.settle_nearest() {
            let here = self.distance[site];
            if here + self.duals[site] < length {
                length = here + self.duals[site];
                source = site;
            }
            if here >= length {
                break;
            }
            for (on, &client) in arcs.of_site(site).zip(arcs.clients_of(site)) {
                if self.came_by(site, sink, on) {
                    continue;
                }
                let offered = open.price[on] + self.duals[site];
                for at in 0..self.shipments[client].len() {
                    let off = self.shipments[client][at].arc;
                    let next = arcs.site[off];
                    let reduced_cost = offered - open.price[off] - self.duals[next];
                    let distance = here + reduced_cost.max(0.0);
                    if distance < self.distance[next] && distance < length {
                        self.reach(next, distance, Shift { off, on });
                    }
                }
            }
            self.work += 7 * arcs.of_site(site).len() as Work;
        }
        self.augment(open, sink, source, self.room(sink), Direction::ToRoot);
        self.end_search(length, Direction::ToRoot);
        self.duals[source] = 0.0;
        length
    }

    /// Moves as much of `amount` as it can along the search tree, between its root and `leaf`.
    fn augment(
        &mut self,
        open: &OpenArcs,
        root: SiteId,
        leaf: SiteId,
        mut amount: Load,
        direction: Direction,
    ) {
        let parent = |step: Shift| match direction {
            Direction::FromRoot => open.arcs.site[step.off],
            Direction::ToRoot => open.arcs.site[step.on],
        };
        let mut site = leaf;
        while site != root {
            let step = self.reached_by[site];
            for shipment in &self.shipments[open.arcs.client[step.off]] {
                if shipment.arc == step.off {
                    amount = amount.min(shipment.amount);
                }
            }
            site = parent(step);
        }
        site = leaf;
        while site != root {
            let step = self.reached_by[site];
            self.ship(open, step.off, -amount);
            self.ship(open, step.on, amount);
            site = parent(step);
        }
    }

    /// Updates the duals of the sites nearer than `length`, and clears the search.
    fn end_search(&mut self, length: Price, direction: Direction) {
        for site in self.settled.drain(..).chain(self.frontier.drain(..)) {
            let change = (length - self.distance[site]).max(0.0);
            self.duals[site] = match direction {
                Direction::FromRoot => self.duals[site] + change,
                Direction::ToRoot => (self.duals[site] - change).max(0.0),
            };
            self.distance[site] = Price::INFINITY;
        }
    }
}
