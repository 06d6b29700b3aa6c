//! From open sites and hubs to a priced solution, in steps of rising cost that may each reject it:
//! the transportation problem, ejection chains, the routing, and a descent on its cuts.

use std::sync::Arc;

use rand::RngExt;

use super::antibody::{Antibody, Railway, Rejection};
use super::cut_descent::CutDescent;
use super::ejection_chains::EjectionChains;
use crate::algorithms::arcs::OpenArcs;
use crate::algorithms::transportation::{Basis, Shipment, Transportation, Transported};
use crate::location::{Problem, Solution};
use crate::numbers::greatest_by;
use crate::random::Random;
use crate::routing::Router;
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId, Work};

/// A mutation is taken to change the assignment at so many sites, and at most at this share.
const SITES_CHANGED: f64 = 6.0;
const MAX_SHARE_CHANGED: f64 = 0.7;
/// How many of its best sites a client may take. Until a solution is feasible, twice as many.
const SITES_PER_CLIENT: usize = 4;
/// The fewest perturbations of a whole assignment, and the most of any.
const MIN_KICKS: usize = 5;
const MAX_KICKS: usize = 200;
/// A routing within this share of what its route prices foretold cannot be improved by other cuts.
const PRICE_TOLERANCE: f64 = 1e-9;

/// An assignment rounded from the transportation problem. It may overload sites.
struct Rounded {
    /// By client.
    arcs: Vec<ArcId>,
    /// The clients that did not keep the parent's arc.
    moved: Vec<ClientId>,
}

/// One task's solvers and buffers.
pub struct Evaluator<'a> {
    problem: &'a Problem,
    pub router: Option<Router<'a>>,
    open: OpenArcs<'a>,
    /// The railway whose prices `open` has.
    priced_by: Option<Arc<Railway>>,
    transportation: Transportation<'a>,
    chains: EjectionChains<'a>,
    descent: CutDescent<'a>,
    /// The work done outside those solvers.
    pub own_work: Work,
    /// The work that the task may do.
    pub budget: Work,
}

impl<'a> Evaluator<'a> {
    pub fn new(problem: &'a Problem, budget: Work) -> Self {
        Self {
            problem,
            router: problem.router(),
            open: OpenArcs::new(&problem.arcs),
            priced_by: None,
            transportation: Transportation::new(&problem.demand, &problem.capacity),
            chains: EjectionChains::new(problem),
            descent: CutDescent::new(problem),
            own_work: 0,
            budget,
        }
    }

    pub fn work(&self) -> Work {
        let routing = self
            .router
            .as_ref()
            .map_or(0, |router| router.work + router.paths.work);
        self.own_work + self.transportation.work + self.chains.work + self.descent.work + routing
    }

    fn work_left(&self) -> Work {
        self.budget.saturating_sub(self.work())
    }

    pub fn railway(&mut self, open_hubs: Vec<bool>, tolls: Vec<Price>) -> Arc<Railway> {
        let prices = self
            .problem
            .route_prices(&mut self.router, &open_hubs, &tolls);
        Arc::new(Railway {
            open_hubs,
            tolls,
            prices,
        })
    }

    /// The antibody with these sites and this railway, if it scores below `threshold`. It is made
    /// from its parent, if it has one. With an infinite threshold there is always one, unless hubs
    /// stand on all of a client's sites.
    pub fn evaluate(
        &mut self,
        parent: Option<&Antibody>,
        sites: &[bool],
        railway: Arc<Railway>,
        threshold: Cost,
        random: &mut Random,
    ) -> Result<Antibody, Rejection> {
        let problem = self.problem;
        self.set_sites(sites, &railway, random)?;
        let must_be_feasible = threshold < problem.big_m;
        let capacity_value = railway.prices.capacity_value;
        let fixed_cost = problem.fixed_cost(&self.open.is_open, &railway.open_hubs);
        let max_arc_costs = threshold - fixed_cost + capacity_value;

        // A mutation changes a few sites, and so only their share of the parent's integrality gap.
        let share_changed = SITES_CHANGED / self.open.open_sites().count() as f64;
        let share_changed = share_changed.min(MAX_SHARE_CHANGED);
        let likely_gap = match parent {
            Some(parent) if must_be_feasible => {
                parent.integrality_gap * (1.0 - share_changed * random.random::<f64>())
            }
            _ => 0.0,
        };
        let relaxed_cost = match self.relaxed_cost(parent, max_arc_costs - likely_gap) {
            Err(Rejection::Infeasible) if !must_be_feasible => 0.0,
            outcome => outcome?,
        };
        let basis = Arc::new(self.transportation.basis());

        let Rounded { arcs, moved } = self.round(parent);
        let max_gap = max_arc_costs - relaxed_cost;
        let breadth = SITES_PER_CLIENT * if must_be_feasible { 1 } else { 2 };
        self.chains
            .load(&self.open, &basis.duals, &arcs, max_gap, breadth);
        // The kicks that follow may yet win some of the gap back.
        let max_repaired_gap = (1.0 + 2.0 * share_changed) * max_gap;
        let is_feasible = self.chains.make_feasible(&moved, max_repaired_gap, random);
        if must_be_feasible && !is_feasible {
            return Err(Rejection::Infeasible);
        }
        if must_be_feasible && self.chains.gap() >= max_repaired_gap {
            return Err(Rejection::TooDear);
        }
        let kicks = if is_feasible {
            moved.len().min(MAX_KICKS)
        } else {
            0
        };
        let arcs = self.chains.improve(&moved, kicks, self.work_left(), random);

        let solution = self.route(arcs, &railway, threshold)?;
        Ok(self.antibody(solution, railway, basis, relaxed_cost))
    }

    /// What these sites would cost if clients were divisible, if that is below `threshold`.
    pub fn relax(
        &mut self,
        sites: &[bool],
        railway: &Arc<Railway>,
        start: &Basis,
        threshold: Cost,
        random: &mut Random,
    ) -> Result<(Cost, Basis), Rejection> {
        self.set_sites(sites, railway, random)?;
        let fixed_cost = self
            .problem
            .fixed_cost(&self.open.is_open, &railway.open_hubs);
        let other_costs = fixed_cost - railway.prices.capacity_value;
        let arc_costs = self.relaxed_from(start, threshold - other_costs)?;
        Ok((other_costs + arc_costs, self.transportation.basis()))
    }

    /// Searches on for a better assignment onto the sites of a feasible antibody.
    pub fn reassign(
        &mut self,
        parent: &Antibody,
        threshold: Cost,
        random: &mut Random,
    ) -> Result<Antibody, Rejection> {
        let old = &parent.solution;
        self.set_sites(&old.open_sites, &parent.railway, random)?;
        let relaxed_cost = self.relaxed_cost(Some(parent), Cost::INFINITY)?;
        let basis = Arc::new(self.transportation.basis());
        let paid = |(&arc, demand): (&ArcId, &Load)| demand * self.open.price[arc];
        let gap = old
            .arcs
            .iter()
            .zip(&self.problem.demand)
            .map(paid)
            .sum::<Cost>()
            - relaxed_cost;
        let breadth = SITES_PER_CLIENT;
        self.chains
            .load(&self.open, &basis.duals, &old.arcs, gap.max(0.0), breadth);
        let everyone: Vec<ClientId> = self.problem.arcs.clients().collect();
        let kicks = (everyone.len() / 3).clamp(MIN_KICKS, MAX_KICKS);
        let arcs = self
            .chains
            .improve(&everyone, kicks, self.work_left(), random);
        if arcs == old.arcs {
            return Err(Rejection::NoMove);
        }
        let solution = self.route(arcs, &parent.railway, threshold)?;
        Ok(self.antibody(solution, parent.railway.clone(), basis, relaxed_cost))
    }

    /// The parent with another assignment, which overloads no site more than the parent's does.
    pub fn with_assignment(
        &mut self,
        parent: &Antibody,
        arcs: Vec<ArcId>,
        threshold: Cost,
        random: &mut Random,
    ) -> Result<Antibody, Rejection> {
        let problem = self.problem;
        let railway = parent.railway.clone();
        let sites = problem
            .unrouted(railway.open_hubs.clone(), arcs.clone())
            .open_sites;
        self.set_sites(&sites, &railway, random)?;
        let relaxed_cost = self.relaxed_cost(Some(parent), Cost::INFINITY)?;
        let basis = Arc::new(self.transportation.basis());
        let solution = self.route(arcs, &railway, threshold)?;
        Ok(self.antibody(solution, railway, basis, relaxed_cost))
    }

    fn antibody(
        &self,
        solution: Solution,
        railway: Arc<Railway>,
        basis: Arc<Basis>,
        relaxed_cost: Cost,
    ) -> Antibody {
        let fixed_cost = self
            .problem
            .fixed_cost(&solution.open_sites, &solution.open_hubs);
        let arc_costs = solution.cost - fixed_cost + railway.prices.capacity_value;
        let integrality_gap = (arc_costs - relaxed_cost).max(0.0);
        Antibody {
            solution,
            railway,
            basis,
            integrality_gap,
        }
    }

    /// Opens just these sites, and one more for any client that they leave without.
    fn set_sites(
        &mut self,
        sites: &[bool],
        railway: &Arc<Railway>,
        random: &mut Random,
    ) -> Result<(), Rejection> {
        let problem = self.problem;
        let arcs = &problem.arcs;
        let is_priced = self
            .priced_by
            .as_ref()
            .is_some_and(|old| Arc::ptr_eq(old, railway));
        if !is_priced {
            self.open.close_all();
            self.priced_by = Some(railway.clone());
        }
        for (site, &is_wanted) in arcs.sites().zip(sites) {
            if self.open.is_open[site] == is_wanted {
                continue;
            }
            if is_wanted {
                self.open_site(site, railway);
            } else {
                self.open.close(site);
            }
            self.own_work += ((5 + problem.depot_count()) * arcs.span(site).len()) as Work;
        }
        for client in arcs.clients() {
            if self.open.choices(client).is_empty() {
                let is_allowed = |&site: &SiteId| !problem.is_hub(site, &railway.open_hubs);
                let allowed = arcs.sites_of(client).filter(is_allowed);
                let any = allowed.max_by_key(|_| random.random::<u32>());
                self.open_site(any.ok_or(Rejection::Infeasible)?, railway);
            }
        }
        Ok(())
    }

    fn open_site(&mut self, site: SiteId, railway: &Railway) {
        let rail_price = |client| self.problem.rail_price(&railway.prices, client, site);
        self.open.open(site, rail_price);
    }

    /// The cost of the arcs if clients were divisible, if it is below `cutoff`.
    fn relaxed_cost(&mut self, parent: Option<&Antibody>, cutoff: Cost) -> Result<Cost, Rejection> {
        let cold = Basis::default();
        let basis = parent.map_or(&cold, |parent| &parent.basis);
        self.relaxed_from(basis, cutoff)
    }

    fn relaxed_from(&mut self, basis: &Basis, cutoff: Cost) -> Result<Cost, Rejection> {
        match self.transportation.solve(&self.open, basis, cutoff) {
            Transported::Optimal(cost) if cost < cutoff => Ok(cost),
            Transported::Optimal(_) | Transported::CutOff => Err(Rejection::TooDear),
            Transported::Infeasible => Err(Rejection::Infeasible),
        }
    }

    /// A client stays where the parent has it, unless the transportation problem has moved most of
    /// it. Then it takes the arc of its largest shipment.
    fn round(&mut self, parent: Option<&Antibody>) -> Rounded {
        let problem = self.problem;
        let shipments = &self.transportation.shipments;
        let mut stays = vec![false; problem.client_count()];
        for old in parent.iter().flat_map(|parent| &parent.basis.shipments) {
            let client = problem.arcs.client[old.arc];
            let half = 0.5 * problem.demand[client];
            let is_alike = |new: &Shipment| new.arc == old.arc && new.amount >= half;
            stays[client] |= old.amount >= half && shipments[client].iter().any(is_alike);
        }
        let mut arcs = Vec::with_capacity(problem.client_count());
        let mut moved = Vec::new();
        for client in problem.arcs.clients() {
            match parent.map(|parent| parent.solution.arcs[client]) {
                Some(arc) if stays[client] && self.open.is_open[problem.site_of(arc)] => {
                    arcs.push(arc);
                }
                _ => {
                    let largest = greatest_by(&shipments[client], |shipment| shipment.amount);
                    arcs.push(largest.expect("every client is shipped").arc);
                    moved.push(client);
                }
            }
        }
        self.own_work += 30 * arcs.len() as Work;
        Rounded { arcs, moved }
    }

    /// Prices and routes an assignment. If the railway's capacities make it dearer than its tolls
    /// said, clients are moved to suit.
    fn route(
        &mut self,
        arcs: Vec<ArcId>,
        railway: &Railway,
        threshold: Cost,
    ) -> Result<Solution, Rejection> {
        let problem = self.problem;
        let unrouted = problem.unrouted(railway.open_hubs.clone(), arcs);
        let least_score = problem.least_score(&unrouted, &railway.prices);
        self.own_work += (200 + 15 * problem.client_count() + 5 * problem.site_count()) as Work;
        if least_score >= threshold {
            return Err(Rejection::TooDear);
        }
        let router = &mut self.router;
        let mut solution = problem.route(unrouted, router, &railway.tolls)?;
        if solution.score > least_score + PRICE_TOLERANCE * least_score.abs() {
            solution =
                self.descent
                    .improve(solution, &self.open, &railway.prices, router, threshold)?;
        }
        if solution.score < threshold {
            Ok(solution)
        } else {
            Err(Rejection::TooDear)
        }
    }
}
