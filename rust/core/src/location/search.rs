//! The tuned clonal search: clone, mutate and select, with the relaxation improving alongside.
//!
//! In each generation every clone matures through a chain of mutations, the fitter ones at lower temperatures.
//! Clones do equal work, counted and not timed, on random streams of their own, so threads change only the speed.

use std::sync::Arc;

use rand::RngExt;
use rayon::prelude::*;

use super::develop::{Antibody, Workshop};
use super::mutate::{Guide, Mutation, Mutator};
use super::relaxation::{Advice, Relaxation};
use super::{Design, Found, Problem, Status, knob};
use crate::control::Control;
use crate::random::{allowance, stream};

const CLONES: usize = 8;
/// The relaxation works as much as this many clones, until it is done.
const RELAXATION_SHARE: u64 = 4;
/// Without a time limit: generations in all, and in a row without a better design.
const GENERATIONS: f64 = 200.0;
const PATIENCE: f64 = 40.0;
/// A search with time to spare still ends after this many times its patience without a better design.
const TIMED_PATIENCE: f64 = 25.0;

struct Search<'a> {
    guide: Guide<'a>,
    control: &'a Control,
    seed: u64,
    /// The work of one clone in one generation.
    budget: u64,
}

/// Where a clone's chain ended, the best on its way, and the mutations that it tried.
struct Matured {
    last: Antibody,
    best: Antibody,
    trials: u64,
}

/// Searches from `start`, if given. `effort` scales the work: 1 is the default, and 0 gives the first design.
pub fn search(problem: &Problem, start: Option<Design>, seed: u64, effort: f64, control: &Control) -> Found {
    let budget = (knob("BU", 1000.0) as u64 * problem.arcs.count() as u64).clamp(20_000, knob("BM", 30e6) as u64);
    let search = Search { guide: Guide::new(problem), control, seed, budget };
    let mut relaxation = Relaxation::new(problem);
    let mut best = search.first(&relaxation.advice, start);
    relaxation.advance(if effort > 0.0 { knob("HS", 10.0) as u64 * budget } else { 0 }, best.design.score, control);
    let mut population = vec![best.clone(); CLONES];
    let mut found = Found { design: Design::default(), bound: 0.0, history: Vec::new(), trials: 0 };
    let (mut generation, mut improved_at) = (0, 0);
    loop {
        if best.design.fits() {
            found.history.push((generation, control.seconds(), best.design.cost));
        }
        let idle = (generation - improved_at) as f64 / (effort * PATIENCE);
        // An overloaded design only tells the caller what to shed, so it leaves time for planning what remains.
        let gives_up = !best.design.fits() && (control.past(0.4) || relaxation.proves_infeasible() && idle >= 0.2);
        let done = if control.is_timed() && best.design.fits() { idle / TIMED_PATIENCE } else { idle.max(generation as f64 / (effort * GENERATIONS)) };
        if effort <= 0.0 || gives_up || done >= 1.0 || control.stopped() || best.design.fits() && relaxation.bound() >= best.design.cost * (1.0 - 1e-9) {
            break;
        }
        control.report(done);
        generation += 1;
        let (advice, known, is_early) = (relaxation.advice.clone(), best.design.score, generation <= knob("EA", 6.0) as usize);
        let mature = |(rank, parent)| search.mature(parent, &best, &advice, generation, rank, is_early);
        let ((), clones) = rayon::join(
            || relaxation.advance(RELAXATION_SHARE * budget, known, control),
            || population.par_iter().with_max_len(1).enumerate().map(mature).collect::<Vec<_>>(),
        );
        population.clear();
        for clone in clones {
            found.trials += clone.trials;
            if clone.best.design.score < best.design.score {
                best = clone.best;
            }
            population.push(clone.last);
        }
        let least_gain = if best.design.fits() { 1e-9 } else { 1e-3 };
        if best.design.score < known * (1.0 - least_gain) {
            improved_at = generation;
        }
        select(&mut population, &best, generation);
    }
    if !control.is_timed() && best.design.fits() {
        relaxation.advance((effort * knob("RX", 300.0)) as u64 * budget, best.design.score, control);
    }
    if knob("STATS", 0.0) > 0.0 { eprintln!("gen {generation} improved {improved_at} relax done {} {:?}", relaxation.is_done(), super::mutate::STATS); }
    Found { bound: relaxation.bound(), design: best.design, ..found }
}

/// Ranks the clones, and now and then lets the best design so far take the place of the worst.
fn select(population: &mut [Antibody], best: &Antibody, generation: usize) {
    population.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
    if generation.is_multiple_of(knob("SE", 3.0) as usize) {
        population[CLONES - 1] = best.clone();
        population.rotate_right(1);
    }
}

impl Search<'_> {
    fn mutator<'b>(&'b self, advice: &'b Advice, generation: usize, rank: usize) -> Mutator<'b> {
        let (shop, random) = (Workshop::new(self.guide.problem), stream(self.seed, generation, rank));
        Mutator { guide: &self.guide, advice, shop, random }
    }

    /// The given design, or else one with everything open that may be, which fits if anything does easily.
    fn first(&self, advice: &Advice, start: Option<Design>) -> Antibody {
        let problem = self.guide.problem;
        let Mutator { mut shop, mut random, .. } = self.mutator(advice, 0, 0);
        let mut hubs: Vec<bool> = problem.hubs.status.iter().map(|&status| status != Status::Closed).collect();
        let is_usable = |site: usize, hubs: &[bool]| problem.hub_at[site].is_none_or(|hub| !hubs[hub]);
        let mut arcs = Vec::new();
        for client in 0..problem.demand.len() {
            let own = problem.arcs.of_client(client);
            let arc = own.iter().copied().find(|&arc| is_usable(problem.site_of(arc), &hubs)).unwrap_or(own[0]);
            if let Some(hub) = problem.hub_at[problem.site_of(arc)] {
                hubs[hub] = false;
            }
            arcs.push(arc);
        }
        let sites: Vec<bool> = (0..problem.capacity.len()).map(|s| problem.sites.status[s] != Status::Closed && is_usable(s, &hubs)).collect();
        let railway = shop.railway(hubs.clone(), advice.tolls.clone());
        let opened = shop.develop(None, &sites, railway, f64::INFINITY, &mut random);
        let design = match (opened, start) {
            (Some(opened), Some(start)) if start.score < opened.design.score => start,
            (Some(opened), _) => return opened,
            (None, start) => start.unwrap_or_else(|| problem.price(hubs, arcs, &mut shop.router, &advice.tolls)),
        };
        let tolls = if design.fits() { design.flows.tolls.clone() } else { advice.tolls.clone() };
        Antibody { railway: shop.railway(design.hubs.clone(), tolls), design, basis: Arc::default(), waste: 0.0 }
    }

    fn mature(&self, parent: &Antibody, best: &Antibody, advice: &Advice, generation: usize, rank: usize, is_early: bool) -> Matured {
        let mut mutator = self.mutator(advice, generation, rank);
        let sites = best.design.open.iter().filter(|&&open| open).count();
        let per_site = (best.design.cost - self.guide.floor).max(0.01 * best.design.cost) / sites as f64;
        let heat = rank as f64 / (CLONES - 1) as f64;
        let temperature = per_site * knob("T0", 0.002) * (knob("T1", 0.05) / knob("T0", 0.002)).powf(heat);

        let mut last = parent.clone();
        if rank == CLONES - 1 && generation.is_multiple_of(knob("NE", 4.0) as usize) || is_early && rank >= CLONES / 2 {
            last = mutator.newcomer().filter(|new| !is_early || new.design.score < parent.design.score).unwrap_or(last);
        } else if rank == CLONES - 2 && generation.is_multiple_of(knob("HK", 4.0) as usize) {
            last = mutator.apply(Mutation::Rehub, best, self.guide.problem.forfeit * 0.999).unwrap_or(last);
        }
        let (mut best, mut trials) = (last.clone(), 0);
        let binds = last.design.flows.overload == last.design.overload && last.design.flows.tolls.iter().chain(&advice.tolls).any(|&toll| toll > 0.0);
        if binds && (knob("AM", 85.0) as usize) >> rank & 1 == 1 {
            let heat = per_site * knob("AH", 0.2) * mutator.random.random_range(0.5..1.5);
            last = mutator.anneal(&last, heat, (knob("AB", 0.8) * self.budget as f64) as u64).unwrap_or(last);
            if last.design.score < best.design.score {
                best = last.clone();
            }
        }
        while mutator.shop.work() < self.budget && !self.control.stopped() {
            trials += 1;
            let threshold = last.design.score + temperature * allowance(&mut mutator.random);
            if let Some(child) = mutator.mutate(&last, threshold) {
                last = child;
                if last.design.score < best.design.score {
                    best = last.clone();
                }
            }
        }
        Matured { last, best, trials }
    }
}
