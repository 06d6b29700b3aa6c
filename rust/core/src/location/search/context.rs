//! What all tasks of a search share, and none changes.

use super::operators::Mutation;
use crate::location::{Problem, Solution};
use crate::types::{ArcId, Cost, HubId, Price, SiteId, Work};

/// A clone's work in a generation: for each arc, at the least, and at the most.
const WORK_PER_ARC: Work = 500;
const MIN_WORK: Work = 20_000;
const MAX_WORK: Work = 15_000_000;
/// However cheap the sites are, they are taken to add this share of the cost.
const MIN_SITE_COST_SHARE: f64 = 0.01;

pub struct SearchContext<'a> {
    pub problem: &'a Problem,
    /// By client: its sites, the cheapest first.
    pub nearest_sites: Vec<Vec<SiteId>>,
    /// Those that the search may open or close.
    pub candidate_sites: Vec<SiteId>,
    pub candidate_hubs: Vec<HubId>,
    /// What the clients cost at their cheapest sites.
    least_arc_costs: Cost,
    /// The mutations, each with its weight for this problem.
    pub mutations: Vec<(Mutation, f64)>,
    /// One clone's work in one generation.
    pub clone_work: Work,
}

impl<'a> SearchContext<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let arcs = &problem.arcs;
        let open_hubs = problem.hubs.may_open();
        let prices = problem.route_prices(&mut problem.router(), &open_hubs, &problem.no_tolls());
        let mut nearest_sites = Vec::with_capacity(arcs.client_count());
        let mut least_arc_costs = 0.0;
        for client in arcs.clients() {
            let offer = |&arc: &ArcId| (problem.arc_price(&prices, arc), arcs.site[arc]);
            let mut offers: Vec<(Price, SiteId)> =
                arcs.of_client(client).iter().map(offer).collect();
            offers.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let (least_price, _) = offers[0];
            least_arc_costs += problem.demand[client] * least_price;
            nearest_sites.push(offers.iter().map(|&(_, site)| site).collect());
        }
        let is_useful =
            |&site: &SiteId| problem.is_candidate_site(site) && !arcs.span(site).is_empty();
        let work = WORK_PER_ARC * arcs.count() as Work;
        let mut context = Self {
            problem,
            nearest_sites,
            candidate_sites: arcs.sites().filter(is_useful).collect(),
            candidate_hubs: problem
                .all_hubs()
                .filter(|&hub| problem.is_candidate_hub(hub))
                .collect(),
            least_arc_costs,
            mutations: Vec::new(),
            clone_work: work.clamp(MIN_WORK, MAX_WORK),
        };
        let weighted = |operator: Mutation| (operator, operator.weight(&context));
        context.mutations = Mutation::ALL.map(weighted).to_vec();
        context
    }

    /// A threshold that every feasible solution is below, and no other.
    pub fn any_feasible(&self) -> Cost {
        0.999 * self.problem.big_m
    }

    /// What each open site adds to a solution's cost: the unit of temperature.
    pub fn cost_per_site(&self, solution: &Solution) -> Cost {
        let added = (solution.cost - self.least_arc_costs).max(MIN_SITE_COST_SHARE * solution.cost);
        added
            / solution
                .open_sites
                .iter()
                .filter(|&&is_open| is_open)
                .count() as f64
    }
}
