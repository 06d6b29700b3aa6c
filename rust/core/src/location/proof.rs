//! The lower bound: the relaxation, and then branching on the sites and hubs that it leaves undecided.

use std::sync::Arc;

use super::Problem;
use super::relaxation::{Advice, Fixing, Relaxation};
use crate::control::Control;

/// The first run of the relaxation is short and without fees, whose steps are dear, so that advice comes early.
const FIRST_STEPS: usize = 200;
const ROOT_STEPS: usize = 2000;
const ROOT_RUNS: usize = 3;
const BRANCH_STEPS: usize = 200;
const MAX_BRANCHES: usize = 300;

/// The designs that agree with some fixings.
#[derive(Clone)]
struct Branch {
    fixings: Vec<Fixing>,
    bound: f64,
    multipliers: Arc<Vec<f64>>,
}

pub(super) struct Proof<'a> {
    problem: &'a Problem,
    relaxation: Relaxation<'a>,
    /// Holds for all designs: it is the root's.
    pub advice: Advice,
    /// The least cost of a design with each arc; empty until the root is done.
    pub floors: Vec<f64>,
    runs: usize,
    /// The branch that the relaxation works on, and those that wait. Together with `settled`, they hold every design.
    current: Option<Branch>,
    waiting: Vec<Branch>,
    /// The least bound of the branches that are not divided further.
    settled: f64,
}

/// A lower bound for a problem whose best known design costs `known`, and the tolls at its root.
pub fn bound(problem: &Problem, known: f64, effort: f64, control: &Control) -> (f64, Vec<f64>) {
    let mut proof = Proof::new(problem);
    proof.advance(
        (effort * (2e5 * problem.arcs.count() as f64).clamp(1e7, 5e9)) as u64,
        known,
        control,
    );
    (proof.bound(), proof.advice.tolls)
}

impl<'a> Proof<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let relaxation = Relaxation::new(problem);
        let current = Some(Branch {
            fixings: Vec::new(),
            bound: 0.0,
            multipliers: Arc::default(),
        });
        let advice = relaxation.advice.clone();
        Self {
            problem,
            relaxation,
            advice,
            floors: Vec::new(),
            runs: 0,
            current,
            waiting: Vec::new(),
            settled: f64::INFINITY,
        }
    }

    /// Rounding may lift a value by a few units in the last place, so a little is taken off.
    pub fn bound(&self) -> f64 {
        (1.0 - 1e-12)
            * self
                .current
                .iter()
                .chain(&self.waiting)
                .fold(self.settled, |least, branch| least.min(branch.bound))
    }

    pub fn proves_infeasible(&self) -> bool {
        self.bound() > self.problem.forfeit
    }

    /// Takes steps, at least one ever, until `budget` more work is done. A step's overrun counts toward the next call.
    pub fn advance(&mut self, budget: u64, known: f64, control: &Control) {
        let mut is_first = self.runs == 0 && self.relaxation.volume.steps == 0;
        while let Some(branch) = &mut self.current
            && (std::mem::take(&mut is_first)
                || self.relaxation.work < budget && !control.stopped())
        {
            self.relaxation.step(known);
            let volume = &self.relaxation.volume;
            branch.bound = branch.bound.max(volume.value);
            let most_steps = match self.runs {
                0 => FIRST_STEPS,
                1..ROOT_RUNS => ROOT_STEPS,
                _ => BRANCH_STEPS,
            };
            let is_settled =
                branch.bound >= (known * (1.0 - 1e-10)).min(1.01 * self.problem.forfeit);
            if is_settled || volume.converged() || volume.steps >= most_steps {
                self.next_run(is_settled, known < self.problem.forfeit);
            }
        }
        self.keep_advice();
        self.relaxation.work = self.relaxation.work.saturating_sub(budget);
    }

    fn keep_advice(&mut self) {
        if self.runs < ROOT_RUNS && self.current.is_some() {
            self.advice.clone_from(&self.relaxation.advice);
        }
    }

    fn next_run(&mut self, is_settled: bool, may_branch: bool) {
        self.keep_advice();
        self.runs += 1;
        if self.runs == ROOT_RUNS {
            self.floors = self.relaxation.floors();
        }
        let Some(mut branch) = self.current.take() else {
            return;
        };
        branch.multipliers = Arc::new(self.relaxation.volume.centre.clone());
        if self.runs < ROOT_RUNS && !is_settled {
            self.waiting.push(branch);
        } else if let Some(decision) = self
            .relaxation
            .most_undecided()
            .filter(|_| may_branch && !is_settled)
        {
            for yes in [false, true] {
                let fixings = [&branch.fixings[..], &[(decision, yes)]].concat();
                self.waiting.push(Branch {
                    fixings,
                    ..branch.clone()
                });
            }
        } else {
            self.settled = self.settled.min(branch.bound);
        }
        let weakest = (0..self.waiting.len())
            .min_by(|&a, &b| self.waiting[a].bound.total_cmp(&self.waiting[b].bound));
        if let Some(at) =
            weakest.filter(|&at| self.runs < MAX_BRANCHES && self.waiting[at].bound < self.settled)
        {
            let branch = self.waiting.swap_remove(at);
            self.relaxation
                .restart(&branch.multipliers, &branch.fixings);
            self.current = Some(branch);
        }
    }
}
