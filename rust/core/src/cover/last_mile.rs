//! Moving terminals for a lower price of the arcs in use, by simulated annealing on the vertex
//! substitution of Teitz and Bart (1968). Each move solves the transportation problem anew.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::{Cover, Params};
use crate::Invalid;
use crate::algorithms::arcs::OpenArcs;
use crate::algorithms::transportation::{Basis, Outcome, Transportation};
use crate::control::Control;
use crate::random::{Random, exponential, stream};
use crate::types::{ClientId, Cost, Load, SiteId, Work};

/// Terms under which customers need no terminal. The last site is then the road: always open, and
/// never full.
#[derive(Clone, Copy)]
pub struct Market {
    pub max_terminals: usize,
    pub fixed_cost: Cost,
}

/// A terminal to close, by its place in the list, and a site to open.
struct Move {
    close: Option<usize>,
    open: Option<SiteId>,
}

struct Annealing<'a> {
    cover: &'a Cover,
    params: &'a Params,
    market: Option<Market>,
    /// Without the road.
    terminals: Vec<SiteId>,
    open: OpenArcs<'a>,
    transportation: Transportation<'a>,
    basis: Basis,
    cost: Cost,
    random: Random,
}

/// Anneals the sites for `budget` work, and returns the parcels on each arc.
pub fn shorten(
    cover: &Cover,
    params: &Params,
    sites: &[SiteId],
    market: Option<Market>,
    budget: Work,
    seed: u64,
    control: &Control,
) -> Result<Vec<Load>, Invalid> {
    cover.check(sites)?;
    let arcs = &cover.arcs;
    let mut open = OpenArcs::new(arcs);
    for &site in sites {
        open.open(site, |_| 0.0);
    }
    let mut terminals = sites.to_vec();
    let mut capacity = vec![cover.capacity; arcs.site_count()];
    if market.is_some() {
        let road = terminals
            .pop()
            .filter(|&road| arcs.span(road).len() == arcs.client_count());
        let road = road.ok_or(Invalid("the road must reach every customer"))?;
        capacity[road] = 2.0 * cover.demand.iter().sum::<Load>();
    }
    let mut annealing = Annealing {
        cover,
        params,
        market,
        terminals,
        open,
        transportation: Transportation::new(&cover.demand, &capacity),
        basis: Basis::default(),
        cost: Cost::INFINITY,
        random: stream(seed, 0, 0),
    };
    annealing.price_start()?;
    let mut parcels = vec![0.0; arcs.count()];
    for shipment in annealing.run(budget, control).shipments {
        parcels[shipment.arc] = shipment.amount;
    }
    Ok(parcels)
}

impl Annealing<'_> {
    fn fixed_cost(&self, terminals: usize) -> Cost {
        self.market.map_or(0.0, |market| market.fixed_cost) * terminals as f64
    }

    fn price_start(&mut self) -> Result<(), Invalid> {
        let is_reached = |customer| !self.open.choices(customer).is_empty();
        if self.cover.arcs.clients().all(is_reached)
            && let Outcome::Optimal(cost) =
                self.transportation
                    .solve(&self.open, &self.basis, Cost::INFINITY)
        {
            self.cost = cost + self.fixed_cost(self.terminals.len());
            self.basis = self.transportation.basis();
            return Ok(());
        }
        Err(Invalid("the sites do not cover the demand"))
    }

    /// Returns the cheapest solution seen.
    fn run(&mut self, budget: Work, control: &Control) -> Basis {
        let arcs = &self.cover.arcs;
        let mut best = self.basis.clone();
        let mut best_cost = self.cost;
        while self.transportation.work < budget && self.cost > 0.0 && !control.stopped() {
            self.transportation.work += 100 + 60 * (arcs.count() / arcs.site_count()) as Work;
            let Some(step) = self.draw_move() else {
                continue;
            };
            let cooling =
                self.params.cooling_rate * self.transportation.work as f64 / budget as f64;
            let heat = self.params.temperature * (1.0 - cooling).max(0.0);
            let temperature = heat * self.cost / (self.terminals.len() + 1) as f64;
            let threshold = self.cost + temperature * exponential(&mut self.random);
            self.try_move(step, threshold);
            if self.cost < best_cost {
                best.clone_from(&self.basis);
                best_cost = self.cost;
            }
        }
        best
    }

    /// Makes a move if the cost is then below `threshold`.
    fn try_move(&mut self, step: Move, threshold: Cost) {
        let mut terminals = self.terminals.clone();
        let closed = step.close.map(|at| terminals.swap_remove(at));
        terminals.extend(step.open);
        self.replace(closed, step.open);
        let fixed_cost = self.fixed_cost(terminals.len());
        let cutoff = threshold - fixed_cost;
        match self.transportation.solve(&self.open, &self.basis, cutoff) {
            Outcome::Optimal(cost) if cost < cutoff => {
                self.cost = cost + fixed_cost;
                self.terminals = terminals;
                self.basis = self.transportation.basis();
            }
            _ => self.replace(step.open, closed),
        }
    }

    fn replace(&mut self, close: Option<SiteId>, open: Option<SiteId>) {
        if let Some(site) = close {
            self.open.close(site);
        }
        if let Some(site) = open {
            self.open.open(site, |_| 0.0);
        }
    }

    fn draw_move(&mut self) -> Option<Move> {
        let count = self.terminals.len();
        let at = (count > 0).then(|| self.random.random_range(0..count));
        if let Some(market) = self.market
            && (at.is_none() || self.random.random_bool(self.params.far_move_chance))
        {
            return self.draw_far_move(at, market);
        }
        let open = self.draw_substitute(self.terminals[at?])?;
        Some(Move {
            close: at,
            open: Some(open),
        })
    }

    /// Drops a terminal, adds one anywhere, or moves one there.
    fn draw_far_move(&mut self, at: Option<usize>, market: Market) -> Option<Move> {
        let customer = ClientId::new(self.random.random_range(0..self.cover.demand.len()));
        let anywhere = self.draw_closed_site(customer, &[]);
        let may_add = self.terminals.len() < market.max_terminals;
        match self.random.random_range(0..4) {
            0 => Some(Move {
                close: Some(at?),
                open: None,
            }),
            1 if may_add => Some(Move {
                close: None,
                open: Some(anywhere?),
            }),
            _ => Some(Move {
                close: Some(at?),
                open: anywhere,
            }),
        }
    }

    /// A closed site near a terminal that reaches whomever only that terminal does.
    fn draw_substitute(&mut self, terminal: SiteId) -> Option<SiteId> {
        let customers = self.cover.arcs.clients_of(terminal).iter().copied();
        let has_no_other = |&customer: &ClientId| self.open.choices(customer).len() == 1;
        let dependants: Vec<ClientId> = customers.clone().filter(has_no_other).collect();
        let near = match dependants.first() {
            Some(&dependant) => dependant,
            None => customers.choose(&mut self.random)?,
        };
        self.draw_closed_site(near, &dependants)
    }

    fn draw_closed_site(&mut self, near: ClientId, must_reach: &[ClientId]) -> Option<SiteId> {
        let arcs = &self.cover.arcs;
        let is_eligible = |&site: &SiteId| {
            let reaches = |&customer: &ClientId| arcs.find(site, customer).is_some();
            !self.open.is_open[site] && must_reach.iter().all(reaches)
        };
        arcs.sites_of(near)
            .filter(is_eligible)
            .choose(&mut self.random)
    }
}
