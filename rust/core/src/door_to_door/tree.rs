//! Branch and bound on the relaxation, the least bound first. Its bound holds whenever it stops.

use std::sync::Arc;

use rayon::prelude::*;

use super::context::Context;
use super::design::Design;
use super::problem::Haul;
use super::relaxation::{Relaxation, Relaxed, Span};
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::numbers::greatest_by;
use crate::types::{Cost, Work};

/// Steps of the volume algorithm: the most at the root, and at any other node.
const ROOT_STEPS: usize = 2000;
const NODE_STEPS: usize = 300;
/// So many nodes are split at once, on any number of threads.
const SPLIT_AT_ONCE: usize = 2;
/// The ascent aims this share of the saving above the best cost known.
const OVERSHOOT: f64 = 0.05;
/// A mean opening this near a whole number is decided.
const DECIDED: f64 = 0.03;
/// Entries are few and decide the most, so their doubt counts this many times.
const ENTRY_WEIGHT: f64 = 20.0;
/// A site is in a node's design if its mean opening is above this.
const ROUNDED_UP: f64 = 0.35;

#[derive(Clone)]
struct Node {
    bound: Cost,
    /// The facilities and services that branching has narrowed, the latest last.
    narrowed: Vec<(usize, Span)>,
    tolls: Arc<Vec<f32>>,
    /// By facility, then service: its mean opening.
    means: Vec<f32>,
}

pub struct Tree<'a> {
    context: &'a Context<'a>,
    relaxation: Relaxation<'a>,
    widest: Vec<Span>,
    scales: Vec<f64>,
    /// The leaves, the least bound last.
    leaves: Vec<Node>,
    pub work: Work,
}

impl<'a> Tree<'a> {
    /// Solves the root. `target` is the cost of some design.
    pub fn new(context: &'a Context, target: Cost, until: f64) -> Self {
        let relaxation = Relaxation::new(context);
        let widest = relaxation.widest_spans();
        let root = Node {
            bound: Cost::NEG_INFINITY,
            narrowed: Vec::new(),
            tolls: Arc::new(relaxation.first_tolls().iter().map(|&t| t as f32).collect()),
            means: Vec::new(),
        };
        let scales = relaxation.scales(&widest);
        let mut tree = Self {
            context,
            relaxation,
            widest,
            scales,
            leaves: Vec::new(),
            work: 0,
        };
        let (root, work) = tree.ascend(root, target, ROOT_STEPS, until);
        tree.leaves.push(root);
        tree.work = work;
        tree
    }

    /// No design costs less.
    pub fn bound(&self) -> Cost {
        self.leaves.last().map_or(Cost::INFINITY, |leaf| leaf.bound)
    }

    /// Splits so many leaves, or until the bound reaches `goal`. `target` is the best cost known.
    pub fn grow(&mut self, splits: usize, target: Cost, goal: Cost, until: f64) {
        for _ in 0..splits.div_ceil(SPLIT_AT_ONCE) {
            if self.bound() >= goal || self.context.control.past(until) {
                return;
            }
            let mut children = Vec::new();
            for _ in 0..SPLIT_AT_ONCE {
                if self.bound() < goal {
                    children.extend(
                        self.leaves
                            .pop()
                            .into_iter()
                            .flat_map(|leaf| self.split(leaf)),
                    );
                }
            }
            let solve = |child| self.ascend(child, target, NODE_STEPS, until);
            let solved: Vec<_> = children
                .into_par_iter()
                .with_max_len(1)
                .map(solve)
                .collect();
            for (child, work) in solved {
                self.leaves.push(child);
                self.work += work;
            }
            self.leaves.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        }
    }

    /// The rounded designs of the best leaves, no two with the same entries.
    pub fn designs(&self, count: usize) -> Vec<Design> {
        let problem = self.context.problem;
        let mut designs: Vec<Design> = Vec::new();
        for leaf in self.leaves.iter().rev() {
            let design = self.rounded(leaf);
            let is_like =
                |other: &Design| (0..problem.entries.len()).all(|e| other.has(e) == design.has(e));
            if designs.len() < count && !designs.iter().any(is_like) {
                designs.push(design);
            }
        }
        designs
    }

    /// The design that the best leaf rounds to once its entries are decided, the likeliest first.
    pub fn dive(&self, target: Cost, until: f64) -> Option<Design> {
        let entries = self.context.problem.entries.len();
        let mut node = self.leaves.last()?.clone();
        loop {
            let spans = self.spans(&node);
            let undecided =
                (0..entries).filter(|&e| spans[e][0] < spans[e][1] && node.means[e] > 0.1);
            let Some(entry) = greatest_by(undecided, |&entry| f64::from(node.means[entry])) else {
                return Some(self.rounded(&node));
            };
            self.narrow(&mut node, entry, [1.0, 1.0]);
            node = self.ascend(node, target, NODE_STEPS, until).0;
        }
    }

    fn rounded(&self, node: &Node) -> Design {
        let problem = self.context.problem;
        let mean = |site: &usize| f64::from(node.means[*site]);
        let is_wanted = |site: usize| match problem.entries.get(site) {
            Some(entry) => {
                let rivals = &problem.entries_of[entry.depot];
                rivals.iter().map(mean).sum::<f64>() > ROUNDED_UP
                    && greatest_by(rivals.iter().copied(), mean) == Some(site)
            }
            None => mean(&site) > ROUNDED_UP,
        };
        Design::of_sites(problem, is_wanted)
    }

    fn spans(&self, node: &Node) -> Vec<Span> {
        let mut spans = self.widest.clone();
        for &(facility, span) in &node.narrowed {
            spans[facility] = span;
        }
        spans
    }

    /// Two halves, by the dearest facility in doubt; or, if none is, the leaf to be solved on.
    fn split(&self, leaf: Node) -> Vec<Node> {
        let entries = self.context.problem.entries.len();
        let spans = self.spans(&leaf);
        let doubt = |facility: usize| {
            let part = f64::from(leaf.means[facility]).fract();
            part.min(1.0 - part)
        };
        let is_in_doubt = |&f: &usize| spans[f][0] < spans[f][1] && doubt(f) > DECIDED;
        let stake = |&facility: &usize| {
            let weight = if facility < entries {
                ENTRY_WEIGHT
            } else {
                1.0
            };
            let cost = self.relaxation.fixed_cost[facility] + self.context.same_cost;
            weight * cost * doubt(facility)
        };
        let Some(facility) = greatest_by((0..spans.len()).filter(is_in_doubt), stake) else {
            return vec![leaf];
        };
        let [least, most] = spans[facility];
        let below = f64::from(leaf.means[facility]).floor();
        let half = |span| {
            let mut child = leaf.clone();
            self.narrow(&mut child, facility, span);
            child
        };
        vec![half([least, below]), half([below + 1.0, most])]
    }

    /// To open an entry closes its rivals, and to run a truck opens its terminal.
    fn narrow(&self, node: &mut Node, facility: usize, span: Span) {
        let problem = self.context.problem;
        let shuttle = facility
            .checked_sub(problem.sites.len())
            .and_then(|s| problem.shuttles.get(s));
        if span[0] > 0.0 {
            if let Some(entry) = problem.entries.get(facility) {
                node.narrowed.extend(
                    problem.entries_of[entry.depot]
                        .iter()
                        .map(|&e| (e, [0.0, 0.0])),
                );
            } else if let Some(Haul::Truck { terminal, .. }) = shuttle.map(|shuttle| shuttle.haul) {
                node.narrowed
                    .push((problem.terminal_facility(terminal), [1.0, 1.0]));
            }
        }
        node.narrowed.push((facility, span));
    }

    /// Raises a node's bound, in one step at least.
    fn ascend(&self, mut node: Node, target: Cost, steps: usize, until: f64) -> (Node, Work) {
        let spans = self.spans(&node);
        let start = node.tolls.iter().map(|&toll| f64::from(toll)).collect();
        let mut ascent = VolumeAlgorithm::new(start, self.scales.clone());
        let mut relaxed = Relaxed::default();
        let mut means = vec![0.0; spans.len()];
        loop {
            self.relaxation.solve(&ascent.trial, &spans, &mut relaxed);
            let scale = target.abs().max(ascent.best_value.max(relaxed.value).abs());
            ascent.step(relaxed.value, &relaxed.excess, target + OVERSHOOT * scale);
            for (mean, opening) in means.iter_mut().zip(&relaxed.opening) {
                *mean += ascent.weight * (opening - *mean);
            }
            let is_done =
                ascent.steps >= steps || ascent.has_converged() || ascent.best_value >= target;
            if is_done || self.context.control.past(until) {
                break;
            }
        }
        node.bound = node.bound.max(ascent.best_value);
        // One that reaches the target is seldom split, so its parent's tolls will do.
        if node.bound < target || node.means.is_empty() {
            node.tolls = Arc::new(ascent.best.iter().map(|&toll| toll as f32).collect());
        }
        node.means = means.iter().map(|&mean| mean as f32).collect();
        (node, relaxed.work)
    }
}
