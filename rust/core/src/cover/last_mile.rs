//! Moving terminals for a shorter last mile, by simulated annealing on the vertex
//! substitution of Teitz and Bart (1968). Each move solves the transportation problem anew.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Cover;
use crate::Invalid;
use crate::algorithms::arcs::OpenArcs;
use crate::algorithms::transportation::{Basis, Transportation, Transported};
use crate::control::Control;
use crate::random::{Random, exponential, stream};
use crate::types::{ClientId, Cost, Load, SiteId, Work};

/// At first, as a share of a terminal's cost.
const TEMPERATURE: f64 = 0.05;
/// Above 1, the temperature reaches zero before the work is done.
const COOLING_RATE: f64 = 1.2;

/// A terminal, by its place in the list, and the site that it moves to.
struct Relocation {
    terminal: usize,
    site: SiteId,
}

struct LastMileSearch<'a> {
    cover: &'a Cover,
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
    sites: &[SiteId],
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
    let capacity = vec![cover.capacity; arcs.site_count()];
    let mut annealing = LastMileSearch {
        cover,
        terminals: sites.to_vec(),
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

impl LastMileSearch<'_> {
    fn price_start(&mut self) -> Result<(), Invalid> {
        let is_reached = |customer| !self.open.choices(customer).is_empty();
        if self.cover.arcs.clients().all(is_reached)
            && let Transported::Optimal(cost) =
                self.transportation
                    .solve(&self.open, &self.basis, Cost::INFINITY)
        {
            self.cost = cost;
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
            let cooling = COOLING_RATE * self.transportation.work as f64 / budget as f64;
            let heat = TEMPERATURE * (1.0 - cooling).max(0.0);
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
    fn try_move(&mut self, Relocation { terminal, site }: Relocation, threshold: Cost) {
        let old_site = self.terminals[terminal];
        self.replace(old_site, site);
        match self
            .transportation
            .solve(&self.open, &self.basis, threshold)
        {
            Transported::Optimal(cost) if cost < threshold => {
                self.cost = cost;
                self.terminals[terminal] = site;
                self.basis = self.transportation.basis();
            }
            _ => self.replace(site, old_site),
        }
    }

    fn replace(&mut self, close: SiteId, open: SiteId) {
        self.open.close(close);
        self.open.open(open, |_| 0.0);
    }

    fn draw_move(&mut self) -> Option<Relocation> {
        let terminal = self.random.random_range(0..self.terminals.len());
        let site = self.draw_substitute(self.terminals[terminal])?;
        Some(Relocation { terminal, site })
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
