//! The tuned clonal search: clone, mutate and select, with the bound improving alongside.
//!
//! In each generation every clone matures through a chain of mutations, the fitter ones at lower temperatures.
//! Clones do set work, counted and not timed, on random streams of their own, so threads change only the speed.

use std::sync::{Arc, OnceLock};

use rand::RngExt;

use super::develop::{Antibody, Workshop};
use super::mutate::{Guide, Mutation, Mutator};
use super::proof::Proof;
use super::relaxation::Advice;
use super::{Design, Found, Problem, Status};
use crate::control::Control;
use crate::random::{allowance, stream};

const CLONES: usize = 8;
/// The clones by rank, in the order in which they start, and their work in tenths. The long ones and those that
/// may start afresh come first, so that no thread waits long for the last.
const SCHEDULE: [(usize, u64); CLONES] = [
    (7, 14),
    (6, 13),
    (0, 13),
    (5, 12),
    (1, 11),
    (4, 8),
    (2, 5),
    (3, 4),
];
/// One clone's mean work in one generation: for each arc, at the least, and at the most.
const WORK_PER_ARC: u64 = 1000;
const WORK_RANGE: (u64, u64) = (20_000, 30_000_000);
/// The bound works as much as this many clones in each generation, and as this many before the first.
const PROOF_SHARE: u64 = 3;
const PROOF_HEAD_START: u64 = 10;
/// Without a time limit: the most generations, the most work of one clone in them all,
/// and the most generations in a row without a better design.
const GENERATIONS: f64 = 200.0;
const MOST_WORK: f64 = 3e9;
const PATIENCE: f64 = 32.0;
/// A search with time to spare still ends after this many times its patience.
const TIMED_PATIENCE: f64 = 40.0;
/// In these first generations, half of the clones try a design drawn from the relaxation.
const EARLY: usize = 6;
/// Temperatures are shares of what each open site adds to the cost: the fittest clone's, the last's, and annealing's.
const COLDEST: f64 = 0.002;
const HOTTEST: f64 = 0.03;
const ANNEALING_HEAT: f64 = 0.12;

/// Searches from `start`, if given. `effort` scales the work: 1 is the default, and 0 gives the first design.
pub fn search(
    problem: &Problem,
    start: Option<Design>,
    seed: u64,
    effort: f64,
    control: &Control,
) -> Found {
    let (guide, mut proof) = (Guide::new(problem), Proof::new(problem));
    let work = (WORK_PER_ARC * problem.arcs.count() as u64).clamp(WORK_RANGE.0, WORK_RANGE.1);
    let mut best = first(problem, start, seed);
    proof.advance(
        if effort > 0.0 {
            PROOF_HEAD_START * work
        } else {
            0
        },
        best.design.score,
        control,
    );
    let (mut population, mut history, mut trials) = (vec![best.clone(); CLONES], Vec::new(), 0);
    let (most_generations, mut improved_at) =
        (effort * GENERATIONS.min(MOST_WORK / work as f64), 0);
    for number in 1.. {
        let Design { cost, score, .. } = best.design;
        let (fits, idle) = (
            best.design.fits(),
            (number - 1 - improved_at) as f64 / (effort * PATIENCE),
        );
        if fits {
            history.push((number - 1, control.seconds(), cost));
        }
        let done = if control.is_timed() && fits {
            idle / TIMED_PATIENCE
        } else {
            idle.max((number - 1) as f64 / most_generations)
        };
        // An overloaded design only tells the caller what to shed, so it leaves time for planning what remains.
        let is_over = if fits {
            proof.bound() >= cost * (1.0 - 1e-9)
        } else {
            control.past(0.4) || proof.proves_infeasible() && idle >= 0.2
        };
        if effort <= 0.0 || is_over || done >= 1.0 || control.stopped() {
            break;
        }
        control.report(done);
        let generation = Generation {
            guide: &guide,
            advice: &proof.advice.clone(),
            best: &best,
            control,
            seed,
            number,
            work,
        };
        let clones = generation.beside(
            || proof.advance(PROOF_SHARE * work, score, control),
            &population,
        );
        population.clear();
        for clone in clones {
            trials += clone.trials;
            if clone.best.design.score < best.design.score {
                best = clone.best;
            }
            population.push(clone.last);
        }
        if best.design.score < score * (1.0 - if best.design.fits() { 1e-9 } else { 1e-3 }) {
            improved_at = number;
        }
        population.sort_by(|a, b| a.design.score.total_cmp(&b.design.score));
        if number.is_multiple_of(2) {
            population.pop();
            population.insert(0, best.clone());
        }
    }
    Found {
        bound: proof.bound(),
        floors: proof.floors,
        design: best.design,
        history,
        trials,
    }
}

/// The better of the given design and one with everything open that may be, which fits if anything does easily.
fn first(problem: &Problem, start: Option<Design>, seed: u64) -> Antibody {
    let (mut shop, mut random) = (Workshop::new(problem, 0), stream(seed, 0, 0));
    let no_tolls = vec![0.0; problem.resources()];
    let mut hubs: Vec<bool> = problem
        .hubs
        .status
        .iter()
        .map(|&status| status != Status::Closed)
        .collect();
    let mut arcs = Vec::new();
    for client in 0..problem.demand.len() {
        let own = problem.arcs.of_client(client);
        let arc = own
            .iter()
            .copied()
            .find(|&arc| !problem.is_hub(problem.site_of(arc), &hubs))
            .unwrap_or(own[0]);
        problem.hub_at[problem.site_of(arc)]
            .into_iter()
            .for_each(|hub| hubs[hub] = false);
        arcs.push(arc);
    }
    let may_open =
        |site: usize| problem.sites.status[site] != Status::Closed && !problem.is_hub(site, &hubs);
    let sites: Vec<bool> = (0..problem.capacity.len()).map(may_open).collect();
    let railway = shop.railway(hubs.clone(), no_tolls.clone());
    let mut opened = match shop.develop(None, &sites, railway, f64::INFINITY, &mut random) {
        Some(antibody) => antibody.design,
        None => problem.price(hubs.clone(), arcs, &mut shop.router, &no_tolls),
    };
    if let Some(metro) = &problem.metro {
        let is_idle = |hub: usize| {
            problem.hubs.is_free(hub) && opened.flows.load[metro.network.hub_resource(hub)] == 0.0
        };
        let in_use = (0..hubs.len())
            .map(|hub| hubs[hub] && !is_idle(hub))
            .collect();
        opened = problem.price(in_use, opened.arcs, &mut shop.router, &opened.flows.tolls);
    }
    let design = start
        .filter(|start| start.score <= opened.score)
        .unwrap_or(opened);
    let tolls = if design.fits() {
        design.flows.tolls.clone()
    } else {
        no_tolls
    };
    Antibody {
        railway: shop.railway(design.hubs.clone(), tolls),
        design,
        basis: Arc::default(),
        waste: 0.0,
    }
}

/// What all clones of a generation see.
struct Generation<'a> {
    guide: &'a Guide<'a>,
    advice: &'a Advice,
    best: &'a Antibody,
    control: &'a Control,
    seed: u64,
    number: usize,
    work: u64,
}

/// Where a clone's chain ended, the best on its way, and how many mutations it tried.
struct Matured {
    last: Antibody,
    best: Antibody,
    trials: u64,
}

impl Generation<'_> {
    /// Matures the clones while `proof` runs, each thread taking the next when it is free.
    fn beside(&self, proof: impl FnOnce() + Send, population: &[Antibody]) -> Vec<Matured> {
        let clones: Vec<OnceLock<Matured>> = population.iter().map(|_| OnceLock::new()).collect();
        rayon::scope_fifo(|scope| {
            scope.spawn_fifo(|_| proof());
            for (rank, tenths) in SCHEDULE {
                let (clone, parent) = (&clones[rank], &population[rank]);
                scope.spawn_fifo(move |_| {
                    clone.get_or_init(|| self.mature(parent, rank, self.work * tenths / 10));
                });
            }
        });
        clones
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    fn mature(&self, parent: &Antibody, rank: usize, work: u64) -> Matured {
        let (shop, random) = (
            Workshop::new(self.guide.problem, work),
            stream(self.seed, self.number, rank),
        );
        let mut mutator = Mutator {
            guide: self.guide,
            advice: self.advice,
            shop,
            random,
        };
        let Design { cost, open, .. } = &self.best.design;
        let per_site = (cost - self.guide.floor).max(0.01 * cost)
            / open.iter().filter(|&&open| open).count() as f64;
        let temperature =
            per_site * COLDEST * (HOTTEST / COLDEST).powf(rank as f64 / (CLONES - 1) as f64);

        let mut last = self
            .fresh_start(&mut mutator, parent, rank)
            .unwrap_or_else(|| parent.clone());
        let (mut best, mut trials) = (last.clone(), 0);
        if self.anneals(&last.design, rank) {
            let heat = per_site * ANNEALING_HEAT * mutator.random.random_range(0.4..1.4);
            let limit = last
                .design
                .score
                .max(self.best.design.score + 2.0 * ANNEALING_HEAT * per_site);
            last = mutator
                .anneal(&last, heat, work * 9 / 10)
                .filter(|child| child.design.score < limit)
                .unwrap_or(last);
        }
        loop {
            if last.design.score < best.design.score {
                best = last.clone();
            }
            if mutator.shop.work() >= work || self.control.stopped() {
                return Matured { last, best, trials };
            }
            trials += 1;
            let threshold = last.design.score + temperature * allowance(&mut mutator.random);
            last = mutator.mutate(&last, threshold).unwrap_or(last);
        }
    }

    /// Now and then the least fit clones start elsewhere: from the relaxation, or from the best with other hubs.
    fn fresh_start(
        &self,
        mutator: &mut Mutator,
        parent: &Antibody,
        rank: usize,
    ) -> Option<Antibody> {
        if self.number <= EARLY {
            (rank >= CLONES / 2)
                .then(|| mutator.newcomer())?
                .filter(|new| new.design.score < parent.design.score)
        } else if self.number.is_multiple_of(4) && rank == CLONES - 1 {
            mutator.newcomer()
        } else if self.number.is_multiple_of(2) && rank == CLONES - 2 {
            mutator.apply(
                Mutation::Rehub,
                self.best,
                0.999 * self.guide.problem.forfeit,
            )
        } else {
            None
        }
    }

    /// The more of the cost that the railway's capacities stand for, the more clones anneal.
    fn anneals(&self, design: &Design, rank: usize) -> bool {
        let binds = design
            .flows
            .tolls
            .iter()
            .chain(&self.advice.tolls)
            .any(|&toll| toll > 0.0);
        let share = 1.5 * self.advice.refund / self.best.design.cost.max(f64::MIN_POSITIVE);
        let annealers = (share * CLONES as f64).clamp(1.0, CLONES as f64 - 1.0) as usize;
        binds
            && design.flows.overload == design.overload
            && (rank + self.number) % CLONES < annealers
    }
}
