//! The moves. Each changes the state and leaves every client with an open terminal or none.
//! It returns `None` if it found nothing to do; the caller then undoes what it began.

mod close_station;
mod close_terminal;
mod exchange_pairs;
mod fit_budget;
mod open_station;
mod open_terminal;
mod refeed_terminal;
mod relocate_terminal;
mod steps;
mod swap_station;
mod toggle_depot;
mod toggle_hub;

use rand::RngExt;

pub use fit_budget::fit_first_plan;

use super::catchments::Catchments;
use super::state::State;
use crate::Status;
use crate::random::Random;
use crate::service::ServiceProblem;
use crate::service::bound::Guide;
use crate::types::{DepotId, HubId, Work};

pub struct Operator {
    pub name: &'static str,
    pub apply: fn(&mut State, &Context, &mut Random) -> Option<()>,
    /// How often it is drawn, relative to the others.
    weight: fn(&Context) -> f64,
}

pub const OPERATORS: [Operator; 10] = [
    Operator {
        name: "relocate terminal",
        apply: relocate_terminal::apply,
        weight: |_| 40.0,
    },
    Operator {
        name: "refeed terminal",
        apply: refeed_terminal::apply,
        weight: |_| 8.0,
    },
    Operator {
        name: "open terminal",
        apply: open_terminal::apply,
        weight: |_| 15.0,
    },
    Operator {
        name: "close terminal",
        apply: close_terminal::apply,
        weight: |_| 3.0,
    },
    Operator {
        name: "exchange pairs",
        apply: exchange_pairs::apply,
        weight: |_| 30.0,
    },
    Operator {
        name: "swap station",
        apply: swap_station::apply,
        weight: |_| 2.0,
    },
    Operator {
        name: "open station",
        apply: open_station::apply_within_budget,
        weight: |_| 1.0,
    },
    Operator {
        name: "close station",
        apply: close_station::apply,
        weight: |_| 1.0,
    },
    Operator {
        name: "toggle hub",
        apply: toggle_hub::apply,
        weight: toggle_hub::weight,
    },
    Operator {
        name: "toggle depot",
        apply: toggle_depot::apply,
        weight: toggle_depot::weight,
    },
];

/// What the operators know of the problem beyond its data.
pub struct Context<'a> {
    pub catchments: Catchments,
    guide: &'a Guide,
    /// Those that may open or close.
    free_hubs: Vec<HubId>,
    /// Those that cost something.
    free_depots: Vec<DepotId>,
    /// The running sums of the operators' weights.
    weights: Vec<f64>,
}

impl<'a> Context<'a> {
    pub fn new(problem: &ServiceProblem, guide: &'a Guide) -> Self {
        let data = &problem.data;
        let is_free = |&hub: &HubId| data.hubs.status[hub] == Status::Candidate;
        let has_cost = |&depot: &DepotId| data.depot_cost[depot] > 0.0;
        let mut context = Self {
            catchments: Catchments::new(problem),
            guide,
            free_hubs: problem.network.hubs().filter(is_free).collect(),
            free_depots: problem.network.depots().filter(has_cost).collect(),
            weights: Vec::new(),
        };
        let mut sum = 0.0;
        for operator in &OPERATORS {
            sum += (operator.weight)(&context);
            context.weights.push(sum);
        }
        context
    }
}

/// A position in `OPERATORS`.
pub fn draw_operator(context: &Context, random: &mut Random) -> usize {
    let drawn = random.random::<f64>() * context.weights[OPERATORS.len() - 1];
    context.weights.partition_point(|&sum| sum < drawn)
}

/// How often an operator made a move, how often that lowered the value, and the work that it took.
#[derive(Clone, Copy, Debug)]
pub struct OperatorStatistics {
    pub name: &'static str,
    pub tries: u64,
    pub wins: u64,
    pub work: Work,
}

impl OperatorStatistics {
    pub(super) fn of_all() -> Vec<Self> {
        let unused = |operator: &Operator| Self {
            name: operator.name,
            tries: 0,
            wins: 0,
            work: 0,
        };
        OPERATORS.iter().map(unused).collect()
    }

    pub(super) fn sum<'s>(chains: impl Iterator<Item = &'s [Self]>) -> Vec<Self> {
        let mut totals = Self::of_all();
        for chain in chains {
            for (total, own) in totals.iter_mut().zip(chain) {
                total.tries += own.tries;
                total.wins += own.wins;
                total.work += own.work;
            }
        }
        totals
    }
}
