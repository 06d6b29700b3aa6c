//! Which limits bind: those without which a short search finds a cheaper plan.
//!
//! A limit can bind without being full, as pairs are whole and a design has fixed costs.

use rayon::prelude::*;

use super::chain::Chain;
use super::cooling::{Cooling, EPOCHS, TEMPERATURE, chain_work};
use super::operators::Context;
use super::state::State;
use crate::control::Control;
use crate::excess;
use crate::random::stream;
use crate::service::PairId;
use crate::service::limits::{LimitId, LimitKind};
use crate::types::{Cost, Work};

/// A trial has so many epochs. Its work is this share of a chain's, but at least so much.
const TRIAL_EPOCHS: usize = 6;
const TRIAL_SHARE: f64 = 0.02;
const MIN_TRIAL_WORK: f64 = 2e6;
/// Under a time limit, the trials end at this share of it.
const TRIALS_UNTIL: f64 = 0.88;
/// A trial starts with the conditions of this share of the search.
const TRIAL_FROM: f64 = 0.5;

/// A plan that breaks some limits.
pub struct Relaxed {
    pub cost: Cost,
    /// The capacities that it exceeds: by resource, then line's intake, then station, then site.
    pub exceeded: Vec<usize>,
    pub has_too_many_terminals: bool,
    /// The pairs that it takes through an exceeded capacity.
    pub pairs: Vec<PairId>,
}

/// Lifts each kind of limit in turn. If none helps alone, they may yet help together.
pub fn relax_limits(
    best: &Chain,
    context: &Context,
    cooling: &Cooling,
    seed: u64,
    control: &Control,
) -> Vec<Relaxed> {
    let problem = best.state.problem;
    let limits = &problem.limits;
    let could_bind = |&kind: &LimitKind| match kind {
        LimitKind::TerminalCount => problem.data.max_terminals < problem.data.sites,
        _ => limits.of_kind(kind).any(|limit| limits.can_bind(limit)),
    };
    let kinds: Vec<_> = LimitKind::ALL.into_iter().filter(could_bind).collect();
    let without = |kinds: &[LimitKind]| {
        let mut chain = trial(&best.best_state, kinds, context, cooling, seed, control);
        let helps = chain.best.missing_relief == 0.0 && chain.best.order(&best.best).is_lt();
        helps.then(|| broken_limits(&mut chain)).flatten()
    };
    let alone: Vec<_> = kinds
        .par_iter()
        .filter_map(|&kind| without(&[kind]))
        .collect();
    if alone.is_empty() && kinds.len() > 1 {
        without(&kinds).into_iter().collect()
    } else {
        alone
    }
}

fn trial<'a>(
    best: &State<'a>,
    lifted: &[LimitKind],
    context: &Context,
    cooling: &Cooling,
    seed: u64,
    control: &Control,
) -> Chain<'a> {
    let problem = best.problem;
    let mut state = best.clone();
    for &kind in lifted {
        problem
            .limits
            .of_kind(kind)
            .for_each(|limit| state.penalties.lift(limit));
        if kind == LimitKind::TerminalCount {
            state.max_terminals = (state.max_terminals + 1).max(2 * state.terminals().len());
        }
    }
    let mut chain = Chain::new(state, TEMPERATURE.at_packing * cooling.earnings);
    let work = cooling.effort * MIN_TRIAL_WORK.max(TRIAL_SHARE * chain_work(problem));
    let mut random = stream(seed, EPOCHS + 1, lifted[0] as usize);
    for number in 0..TRIAL_EPOCHS {
        if control.past(TRIALS_UNTIL) {
            break;
        }
        let share = (number + 1) as f64 / TRIAL_EPOCHS as f64;
        let share_done = TRIAL_FROM + (1.0 - TRIAL_FROM) * share;
        let mut epoch = cooling.conditions(share_done, TRIALS_UNTIL);
        epoch.work = (work / TRIAL_EPOCHS as f64) as Work;
        chain.run(&epoch, context, &mut random, control);
    }
    chain
}

/// None if the chain's best plan keeps every limit after all.
fn broken_limits(chain: &mut Chain) -> Option<Relaxed> {
    let state = &chain.best_state;
    let problem = state.problem;
    let limits = &problem.limits;
    let is_exceeded = |&limit: &LimitId| {
        limit != limits.relief && excess(state.load(limit), limits.capacity[limit]) > 0.0
    };
    let passes_exceeded = |&id: &PairId| {
        let pair = &problem.data.pairs[id];
        let way = state.deliveries[pair.client].zip(state.route_of[id]);
        way.is_some_and(|(delivery, route)| {
            state
                .limits_on(pair.depot, &delivery, route)
                .any(|limit| is_exceeded(&limit))
        })
    };
    let relaxed = Relaxed {
        cost: chain.best.cost,
        exceeded: limits
            .all()
            .filter(is_exceeded)
            .map(LimitId::index)
            .collect(),
        has_too_many_terminals: state.terminals().len() > problem.data.max_terminals,
        pairs: PairId::all(problem.data.pairs.len())
            .filter(passes_exceeded)
            .collect(),
    };
    (relaxed.has_too_many_terminals || !relaxed.exceeded.is_empty()).then_some(relaxed)
}
