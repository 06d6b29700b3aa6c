//! One clone's means of mutation, and the steps that the operators share.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::antibody::{Antibody, Railway, Rejection, accepted};
use super::context::SearchContext;
use super::evaluator::Evaluator;
use super::operators::Mutation;
use super::statistics::Statistics;
use crate::control::Control;
use crate::location::bound::Duals;
use crate::numbers::{least_by, sum_where};
use crate::random::{Random, exponential};
use crate::types::{ClientId, Cost, SiteId, Work};
use crate::{Error, Invalid, excess};

/// A site to open near a client is the best of up to so many, of this mean rank among its sites.
const MAX_DRAWS: usize = 3;
const MEAN_OPENING_RANK: f64 = 4.0;
/// The sites together get this weight in a draw, beyond their shares in the relaxation.
const EXPLORATION_WEIGHT: f64 = 0.3;

/// Where a site may be opened.
#[derive(Clone, Copy)]
pub enum Area<'a> {
    Anywhere,
    /// Near a client, and not one of the `tabu` sites. An empty slice bars none.
    Near {
        client: ClientId,
        tabu: &'a [bool],
    },
}

pub struct Mutator<'a> {
    pub context: &'a SearchContext<'a>,
    pub control: &'a Control,
    pub duals: &'a Duals,
    /// The antibodies that the generation began with.
    pub population: &'a [Antibody],
    /// The unit of temperature.
    pub cost_per_site: Cost,
    pub evaluator: Evaluator<'a>,
    pub random: Random,
    pub statistics: Statistics,
}

impl<'a> Mutator<'a> {
    /// `budget` is the work that the clone may do.
    pub fn new(
        context: &'a SearchContext<'a>,
        control: &'a Control,
        duals: &'a Duals,
        population: &'a [Antibody],
        cost_per_site: Cost,
        budget: Work,
        random: Random,
    ) -> Self {
        let evaluator = Evaluator::new(context.problem, budget);
        let statistics = Statistics::default();
        Self {
            context,
            control,
            duals,
            population,
            cost_per_site,
            evaluator,
            random,
            statistics,
        }
    }

    /// Tries a mutation drawn by weight.
    pub fn mutate(
        &mut self,
        parent: &Antibody,
        threshold: Cost,
    ) -> Result<Option<Antibody>, Error> {
        let mutations = &self.context.mutations;
        let drawn = mutations.choose_weighted(&mut self.random, |&(_, weight)| weight);
        let &(operator, _) = drawn.map_err(|_| Invalid("no mutation has a weight"))?;
        self.statistics.mutations += 1;
        self.apply(operator, parent, threshold)
    }

    /// A mutant that scores below `threshold`, if this try gives one.
    pub fn apply(
        &mut self,
        operator: Mutation,
        parent: &Antibody,
        threshold: Cost,
    ) -> Result<Option<Antibody>, Error> {
        self.evaluator.own_work += 200 + 4 * self.context.problem.site_count() as Work;
        let mutant = accepted(operator.apply(self, parent, threshold))?;
        let has_won = mutant
            .as_ref()
            .is_some_and(|mutant| mutant.score() < parent.score());
        self.statistics.record(operator, has_won);
        Ok(mutant)
    }

    /// The mutant with these sites and this railway.
    pub fn evaluate(
        &mut self,
        parent: &Antibody,
        sites: &[bool],
        railway: Arc<Railway>,
        threshold: Cost,
    ) -> Result<Antibody, Rejection> {
        if sites == parent.solution.open_sites && Arc::ptr_eq(&railway, &parent.railway) {
            return Err(Rejection::NoMove);
        }
        self.check_bound(sites, &railway.open_hubs, threshold)?;
        self.evaluator
            .evaluate(Some(parent), sites, railway, threshold, &mut self.random)
    }

    /// Rejects sites and hubs that the relaxation proves too dear.
    pub fn check_bound(
        &self,
        sites: &[bool],
        hubs: &[bool],
        threshold: Cost,
    ) -> Result<(), Rejection> {
        let must_be_feasible = threshold < self.context.problem.big_m;
        if must_be_feasible && self.duals.lower_bound(sites, hubs) >= threshold {
            return Err(Rejection::TooDear);
        }
        Ok(())
    }

    pub fn may_open(&self, site: SiteId, hubs: &[bool]) -> bool {
        let problem = self.context.problem;
        problem.is_candidate_site(site) && !problem.is_hub(site, hubs)
    }

    /// One of a client's cheapest sites among the eligible ones, of this rank on average.
    pub fn draw_near(
        &mut self,
        client: ClientId,
        mean_rank: f64,
        is_eligible: impl Fn(&Self, SiteId) -> bool,
    ) -> Option<SiteId> {
        let rank = (mean_rank * exponential(&mut self.random)) as usize;
        let sites = self.context.nearest_sites[client].iter().copied();
        sites
            .filter(|&site| is_eligible(self, site))
            .take(rank + 1)
            .last()
    }

    /// Opens a closed site that the relaxation favours, if the area has any.
    pub fn open_one(&mut self, sites: &mut [bool], hubs: &[bool], area: Area) -> Option<SiteId> {
        let is_eligible =
            |mutator: &Self, site: SiteId| !sites[site] && mutator.may_open(site, hubs);
        let site = match area {
            Area::Anywhere => self.draw_by_share(is_eligible)?,
            Area::Near { client, tabu } => self.draw_by_reduced_cost(client, |mutator, site| {
                is_eligible(mutator, site) && tabu.get(site.index()) != Some(&true)
            })?,
        };
        sites[site] = true;
        Some(site)
    }

    /// Opens sites until they can hold all demand, or none is left.
    pub fn ensure_capacity(&mut self, sites: &mut [bool], hubs: &[bool], area: Area) {
        let problem = self.context.problem;
        let mut capacity = sum_where(&problem.capacity, sites);
        while excess(problem.total_demand, capacity) > 0.0
            && let Some(site) = self.open_one(sites, hubs, area)
        {
            capacity += problem.capacity[site];
        }
    }

    /// A tournament among a few sites near a client.
    fn draw_by_reduced_cost(
        &mut self,
        client: ClientId,
        is_eligible: impl Fn(&Self, SiteId) -> bool,
    ) -> Option<SiteId> {
        let duals = self.duals;
        let draws = self.random.random_range(1..=MAX_DRAWS);
        let drawn =
            (0..draws).filter_map(|_| self.draw_near(client, MEAN_OPENING_RANK, &is_eligible));
        least_by(drawn, |&site| duals.site_reduced_cost[site])
    }

    /// A roulette wheel over all sites, by how often the relaxation opens them.
    fn draw_by_share(&mut self, is_eligible: impl Fn(&Self, SiteId) -> bool) -> Option<SiteId> {
        let candidates = &self.context.candidate_sites;
        let least_weight = EXPLORATION_WEIGHT / candidates.len() as f64;
        let draw: f64 = self.random.random();
        self.evaluator.own_work += 6 * self.context.problem.site_count() as Work;
        let weight = |site: SiteId| {
            if is_eligible(self, site) {
                self.duals.site_share[site] + least_weight
            } else {
                0.0
            }
        };
        let mut left = draw * candidates.iter().map(|&site| weight(site)).sum::<f64>();
        candidates.iter().copied().find(|&site| {
            left -= weight(site);
            left < 0.0
        })
    }
}
