//! The immune clonal selection algorithm as Yang et al. (2025, section 4.3) publish it.

mod decoder;
mod selection;

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use self::decoder::{Decoder, SharedTables};
use super::{Problem, Progress, SearchResult, Solution};
use crate::control::Control;
use crate::random::stream;
use crate::types::{Cost, Price};
use crate::{Error, all_amounts, require};

/// The tenths of the population that the best clones replace.
const REPLACED_TENTHS: usize = 3;
/// The fewest antibodies that are worth a thread: to decode, and to route.
const MIN_DECODED: usize = 32;
const MIN_ROUTED: usize = 4;

pub struct IcsaParams {
    pub population: usize,
    pub generations: usize,
    /// The paper's ω, in σ = ω · affinity / fitness.
    pub omega: f64,
    /// The tolls in the route prices by which the decoder assigns clients.
    pub tolls: Vec<Price>,
}

struct PriorityAntibody {
    /// One priority for each station, then one for each hub.
    genes: Vec<f64>,
    solution: Solution,
}

/// An antibody that is not yet routed, and the least that it can score.
struct Unrouted {
    antibody: PriorityAntibody,
    least_score: Cost,
}

struct Run<'a> {
    problem: &'a Problem,
    params: &'a IcsaParams,
    tables: SharedTables,
    seed: u64,
    control: &'a Control,
}

/// Runs the paper's algorithm. It proves nothing, so the result's bound is 0.
pub fn icsa(
    problem: &Problem,
    params: &IcsaParams,
    seed: u64,
    control: &Control,
) -> Result<SearchResult, Error> {
    require(params.population > 0, "the population must not be empty")?;
    require(params.omega.is_finite(), "omega must be finite")?;
    let tolls_suit = params.tolls.len() == problem.resource_count() && all_amounts(&params.tolls);
    require(tolls_suit, "the tolls are misshapen")?;

    let tables = SharedTables::new(problem);
    let run = Run {
        problem,
        params,
        tables,
        seed,
        control,
    };
    let mut population = run.random_population()?;
    let mut history = Vec::new();
    let mut trials = params.population;
    for generation in 0..=params.generations {
        let best = &population[0].solution;
        if best.is_feasible() {
            history.push(Progress {
                generation,
                seconds: control.seconds(),
                cost: best.cost,
            });
        }
        if generation == params.generations || control.stopped() {
            break;
        }
        control.report(generation as f64 / params.generations as f64);
        trials += run.evolve(&mut population, generation + 1)?;
    }
    let best = population.swap_remove(0).solution;
    Ok(SearchResult {
        history,
        trials: trials as u64,
        ..best.into()
    })
}

fn sort_by_score(antibodies: &mut [PriorityAntibody]) {
    antibodies.sort_by(|a, b| a.solution.score.total_cmp(&b.solution.score));
}

impl Run<'_> {
    fn random_population(&self) -> Result<Vec<PriorityAntibody>, Error> {
        let size = self.params.population;
        let gene_count = self.problem.site_count() + self.problem.hub_count();
        let genes = |index| {
            stream(self.seed, 0, index)
                .random_iter()
                .take(gene_count)
                .collect()
        };
        self.route_best(self.decode(size, genes), size)
    }

    /// One generation. Returns the number of clones.
    fn evolve(
        &self,
        population: &mut Vec<PriorityAntibody>,
        generation: usize,
    ) -> Result<usize, Error> {
        let scores: Vec<Cost> = population
            .iter()
            .map(|antibody| antibody.solution.score)
            .collect();
        let clonings = selection::select(&scores, self.params.omega);
        let mutated_genes = |index: usize| {
            let cloning = clonings[index];
            let mut random = stream(self.seed, generation, index);
            let mutate = |gene: &f64| {
                let noise: f64 = random.sample(StandardNormal);
                (gene + cloning.sigma * noise).clamp(0.0, 1.0)
            };
            population[cloning.parent]
                .genes
                .iter()
                .map(mutate)
                .collect()
        };
        let replaced = (REPLACED_TENTHS * population.len()).div_ceil(10);
        let best_clones = self.route_best(self.decode(clonings.len(), mutated_genes), replaced)?;
        population.truncate(population.len() - best_clones.len());
        population.extend(best_clones);
        sort_by_score(population);
        Ok(clonings.len())
    }

    /// Decodes `count` antibodies or, if the run is stopped, at least the first.
    fn decode(&self, count: usize, genes: impl Fn(usize) -> Vec<f64> + Sync) -> Vec<Unrouted> {
        let new_decoder = || Decoder::new(self.problem, &self.tables, &self.params.tolls);
        let decode = |decoder: &mut Decoder, index: usize| {
            if index > 0 && self.control.stopped() {
                return None;
            }
            let genes = genes(index);
            let (solution, least_score) = decoder.decode(&genes);
            Some(Unrouted {
                antibody: PriorityAntibody { genes, solution },
                least_score,
            })
        };
        let indices = (0..count).into_par_iter().with_min_len(MIN_DECODED);
        indices.map_init(new_decoder, decode).flatten().collect()
    }

    /// The best `count` antibodies. They are routed in order of their least score, and only while
    /// that could still put them among the best.
    fn route_best(
        &self,
        mut waiting: Vec<Unrouted>,
        count: usize,
    ) -> Result<Vec<PriorityAntibody>, Error> {
        let route = |router: &mut _, Unrouted { antibody, .. }| {
            let solution = self
                .problem
                .route(antibody.solution, router, &self.params.tolls)?;
            Ok(PriorityAntibody {
                solution,
                ..antibody
            })
        };
        waiting.sort_by(|a, b| b.least_score.total_cmp(&a.least_score));
        let mut best: Vec<PriorityAntibody> = Vec::new();
        while let Some(next) = waiting.last() {
            let cutoff = best
                .get(count - 1)
                .map_or(Cost::INFINITY, |last| last.solution.score);
            if !best.is_empty() && (next.least_score >= cutoff || self.control.stopped()) {
                break;
            }
            let batch = waiting.split_off(waiting.len().saturating_sub(count));
            let batch = batch.into_par_iter().with_min_len(MIN_ROUTED);
            let routed = batch.map_init(|| self.problem.router(), route);
            best.extend(routed.collect::<Result<Vec<_>, Error>>()?);
            sort_by_score(&mut best);
            best.truncate(count);
        }
        Ok(best)
    }
}
