//! From a choice of sites and hubs to a priced design, through steps of rising cost that may each reject it.

use std::sync::Arc;

use rand::RngExt;

use super::pack::Packer;
use super::settle::Settler;
use super::{Design, Problem};
use crate::arcs::OpenArcs;
use crate::random::Random;
use crate::routing::{Router, Tariff};
use crate::transport::{Basis, Outcome, Transport};

/// How many of its best sites a client may take while it is packed.
const BREADTH: usize = 4;
const MOST_KICKS: usize = 200;

/// Open hubs, the tolls that steer clients off what is full, and the route prices that follow.
/// Antibodies share one until they change hubs or tolls, so routes are found once for each.
pub(super) struct Railway {
    pub hubs: Vec<bool>,
    pub tolls: Vec<f64>,
    pub tariff: Tariff,
}

#[derive(Clone)]
pub(super) struct Antibody {
    pub design: Design,
    pub railway: Arc<Railway>,
    pub basis: Arc<Basis>,
    /// What the design costs beyond the same sites with divisible clients.
    pub waste: f64,
}

/// One task's buffers.
pub(super) struct Workshop<'a> {
    problem: &'a Problem,
    pub router: Option<Router<'a>>,
    open: OpenArcs<'a>,
    priced_by: Option<Arc<Railway>>,
    transport: Transport<'a>,
    packer: Packer<'a>,
    settler: Settler<'a>,
    pub own_work: u64,
    /// The work that the task may do.
    budget: u64,
}

impl<'a> Workshop<'a> {
    pub fn new(problem: &'a Problem, budget: u64) -> Self {
        Self {
            problem,
            router: problem.router(),
            open: OpenArcs::new(&problem.arcs),
            priced_by: None,
            transport: Transport::new(&problem.demand, &problem.capacity),
            packer: Packer::new(problem),
            settler: Settler::new(problem),
            own_work: 0,
            budget,
        }
    }

    /// A count of steps, weighted so that a unit is about a nanosecond on a current core.
    pub fn work(&self) -> u64 {
        let routing = self
            .router
            .as_ref()
            .map_or(0, |router| router.work + router.paths.work);
        self.own_work + self.transport.work + self.packer.work + self.settler.work + routing
    }

    pub fn railway(&mut self, hubs: Vec<bool>, tolls: Vec<f64>) -> Arc<Railway> {
        let tariff = self.problem.tariff(&mut self.router, &hubs, &tolls);
        Arc::new(Railway {
            hubs,
            tolls,
            tariff,
        })
    }

    /// Opens just these sites, and one more for any client that they leave without. False if there is none.
    fn set_sites(&mut self, wanted: &[bool], railway: &Arc<Railway>, random: &mut Random) -> bool {
        let (problem, arcs) = (self.problem, &self.problem.arcs);
        if !self
            .priced_by
            .as_ref()
            .is_some_and(|current| Arc::ptr_eq(current, railway))
        {
            self.open.close_all();
            self.priced_by = Some(railway.clone());
        }
        let per_arc = 5 + (railway.tariff.prices.len() / arcs.sites()) as u64;
        for (site, &wanted) in wanted.iter().enumerate() {
            match (self.open.is_open[site], wanted) {
                (true, false) => self.open.close(site),
                (false, true) => self
                    .open
                    .open(site, |client| problem.fare(&railway.tariff, client, site)),
                _ => continue,
            }
            self.own_work += per_arc * arcs.of_site(site).len() as u64;
        }
        for client in 0..arcs.clients() {
            if self.open.choices(client).is_empty() {
                let sites = arcs
                    .of_client(client)
                    .iter()
                    .map(|&arc| problem.site_of(arc));
                let allowed = sites.filter(|&site| !problem.is_hub(site, &railway.hubs));
                let Some(site) = allowed.max_by_key(|_| random.random::<u32>()) else {
                    return false;
                };
                self.open
                    .open(site, |client| problem.fare(&railway.tariff, client, site));
            }
        }
        true
    }

    /// The antibody with these sites and this railway, made from its parent if it has one, if it scores below `threshold`.
    /// With no threshold, there is always one, unless hubs stand on all of a client's sites.
    pub fn develop(
        &mut self,
        parent: Option<&Antibody>,
        sites: &[bool],
        railway: Arc<Railway>,
        threshold: f64,
        random: &mut Random,
    ) -> Option<Antibody> {
        let problem = self.problem;
        if !self.set_sites(sites, &railway, random) {
            return None;
        }
        let must_fit = threshold < problem.forfeit;
        let budget = threshold - problem.fixed_cost(&self.open.is_open, &railway.hubs)
            + railway.tariff.refund;
        // A mutation changes a few sites, and so only their share of the parent's waste.
        let local = (6.0 / self.open.open_sites().count() as f64).min(0.7);
        let likely_waste = parent.filter(|_| must_fit).map_or(0.0, |parent| {
            parent.waste * (1.0 - local * random.random::<f64>())
        });
        let cold = Basis::default();
        let divisible = match self.transport.solve(
            &self.open,
            parent.map_or(&cold, |p| &p.basis),
            budget - likely_waste,
        ) {
            Outcome::Solved(cost) if cost < budget - likely_waste => cost,
            Outcome::DoesNotFit if !must_fit => 0.0,
            _ => return None,
        };
        let basis = Arc::new(self.transport.basis());
        let (start, focus) = self.first_assignment(parent);
        let room = budget - divisible;
        self.packer.load(
            &self.open,
            &basis.rent,
            &start,
            room,
            if must_fit { BREADTH } else { 2 * BREADTH },
        );
        let most_waste = (1.0 + 2.0 * local) * room;
        let fits = self.packer.fit(&focus, most_waste, random);
        if must_fit && !(fits && self.packer.waste() < most_waste) {
            return None;
        }
        let kicks = if fits { focus.len().min(MOST_KICKS) } else { 0 };
        let arcs = self.packer.improve(
            &focus,
            kicks,
            self.budget.saturating_sub(self.work()),
            random,
        );
        let design = self.finish(arcs, &railway, threshold)?;
        let waste = design.cost - problem.fixed_cost(&design.open, &design.hubs)
            + railway.tariff.refund
            - divisible;
        Some(Antibody {
            design,
            railway,
            basis,
            waste: waste.max(0.0),
        })
    }

    /// Clients stay where the parent has them, unless the divisible solution has moved; those are the focus.
    fn first_assignment(&mut self, parent: Option<&Antibody>) -> (Vec<u32>, Vec<u32>) {
        let problem = self.problem;
        let mut stays = vec![false; problem.demand.len()];
        for piece in parent.iter().flat_map(|parent| &parent.basis.pieces) {
            let client = problem.arcs.client[piece.arc as usize] as usize;
            let half = 0.5 * problem.demand[client];
            stays[client] |= piece.amount >= half
                && self.transport.pieces[client]
                    .iter()
                    .any(|p| p.arc == piece.arc && p.amount >= half);
        }
        let (mut arcs, mut focus) = (Vec::with_capacity(stays.len()), Vec::new());
        for (client, pieces) in self.transport.pieces.iter().enumerate() {
            let old = parent.map(|parent| parent.design.arcs[client]);
            let kept = old.filter(|&arc| stays[client] && self.open.is_open[problem.site_of(arc)]);
            let largest = || {
                pieces
                    .iter()
                    .max_by(|a, b| a.amount.total_cmp(&b.amount))
                    .map_or(0, |piece| piece.arc)
            };
            arcs.push(kept.unwrap_or_else(largest));
            if kept.is_none() {
                focus.push(client as u32);
            }
        }
        self.own_work += 30 * arcs.len() as u64;
        (arcs, focus)
    }

    /// Searches on for a better assignment onto the same sites.
    pub fn repack(
        &mut self,
        parent: &Antibody,
        threshold: f64,
        random: &mut Random,
    ) -> Option<Antibody> {
        if !parent.design.fits() || !self.set_sites(&parent.design.open, &parent.railway, random) {
            return None;
        }
        self.transport
            .solve(&self.open, &parent.basis, f64::INFINITY);
        self.packer.load(
            &self.open,
            &self.transport.rent,
            &parent.design.arcs,
            parent.waste,
            BREADTH,
        );
        let everyone: Vec<u32> = (0..self.problem.demand.len() as u32).collect();
        let arcs = self.packer.improve(
            &everyone,
            (everyone.len() / 3).clamp(5, MOST_KICKS),
            self.budget.saturating_sub(self.work()),
            random,
        );
        if arcs == parent.design.arcs {
            return None;
        }
        let design = self.finish(arcs, &parent.railway, threshold)?;
        let waste = (parent.waste + design.cost - parent.design.cost).max(0.0);
        Some(Antibody {
            design,
            waste,
            railway: parent.railway.clone(),
            basis: parent.basis.clone(),
        })
    }

    /// Prices and routes an assignment, and settles it if the railway's capacities make it dearer than its tolls said.
    fn finish(&mut self, arcs: Vec<u32>, railway: &Railway, threshold: f64) -> Option<Design> {
        let problem = self.problem;
        let design = problem.price_sites(railway.hubs.clone(), arcs);
        let least = problem.least_score(&design, &railway.tariff);
        self.own_work += 200 + 15 * design.arcs.len() as u64 + 5 * design.open.len() as u64;
        if least >= threshold {
            return None;
        }
        let mut design = problem.route(design, &mut self.router, &railway.tolls);
        if design.score > least + 1e-9 * least.abs() {
            design = self.settler.settle(
                design,
                &self.open,
                &railway.tariff,
                &mut self.router,
                threshold,
            );
        }
        (design.score < threshold).then_some(design)
    }
}
