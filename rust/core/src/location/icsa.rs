//! The immune clonal selection algorithm as Yang et al. (2025, section 4.3) publish it.

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::decode::{Decoder, Shared};
use super::{Design, Found, Problem};
use crate::control::Control;
use crate::random::stream;
use crate::{Invalid, all_amounts, require};

pub struct Icsa {
    pub population: usize,
    pub generations: usize,
    /// The paper's ω, in σ = ω · affinity / fitness.
    pub omega: f64,
    /// The price of each resource in the route prices that the decoder assigns clients by.
    pub tolls: Vec<f64>,
}

#[derive(Clone)]
struct Antibody {
    /// One priority per station, then one per hub.
    genes: Vec<f64>,
    design: Design,
}

/// 1 / (1 + Q), where Q is the Lehmer mean of each scaled cost's distances to the others.
fn affinities(costs: &[f64]) -> Vec<f64> {
    let (least, most) = costs
        .iter()
        .fold((f64::INFINITY, 0.0_f64), |(lo, hi), &cost| {
            (lo.min(cost), hi.max(cost))
        });
    let affinity = |cost: &f64| {
        let distances = costs
            .iter()
            .map(|other| (cost - other).abs() / (most - least).max(f64::MIN_POSITIVE));
        let (sum, squares) =
            distances.fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
        if sum > 0.0 {
            1.0 / (1.0 + squares / sum)
        } else {
            1.0
        }
    };
    costs.iter().map(affinity).collect()
}

/// The parent and the σ of each clone, for a population in order of cost.
fn clones(costs: &[f64], omega: f64) -> Vec<(usize, f64)> {
    let (size, affinity) = (costs.len(), affinities(costs));
    let fifth = size.div_ceil(5);
    let mut selected: Vec<usize> = (0..size).collect();
    selected.sort_by(|&a, &b| affinity[a].total_cmp(&affinity[b]));
    selected.truncate(fifth);
    selected.extend(0..fifth);
    selected.sort_unstable();
    selected.dedup();
    let copies = |parent: usize| {
        let fitness = if costs[parent] > 0.0 {
            (costs[0] / costs[parent]).max(1e-9)
        } else {
            1.0
        };
        let count = (size as f64 * (1.0 - affinity[parent])).round().max(1.0) as usize;
        std::iter::repeat_n((parent, omega * affinity[parent] / fitness), count)
    };
    selected.into_iter().flat_map(copies).collect()
}

struct Run<'a> {
    problem: &'a Problem,
    options: &'a Icsa,
    shared: Shared,
    control: &'a Control,
}

impl Run<'_> {
    /// The best `keep` of `count` antibodies. They are routed in order of their least score, and only
    /// while that could still put them among the best.
    fn best_of(
        &self,
        count: usize,
        keep: usize,
        genes: impl Fn(usize) -> Vec<f64> + Sync,
    ) -> Vec<Antibody> {
        let (problem, tolls) = (self.problem, &self.options.tolls[..]);
        let decoder = || Decoder::new(problem, &self.shared, tolls);
        let decode = |decoder: &mut Decoder, index: usize| {
            (index == 0 || !self.control.stopped()).then(|| {
                let genes = genes(index);
                let (design, least) = decoder.decode(&genes);
                (least, Antibody { genes, design })
            })
        };
        let mut waiting: Vec<_> = (0..count)
            .into_par_iter()
            .with_min_len(32)
            .map_init(decoder, decode)
            .flatten()
            .collect();
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best: Vec<Antibody> = Vec::new();
        while let Some((least, _)) = waiting.last() {
            if best
                .get(keep - 1)
                .is_some_and(|last| last.design.score <= *least)
                || !best.is_empty() && self.control.stopped()
            {
                break;
            }
            let batch = waiting.split_off(waiting.len().saturating_sub(keep));
            let route = |router: &mut _, (_, Antibody { genes, design })| Antibody {
                genes,
                design: problem.route(design, router, tolls),
            };
            best.par_extend(
                batch
                    .into_par_iter()
                    .with_min_len(4)
                    .map_init(|| problem.router(), route),
            );
            best.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
            best.truncate(keep);
        }
        best
    }
}

/// Runs the paper's algorithm. It proves nothing, so the result's bound is 0.
pub fn icsa(
    problem: &Problem,
    options: &Icsa,
    seed: u64,
    control: &Control,
) -> Result<Found, Invalid> {
    require(
        options.population > 0 && options.omega.is_finite(),
        "the population must not be empty",
    )?;
    require(
        options.tolls.len() == problem.resources() && all_amounts(&options.tolls),
        "the tolls are misshapen",
    )?;
    let run = Run {
        problem,
        options,
        shared: Shared::new(problem),
        control,
    };
    let length = problem.capacity.len() + problem.hubs.status.len();
    let mut population = run.best_of(options.population, options.population, |index| {
        stream(seed, 0, index).random_iter().take(length).collect()
    });
    let (mut history, mut trials) = (Vec::new(), options.population as u64);
    for generation in 0..=options.generations {
        if population[0].design.fits() {
            history.push((generation, control.seconds(), population[0].design.cost));
        }
        if generation == options.generations || control.stopped() {
            break;
        }
        control.report(generation as f64 / options.generations as f64);
        let costs: Vec<f64> = population
            .iter()
            .map(|antibody| antibody.design.score)
            .collect();
        let clones = clones(&costs, options.omega);
        let newcomers = run.best_of(clones.len(), (3 * population.len()).div_ceil(10), |index| {
            let ((parent, sigma), mut random) =
                (clones[index], stream(seed, generation + 1, index));
            let mutate = |gene: &f64| {
                (gene + sigma * random.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0)
            };
            population[parent].genes.iter().map(mutate).collect()
        });
        trials += clones.len() as u64;
        population.truncate(population.len() - newcomers.len());
        population.extend(newcomers);
        population.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
    }
    Ok(Found {
        design: population.swap_remove(0).design,
        bound: 0.0,
        floors: Vec::new(),
        history,
        trials,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn affinity_follows_the_lehmer_mean() {
        // Scaled costs 0, 1/4, 1. From the first: (1/16 + 1) / (5/4) = 0.85. From the second: (1/16 + 9/16) / 1.
        let found = affinities(&[100.0, 150.0, 300.0]);
        assert!((found[0] - 1.0 / 1.85).abs() < 1e-12 && (found[1] - 1.0 / 1.625).abs() < 1e-12);
        assert_eq!(affinities(&[7.0, 7.0]), [1.0, 1.0]);
    }

    #[test]
    fn the_fittest_and_the_most_distant_are_cloned() {
        // The first has Q = 1 and the last, as far from all, too: ties go to the fitter. 5 · (1 − 1/2) rounds to 3.
        assert_eq!(clones(&[1.0, 1.0, 1.0, 1.0, 2.0], 0.2), [(0, 0.1); 3]);
        assert_eq!(clones(&[3.0; 5], 0.2), [(0, 0.2)]);
    }
}
