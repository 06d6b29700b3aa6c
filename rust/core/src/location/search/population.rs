//! The antibodies from one generation to the next: selection, and restarts when they converge.
//!
//! A new population evolves apart from the best solution so far, which would soon take it over.
//! Only once it has converged do the two meet, and exchange sites by grafting.

use super::antibody::Antibody;
use super::generation::{MatureClone, Phase};

/// After so many generations without a gain, or this share of those that it has had, a population
/// has converged.
const MIN_STAGNATION: usize = 5;
const STAGNATION_SHARE: f64 = 0.4;
/// It then has so many generations with the best solution of all, before it is drawn anew.
const MERGING_GENERATIONS: usize = 2;
/// A gain below this share of the score is rounding.
const MIN_GAIN: f64 = 1e-9;

pub struct Population {
    /// The fittest first. That is the best since the last restart.
    pub antibodies: Vec<Antibody>,
    /// Generations since the last restart, and how many more it may have without a gain.
    age: usize,
    patience: usize,
}

impl Population {
    pub fn new(size: usize, antibody: &Antibody) -> Self {
        let antibodies = vec![antibody.clone(); size];
        Self {
            antibodies,
            age: 0,
            patience: MIN_STAGNATION,
        }
    }

    /// What the next generation does. `best` is the best solution of all.
    pub fn next_phase(&mut self, best: &Antibody) -> Phase {
        if self.patience == 0 && best.solution.is_feasible() {
            if self.antibodies[0].score() <= best.score() * (1.0 + MIN_GAIN) {
                return Phase::Restart;
            }
            let half = self.antibodies.len() / 2;
            self.antibodies.truncate(half);
            self.antibodies.splice(0..0, vec![best.clone(); half]);
            self.patience = MERGING_GENERATIONS;
        }
        Phase::Mutation
    }

    /// Ranks the ends of the clones' chains. The best since the restart replaces the worst.
    pub fn select(&mut self, phase: Phase, clones: Vec<MatureClone>) {
        let is_new = phase == Phase::Restart;
        let mut elite = if is_new {
            &clones[0].best
        } else {
            &self.antibodies[0]
        };
        let old_score = elite.score();
        for clone in &clones {
            if clone.best.score() < elite.score() {
                elite = &clone.best;
            }
        }
        let elite = elite.clone();

        self.age = if is_new { 1 } else { self.age + 1 };
        if is_new || elite.score() < old_score * (1.0 - MIN_GAIN) {
            let by_age = STAGNATION_SHARE * self.age as f64;
            self.patience = MIN_STAGNATION.max(by_age as usize);
        } else {
            self.patience = self.patience.saturating_sub(1);
        }
        self.antibodies = clones.into_iter().map(|clone| clone.last).collect();
        self.antibodies
            .sort_by(|a, b| a.score().total_cmp(&b.score()));
        self.antibodies.pop();
        self.antibodies.insert(0, elite);
    }
}
