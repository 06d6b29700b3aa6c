//! Best-first branching on the sites and hubs that the relaxation leaves fractional.

use std::sync::Arc;

use super::Duals;
use super::lagrangian::{Fixing, Lagrangian};
use crate::Status;
use crate::control::Control;
use crate::location::{Problem, Solution};
use crate::numbers::least_by;
use crate::types::{Cost, Work};

/// The runs of the volume algorithm at the root, and at all nodes.
const ROOT_RUNS: usize = 3;
const MAX_RUNS: usize = 300;
/// The most steps of a run. The first is short, so that the search gets duals early.
const FIRST_STEPS: usize = 200;
const ROOT_STEPS: usize = 2000;
const NODE_STEPS: usize = 200;
/// Rounding may lift a value by a few units in the last place, so this share is taken off.
const SAFETY_MARGIN: f64 = 1e-12;
/// A node whose bound is within this share of the best solution is pruned.
const PRUNING_TOLERANCE: f64 = 1e-10;
/// A solution within this share of the bound is optimal.
const OPTIMALITY_TOLERANCE: f64 = 1e-9;

/// The solutions that agree with some fixings.
#[derive(Clone, Default)]
struct Subproblem {
    fixings: Vec<Fixing>,
    bound: Cost,
    /// Where its ascent starts.
    multipliers: Arc<Vec<f64>>,
}

pub struct BranchAndBound<'a> {
    problem: &'a Problem,
    lagrangian: Lagrangian<'a>,
    /// These hold for all solutions.
    pub root_duals: Duals,
    /// The least cost of a solution with each arc; empty until the root is done.
    pub arc_bounds: Vec<Cost>,
    /// The finished runs of the volume algorithm.
    runs: usize,
    /// The node being bounded, and those that wait. With the leaves, they hold every solution.
    current: Option<Subproblem>,
    waiting: Vec<Subproblem>,
    /// The least bound of the nodes that are not divided further.
    leaf_bound: Cost,
}

impl<'a> BranchAndBound<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let lagrangian = Lagrangian::new(problem);
        Self {
            problem,
            root_duals: lagrangian.duals.clone(),
            lagrangian,
            arc_bounds: Vec::new(),
            runs: 0,
            current: Some(Subproblem::default()),
            waiting: Vec::new(),
            leaf_bound: Cost::INFINITY,
        }
    }

    /// No feasible solution costs less.
    pub fn bound(&self) -> Cost {
        let nodes = self.current.iter().chain(&self.waiting);
        let least = nodes
            .map(|node| node.bound)
            .fold(self.leaf_bound, Cost::min);
        (1.0 - SAFETY_MARGIN) * least
    }

    pub fn proves_optimal(&self, solution: &Solution) -> bool {
        solution.is_feasible() && self.bound() >= solution.cost * (1.0 - OPTIMALITY_TOLERANCE)
    }

    pub fn proves_infeasible(&self) -> bool {
        self.bound() > self.problem.big_m
    }

    /// Takes steps, at least one ever, until `budget` more work is done. A step's overrun counts
    /// toward the next call. `upper_bound` is the score of the best solution so far.
    pub fn advance(&mut self, budget: Work, upper_bound: Cost, control: &Control) {
        if self.runs == 0 && self.lagrangian.volume.steps == 0 {
            self.step(upper_bound);
        }
        while self.current.is_some() && self.lagrangian.work < budget && !control.stopped() {
            self.step(upper_bound);
        }
        self.keep_root_duals();
        self.lagrangian.work = self.lagrangian.work.saturating_sub(budget);
    }

    fn is_at_root(&self) -> bool {
        self.runs < ROOT_RUNS
    }

    fn max_steps(&self) -> usize {
        if self.runs == 0 {
            FIRST_STEPS
        } else if self.is_at_root() {
            ROOT_STEPS
        } else {
            NODE_STEPS
        }
    }

    fn step(&mut self, upper_bound: Cost) {
        let Some(node) = &mut self.current else {
            return;
        };
        self.lagrangian.step(upper_bound);
        let volume = &self.lagrangian.volume;
        node.bound = node.bound.max(volume.best_value);
        let cutoff = (upper_bound * (1.0 - PRUNING_TOLERANCE)).min(1.01 * self.problem.big_m);
        let is_pruned = node.bound >= cutoff;
        if is_pruned || volume.has_converged() || volume.steps >= self.max_steps() {
            self.end_run(is_pruned, upper_bound < self.problem.big_m);
            self.start_run();
        }
    }

    fn keep_root_duals(&mut self) {
        if self.is_at_root() && self.current.is_some() {
            self.root_duals.clone_from(&self.lagrangian.duals);
        }
    }

    /// The current node waits for another run, is divided in two, or becomes a leaf.
    fn end_run(&mut self, is_pruned: bool, may_branch: bool) {
        self.keep_root_duals();
        self.runs += 1;
        if self.runs == ROOT_RUNS {
            self.arc_bounds = self.lagrangian.arc_bounds();
        }
        let Some(mut node) = self.current.take() else {
            return;
        };
        node.multipliers = Arc::new(self.lagrangian.volume.best.clone());
        if !is_pruned && self.is_at_root() {
            self.waiting.push(node);
        } else if !is_pruned
            && may_branch
            && let Some(facility) = self.lagrangian.most_fractional()
        {
            for status in [Status::Closed, Status::Open] {
                let mut child = node.clone();
                child.fixings.push(Fixing { facility, status });
                self.waiting.push(child);
            }
        } else {
            self.leaf_bound = self.leaf_bound.min(node.bound);
        }
    }

    /// Takes up the waiting node of least bound, if work on it can raise the bound of all.
    fn start_run(&mut self) {
        if let Some(at) = least_by(0..self.waiting.len(), |&at| self.waiting[at].bound)
            && self.waiting[at].bound < self.leaf_bound
            && self.runs < MAX_RUNS
        {
            let node = self.waiting.swap_remove(at);
            self.lagrangian.restart(&node.multipliers, &node.fixings);
            self.current = Some(node);
        }
    }
}
