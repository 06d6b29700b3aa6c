//! The immune clonal selection algorithm as Yang et al. (2025, section 4.3) publish it.

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{Design, Found, Problem, Status};
use crate::control::Control;
use crate::random::stream;
use crate::routing::Router;
use crate::{Invalid, all_amounts, excess, require};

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

struct Decoder<'a> {
    problem: &'a Problem,
    tolls: &'a [f64],
    largest_first: &'a [usize],
    router: Option<Router<'a>>,
    /// The hubs that `tariff` is for.
    hubs: Option<Vec<bool>>,
    tariff: crate::routing::Tariff,
    open_sites: Vec<usize>,
}

impl Decoder<'_> {
    /// The design of some genes but for its routing, and the least that it can score with it.
    ///
    /// Hubs, then stations, are open from a priority of one half. Clients, largest first, take the cheapest open
    /// station with room; failing that, they open the station of highest priority that has it.
    fn decode(&mut self, genes: &[f64]) -> (Design, f64) {
        let problem = self.problem;
        let (site_genes, hub_genes) = genes.split_at(problem.capacity.len());
        let chosen =
            |(&status, &gene): (&Status, &f64)| status == Status::Open || status == Status::Candidate && gene >= 0.5;
        let mut hubs: Vec<bool> = problem.hubs.status.iter().zip(hub_genes).map(chosen).collect();
        let mut open: Vec<bool> = problem.sites.status.iter().zip(site_genes).map(chosen).collect();
        (0..hubs.len()).for_each(|hub| open[problem.hub_site(hub)] &= !hubs[hub]);
        self.set_hubs(&hubs);
        self.open_sites.clear();
        self.open_sites.extend((0..open.len()).filter(|&site| open[site]));

        let (mut load, mut arcs) = (vec![0.0; open.len()], vec![0; problem.demand.len()]);
        for &client in self.largest_first {
            let demand = problem.demand[client];
            let over = |site: usize| excess(load[site] + demand, problem.capacity[site]);
            let mut cheapest = (f64::INFINITY, None);
            let mut offer = |site: usize, arc: usize| {
                if over(site) == 0.0 {
                    let price = problem.arcs.price[arc] + problem.fare(&self.tariff, client, site);
                    if price < cheapest.0 {
                        cheapest = (price, Some(arc as u32));
                    }
                }
            };
            let own = problem.arcs.of_client(client);
            if own.len() < self.open_sites.len() {
                own.iter()
                    .filter(|&&arc| open[problem.site_of(arc)])
                    .for_each(|&arc| offer(problem.site_of(arc), arc as usize));
            } else {
                self.open_sites
                    .iter()
                    .for_each(|&site| problem.arcs.find(site, client).into_iter().for_each(|arc| offer(site, arc)));
            }
            let arc = cheapest.1.unwrap_or_else(|| {
                let is_hub = |site: usize| problem.is_hub(site, &hubs);
                let merit = |&arc: &u32| {
                    (!is_hub(problem.site_of(arc)), -over(problem.site_of(arc)), site_genes[problem.site_of(arc)])
                };
                own.iter().copied().reduce(|best, arc| if merit(&arc) > merit(&best) { arc } else { best }).unwrap_or(0)
            });
            let site = problem.site_of(arc);
            if !std::mem::replace(&mut open[site], true) {
                self.open_sites.push(site);
                problem.hub_at[site].into_iter().for_each(|hub| hubs[hub] = false);
            }
            (arcs[client], load[site]) = (arc, load[site] + demand);
        }
        self.set_hubs(&hubs);
        let design = problem.price_sites(hubs, arcs);
        let least = problem.least_score(&design, &self.tariff);
        (design, least)
    }

    fn set_hubs(&mut self, hubs: &[bool]) {
        if self.hubs.as_deref() != Some(hubs) {
            self.tariff = self.problem.tariff(&mut self.router, hubs, self.tolls);
            self.hubs = Some(hubs.to_vec());
        }
    }
}

/// 1 / (1 + Q), where Q is the Lehmer mean of each scaled cost's distances to the others.
fn affinities(costs: &[f64]) -> Vec<f64> {
    let (least, most) = costs.iter().fold((f64::INFINITY, 0.0_f64), |(lo, hi), &cost| (lo.min(cost), hi.max(cost)));
    let affinity = |cost: &f64| {
        let distances = costs.iter().map(|other| (cost - other).abs() / (most - least).max(f64::MIN_POSITIVE));
        let (sum, squares) = distances.fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
        if sum > 0.0 { 1.0 / (1.0 + squares / sum) } else { 1.0 }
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
        let fitness = if costs[parent] > 0.0 { (costs[0] / costs[parent]).max(1e-9) } else { 1.0 };
        let count = (size as f64 * (1.0 - affinity[parent])).round().max(1.0) as usize;
        std::iter::repeat_n((parent, omega * affinity[parent] / fitness), count)
    };
    selected.into_iter().flat_map(copies).collect()
}

struct Run<'a> {
    problem: &'a Problem,
    options: &'a Icsa,
    largest_first: Vec<usize>,
    control: &'a Control,
}

impl Run<'_> {
    /// The best `keep` of `count` antibodies. They are routed in order of their least score, and only
    /// while that could still put them among the best.
    fn best_of(&self, count: usize, keep: usize, genes: impl Fn(usize) -> Vec<f64> + Sync) -> Vec<Antibody> {
        let (problem, tolls) = (self.problem, &self.options.tolls[..]);
        let decoder = || Decoder {
            problem,
            tolls,
            largest_first: &self.largest_first,
            router: problem.router(),
            hubs: None,
            tariff: Default::default(),
            open_sites: Vec::new(),
        };
        let decode = |decoder: &mut Decoder, index: usize| {
            (index == 0 || !self.control.stopped()).then(|| {
                let genes = genes(index);
                let (design, least) = decoder.decode(&genes);
                (least, Antibody { genes, design })
            })
        };
        let mut waiting: Vec<_> =
            (0..count).into_par_iter().with_min_len(16).map_init(decoder, decode).flatten().collect();
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best: Vec<Antibody> = Vec::new();
        while let Some((least, _)) = waiting.last() {
            if best.get(keep - 1).is_some_and(|last| last.design.score <= *least)
                || !best.is_empty() && self.control.stopped()
            {
                break;
            }
            let batch = waiting.split_off(waiting.len().saturating_sub(keep));
            let route = |router: &mut _, (_, Antibody { genes, design })| Antibody {
                genes,
                design: problem.route(design, router, tolls),
            };
            best.par_extend(batch.into_par_iter().with_min_len(4).map_init(|| problem.router(), route));
            best.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
            best.truncate(keep);
        }
        best
    }
}

/// Runs the paper's algorithm. It proves nothing, so the result's bound is 0.
pub fn icsa(problem: &Problem, options: &Icsa, seed: u64, control: &Control) -> Result<Found, Invalid> {
    require(options.population > 0 && options.omega.is_finite(), "the population must not be empty")?;
    require(options.tolls.len() == problem.resources() && all_amounts(&options.tolls), "the tolls are misshapen")?;
    let mut largest_first: Vec<usize> = (0..problem.demand.len()).collect();
    largest_first.sort_by(|&a, &b| problem.demand[b].total_cmp(&problem.demand[a]));
    let run = Run { problem, options, largest_first, control };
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
        let costs: Vec<f64> = population.iter().map(|antibody| antibody.design.score).collect();
        let clones = clones(&costs, options.omega);
        let newcomers = run.best_of(clones.len(), (3 * population.len()).div_ceil(10), |index| {
            let ((parent, sigma), mut random) = (clones[index], stream(seed, generation + 1, index));
            let mutate = |gene: &f64| (gene + sigma * random.sample::<f64, _>(StandardNormal)).clamp(0.0, 1.0);
            population[parent].genes.iter().map(mutate).collect()
        });
        trials += clones.len() as u64;
        population.truncate(population.len() - newcomers.len());
        population.extend(newcomers);
        population.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
    }
    Ok(Found { design: population.swap_remove(0).design, bound: 0.0, floors: Vec::new(), history, trials })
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
