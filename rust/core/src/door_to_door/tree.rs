//! Branch and bound on the relaxation, the least bound first. Its bound holds whenever it stops.

use std::sync::Arc;

use rayon::prelude::*;

use super::context::Context;
use super::design::Design;
use super::problem::{Haul, Problem};
use super::relaxation::{Relaxation, Relaxed, Span};
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::numbers::greatest_by;
use crate::types::{Cost, Work};

/// Steps of the volume algorithm: the most at the root, at any other node, and in a dive.
const ROOT_STEPS: usize = 1500;
const NODE_STEPS: usize = 300;
const DIVE_STEPS: usize = 150;
/// Leaves are split until they have so many children, which are solved on any number of threads.
const CHILDREN_AT_ONCE: usize = 4;
/// The ascent aims this share of the saving above the best cost known.
const OVERSHOOT: f64 = 0.05;
/// One ascent raises a bound by no more than this share, however poor the best design is.
const MOST_RISE: f64 = 0.1;
/// A bound within this share of the saving is close enough.
const CLOSE_ENOUGH: f64 = 0.002;
/// It stops growing for good once a stage has closed less than this share of the gap.
const LEAST_PROGRESS: f64 = 0.015;
/// A mean opening this near a whole number is decided; for a depot's entries, this near.
const DECIDED: f64 = 0.03;
const ENTRIES_DECIDED: f64 = 0.08;
/// A site is in a node's design if its mean opening is above this.
const ROUNDED_UP: f64 = 0.35;
/// A hub's ties are weak, so its mean opening counts this many times.
const HUB_WEIGHT: f64 = 2.0;
/// A dive has so many stages. Each opens this share of the sites in doubt.
const DIVE_STAGES: usize = 4;
const OPENED_IN_A_STAGE: f64 = 0.25;

#[derive(Clone)]
struct Node {
    bound: Cost,
    /// The facilities and services that branching has narrowed, the latest last.
    narrowed: Vec<(usize, Span)>,
    tolls: Arc<Vec<f32>>,
    /// By facility, then service: its mean opening.
    means: Vec<f32>,
    /// Whether nothing was in doubt in it: once, and twice.
    is_whole: bool,
    is_final: bool,
}

pub struct Tree<'a> {
    context: &'a Context<'a>,
    relaxation: Relaxation<'a>,
    widest: Vec<Span>,
    scales: Vec<f64>,
    /// The leaves, the least bound last.
    leaves: Vec<Node>,
    dived_entries: Vec<Vec<bool>>,
    is_stalled: bool,
    root_bound: Cost,
    pub work: Work,
}

impl<'a> Tree<'a> {
    /// Solves the root. `target` is the cost of some design.
    pub fn new(context: &'a Context, target: Cost, until: f64) -> Self {
        let relaxation = Relaxation::new(context);
        let widest = relaxation.widest_spans();
        let root = Node {
            bound: plain_bound(context.problem),
            narrowed: Vec::new(),
            tolls: Arc::new(relaxation.first_tolls().iter().map(|&t| t as f32).collect()),
            means: Vec::new(),
            is_whole: false,
            is_final: false,
        };
        let scales = relaxation.scales(&widest);
        let mut tree = Self {
            context,
            relaxation,
            widest,
            scales,
            leaves: Vec::new(),
            dived_entries: Vec::new(),
            is_stalled: false,
            root_bound: 0.0,
            work: 0,
        };
        let (root, work) = tree.ascend(root, target, context.steps(ROOT_STEPS), until);
        tree.root_bound = root.bound;
        tree.leaves.push(root);
        tree.work = work;
        tree
    }

    /// No design costs less.
    pub fn bound(&self) -> Cost {
        self.leaves.last().map_or(Cost::INFINITY, |leaf| leaf.bound)
    }

    pub fn has_dived(&self) -> bool {
        !self.dived_entries.is_empty()
    }

    /// Whether the best leaf has one entry or none for each depot.
    pub fn has_settled_entries(&self) -> bool {
        self.leaves
            .last()
            .is_none_or(|leaf| self.depot_in_doubt(leaf).is_none())
    }

    /// Splits leaves for this share of a whole search's work, or until it `is_done`.
    ///
    /// `target` is the best cost known.
    pub fn grow(&mut self, share: f64, target: Cost, until: f64, is_done: impl Fn(&Self) -> bool) {
        let goal = target - CLOSE_ENOUGH * target.abs() - self.context.same_cost;
        let most_work = self.work + self.context.work(share);
        if self.is_stalled {
            return;
        }
        let first_bound = self.bound();
        while self.work < most_work && !self.context.control.past(until) && !is_done(self) {
            let mut children = Vec::new();
            while children.len() < CHILDREN_AT_ONCE
                && let Some(leaf) = self
                    .leaves
                    .pop_if(|leaf| leaf.bound < goal && !leaf.is_final)
            {
                children.extend(self.split(leaf));
            }
            if children.is_empty() {
                return;
            }
            let solve = |child: Node| {
                let target = target.min(self.within_reach(&child));
                self.ascend(child, target, NODE_STEPS, until)
            };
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
        let is_slow = self.bound() - first_bound < LEAST_PROGRESS * (target - first_bound);
        self.is_stalled =
            is_slow && share > 0.0 && self.work >= most_work && self.has_settled_entries();
    }

    /// Designs from the best leaves below a cost, each with entries that no dive has had yet.
    pub fn dives(&mut self, count: usize, target: Cost, until: f64) -> Vec<Design> {
        let mut starts = Vec::new();
        for leaf in self.leaves.iter().rev().filter(|leaf| leaf.bound < target) {
            let design = self.rounded(leaf);
            let entries: Vec<_> = (0..self.context.problem.entries.len())
                .map(|e| design.has(e))
                .collect();
            if starts.len() < count && !self.dived_entries.contains(&entries) {
                starts.push((leaf.clone(), entries.clone()));
                self.dived_entries.push(entries);
            }
        }
        let dive = |(leaf, entries): (Node, Vec<bool>)| self.dive(leaf, &entries, until);
        starts.into_par_iter().map(dive).collect()
    }

    /// Fixes the entries, and then the likeliest sites, a part of them at a time.
    fn dive(&self, mut node: Node, entries: &[bool], until: f64) -> Design {
        let problem = self.context.problem;
        let flags = entries
            .iter()
            .map(|&is_open| [f64::from(u8::from(is_open)); 2]);
        let is_settled = self.depot_in_doubt(&node).is_none();
        node.narrowed.extend(flags.enumerate());
        for stage in usize::from(is_settled)..=DIVE_STAGES {
            if stage > 0 && !self.fix_likeliest(&mut node) {
                break;
            }
            let target = self.within_reach(&node);
            node = self
                .ascend(node, target, self.context.steps(DIVE_STEPS), until)
                .0;
        }
        let rounded = self.rounded(&node);
        let is_wanted = |site: usize| entries.get(site).copied().unwrap_or(rounded.has(site));
        let is_idle_truck = |&facility: &usize| {
            self.widest[facility][1] > 0.0 && f64::from(node.means[facility]) < 0.5 * ROUNDED_UP
        };
        let idle: Vec<_> = (problem.sites.len()..problem.facilities.len())
            .filter(is_idle_truck)
            .collect();
        Design::of_sites(problem, is_wanted).changed(problem, &[], &idle)
    }

    /// Returns whether any site was in doubt.
    fn fix_likeliest(&self, node: &mut Node) -> bool {
        let spans = self.spans(node);
        let mut in_doubt = Vec::new();
        for site in (0..self.context.problem.sites.len()).filter(|&s| spans[s][0] < spans[s][1]) {
            let mean = f64::from(node.means[site]);
            if (DECIDED..1.0 - DECIDED).contains(&mean) {
                in_doubt.push((site, self.likelihood(node, site)));
            } else {
                node.narrowed.push((site, [mean.round(); 2]));
            }
        }
        in_doubt.sort_by(|a, b| b.1.total_cmp(&a.1));
        let count = (OPENED_IN_A_STAGE * in_doubt.len() as f64).ceil() as usize;
        let likely = in_doubt[..count].iter().filter(|site| site.1 > ROUNDED_UP);
        node.narrowed.extend(likely.map(|site| (site.0, [1.0; 2])));
        let unlikely = in_doubt[count..].iter().rev().take(count);
        node.narrowed.extend(
            unlikely
                .filter(|site| site.1 < 0.5 * ROUNDED_UP)
                .map(|site| (site.0, [0.0; 2])),
        );
        count > 0
    }

    fn likelihood(&self, node: &Node, site: usize) -> f64 {
        let problem = self.context.problem;
        let is_hub = (problem.hub_facility(0)..problem.terminal_facility(0)).contains(&site);
        f64::from(node.means[site]) * if is_hub { HUB_WEIGHT } else { 1.0 }
    }

    fn rounded(&self, node: &Node) -> Design {
        let problem = self.context.problem;
        let mean = |site: &usize| self.likelihood(node, *site);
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

    fn within_reach(&self, node: &Node) -> Cost {
        node.bound
            + MOST_RISE * node.bound.abs().max(self.root_bound.abs())
            + self.context.same_cost
    }

    fn spans(&self, node: &Node) -> Vec<Span> {
        let mut spans = self.widest.clone();
        for &(facility, span) in &node.narrowed {
            spans[facility] = span;
        }
        spans
    }

    /// The depot with the most parcels at stake in its choice of entry.
    fn depot_in_doubt(&self, node: &Node) -> Option<usize> {
        let problem = self.context.problem;
        let doubt = |depot: usize| {
            let means = problem.entries_of[depot]
                .iter()
                .map(|&e| f64::from(node.means[e]));
            1.0 - means.clone().fold(1.0 - means.sum::<f64>(), f64::max)
        };
        let in_doubt = (0..problem.depot_count()).filter(|&depot| doubt(depot) > ENTRIES_DECIDED);
        greatest_by(in_doubt, |&depot| doubt(depot) * problem.supply[depot])
    }

    /// By a depot's entry, or else by the dearest facility in doubt.
    ///
    /// If none is, the leaf is solved once more, and is then final.
    fn split(&self, mut leaf: Node) -> Vec<Node> {
        let problem = self.context.problem;
        let spans = self.spans(&leaf);
        let child = |narrowed: &[(usize, Span)]| {
            let mut child = leaf.clone();
            child.narrowed.extend(narrowed);
            child
        };
        if let Some(depot) = self.depot_in_doubt(&leaf) {
            let entries = &problem.entries_of[depot];
            let with = |chosen: Option<usize>| {
                let span = |&e: &usize| (e, [f64::from(u8::from(Some(e) == chosen)); 2]);
                child(&entries.iter().map(span).collect::<Vec<_>>())
            };
            let choices = entries
                .iter()
                .filter(|&&e| spans[e][1] > 0.0)
                .map(|&e| Some(e));
            return choices.chain([None]).map(with).collect();
        }
        let doubt = |facility: usize| {
            let part = f64::from(leaf.means[facility]).fract();
            part.min(1.0 - part)
        };
        let is_in_doubt = |&f: &usize| spans[f][0] < spans[f][1] && doubt(f) > DECIDED;
        let stake =
            |&f: &usize| (self.relaxation.fixed_cost[f] + self.context.same_cost) * doubt(f);
        let Some(facility) = greatest_by((0..spans.len()).filter(is_in_doubt), stake) else {
            leaf.is_final = std::mem::replace(&mut leaf.is_whole, true);
            return vec![leaf];
        };
        let [least, most] = spans[facility];
        let below = f64::from(leaf.means[facility]).floor();
        let mut above = self.implied_by(facility);
        above.push((facility, [below + 1.0, most]));
        vec![child(&[(facility, [least, below])]), child(&above)]
    }

    /// To open an entry closes its rivals, and to run a truck opens its terminal.
    fn implied_by(&self, facility: usize) -> Vec<(usize, Span)> {
        let problem = self.context.problem;
        if let Some(entry) = problem.entries.get(facility) {
            return problem.entries_of[entry.depot]
                .iter()
                .map(|&e| (e, [0.0; 2]))
                .collect();
        }
        let shuttle = facility
            .checked_sub(problem.sites.len())
            .and_then(|s| problem.shuttles.get(s));
        match shuttle.map(|shuttle| shuttle.haul) {
            Some(Haul::Truck { terminal, .. }) => {
                vec![(problem.terminal_facility(terminal), [1.0; 2])]
            }
            _ => Vec::new(),
        }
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

/// Every parcel takes its best delivery, and reaches that terminal for nothing.
fn plain_bound(problem: &Problem) -> Cost {
    let mut least = vec![0.0; problem.lots.len()];
    for delivery in &problem.deliveries {
        least[delivery.lot] = delivery.price.min(least[delivery.lot]);
    }
    problem
        .lots
        .iter()
        .zip(least)
        .map(|(lot, price)| lot.parcels * price)
        .sum()
}
