//! The parameters of the search and of its bound. One set, the default, serves every case.
//!
//! Temperatures are shares of what an open site adds to the cost of the best solution. The odds of
//! the variants within one operator stand in that operator's file.

use std::ops::Range;

use crate::types::Work;

#[derive(Clone, Debug, Default)]
pub struct Params {
    pub warm_up: WarmUpParams,
    pub population: PopulationParams,
    pub stopping: StoppingParams,
    pub weights: OperatorWeights,
    pub evaluation: EvaluationParams,
    pub chains: ChainParams,
    pub annealing: AnnealingParams,
    pub balancing: BalancingParams,
    pub bound: BoundParams,
}

/// The short rounds before the first generation, which give a good solution at once.
#[derive(Clone, Debug)]
pub struct WarmUpParams {
    /// The bound's work before the first round, and the factor by which each round's is greater.
    pub first_work: Work,
    pub growth: Work,
    /// The clones of a round. Together they work as much as the bound.
    pub clones: usize,
}

impl Default for WarmUpParams {
    fn default() -> Self {
        Self {
            first_work: 1_000_000,
            growth: 2,
            clones: 4,
        }
    }
}

/// The clones of a generation.
#[derive(Clone, Debug)]
pub struct PopulationParams {
    /// A multiple of 4. With the bound, this is how many threads a search can keep busy.
    pub clones: usize,
    /// A clone's work in a generation: for each arc, at the least, and at the most.
    pub work_per_arc: Work,
    pub min_work: Work,
    pub max_work: Work,
    /// The temperatures of the fittest clone and of the least fit.
    pub min_temperature: f64,
    pub max_temperature: f64,
    /// After so many generations without a gain, or this share of those that it has had, a
    /// population has converged.
    pub min_stagnation: usize,
    pub stagnation_share: f64,
    /// It then has so many generations with the best solution of all, before it is drawn anew.
    pub merging_generations: usize,
    /// Under a time limit, a generation of repacking comes between, with the work of so many.
    pub repacking_length: usize,
}

impl Default for PopulationParams {
    fn default() -> Self {
        Self {
            clones: 16,
            work_per_arc: 500,
            min_work: 20_000,
            max_work: 15_000_000,
            min_temperature: 0.002,
            max_temperature: 0.03,
            min_stagnation: 5,
            stagnation_share: 0.4,
            merging_generations: 2,
            repacking_length: 8,
        }
    }
}

/// When the search ends, at an effort of 1.
#[derive(Clone, Debug)]
pub struct StoppingParams {
    /// Without a time limit: the most generations, and the most work of one clone in them all.
    pub max_generations: f64,
    pub max_total_work: f64,
    /// The most generations in a row without a gain.
    pub patience: f64,
    /// Under a time limit, the patience is so many times longer.
    pub timed_patience_factor: f64,
    /// The share of the score that counts as a gain: for a feasible solution, and for another.
    pub min_gain: f64,
    pub min_infeasible_gain: f64,
    /// An overloaded solution only tells the caller what to shed. So the search for a feasible
    /// one gets this share of the time or, once there is proven to be none, of the patience.
    pub infeasible_time_share: f64,
    pub infeasible_patience_share: f64,
}

impl Default for StoppingParams {
    fn default() -> Self {
        Self {
            max_generations: 200.0,
            max_total_work: 1.5e9,
            patience: 25.0,
            timed_patience_factor: 40.0,
            min_gain: 1e-9,
            min_infeasible_gain: 1e-3,
            infeasible_time_share: 0.4,
            infeasible_patience_share: 0.2,
        }
    }
}

/// How often each mutation is drawn, relative to the others.
#[derive(Clone, Debug)]
pub struct OperatorWeights {
    pub relocate: f64,
    pub regroup: f64,
    pub exchange: f64,
    pub rehub: f64,
    pub retoll: f64,
    pub reassign: f64,
    pub graft: f64,
    pub recombine: f64,
}

impl Default for OperatorWeights {
    fn default() -> Self {
        Self {
            relocate: 30.0,
            regroup: 40.0,
            exchange: 20.0,
            rehub: 14.0,
            retoll: 2.0,
            reassign: 1.0,
            graft: 8.0,
            recombine: 8.0,
        }
    }
}

/// From open sites to a solution.
#[derive(Clone, Debug)]
pub struct EvaluationParams {
    /// A mutation is taken to change the assignment at so many sites, and at most at this share.
    pub sites_changed: f64,
    pub max_share_changed: f64,
    /// How many of its best sites a client may take. Until a solution is feasible, twice as many.
    pub sites_per_client: usize,
    /// The fewest perturbations of a whole assignment, and the most of any.
    pub min_kicks: usize,
    pub max_kicks: usize,
    /// The most passes over the clients in one descent on the routing's cuts.
    pub max_descent_passes: usize,
}

impl Default for EvaluationParams {
    fn default() -> Self {
        Self {
            sites_changed: 6.0,
            max_share_changed: 0.7,
            sites_per_client: 4,
            min_kicks: 5,
            max_kicks: 200,
            max_descent_passes: 6,
        }
    }
}

/// The ejection chains.
#[derive(Clone, Debug)]
pub struct ChainParams {
    /// The longest chains are dear, so a repair tries them only after this many rounds.
    pub short_rounds: usize,
    /// The limits of the first repair: rounds, and work for each client that moved.
    pub repair_rounds: usize,
    pub repair_work_per_client: Work,
    /// The limits of the repair after a kick.
    pub kick_rounds: usize,
    pub kick_work: Work,
    /// Shares of the total reduced cost: the kicks' temperature, and how far a repair may stray.
    pub kick_temperature: f64,
    pub kick_slack: f64,
    /// The penalty of a site that stays overloaded grows by a factor in this range.
    pub penalty_growth: Range<f64>,
}

impl Default for ChainParams {
    fn default() -> Self {
        Self {
            short_rounds: 3,
            repair_rounds: 60,
            repair_work_per_client: 25_000,
            kick_rounds: 12,
            kick_work: 100_000,
            kick_temperature: 0.007,
            kick_slack: 0.3,
            penalty_growth: 1.2..2.7,
        }
    }
}

/// The annealing of the assignment, where the railway's capacities bind.
#[derive(Clone, Debug)]
pub struct AnnealingParams {
    /// The share of clones that anneal, for each share of the cost that the capacities stand for.
    pub clones_per_capacity_share: f64,
    /// At least this share do, and at least this share do not.
    pub min_clone_share: f64,
    /// The tenths of its work that such a clone spends on it.
    pub work_tenths: Work,
    /// The first temperature, the range of a random factor on it, and the last as a share of it.
    pub temperature: f64,
    pub temperature_spread: Range<f64>,
    pub cooling: f64,
    /// The stages of cooling. Each ends with a routing.
    pub stages: Work,
    /// How many of its best sites a client may take.
    pub sites_per_client: usize,
    /// What a parcel of overload seems to cost, as a share of a parcel's mean cost, and the range
    /// of a random factor on that.
    pub overload_price: f64,
    pub overload_price_spread: Range<f64>,
}

impl Default for AnnealingParams {
    fn default() -> Self {
        Self {
            clones_per_capacity_share: 1.5,
            min_clone_share: 0.125,
            work_tenths: 9,
            temperature: 0.12,
            temperature_spread: 0.4..1.4,
            cooling: 0.45,
            stages: 12,
            sites_per_client: 12,
            overload_price: 0.25,
            overload_price_spread: 0.5..2.0,
        }
    }
}

/// The annealing of the assignment and the routes together, where much of the railway is full.
#[derive(Clone, Debug)]
pub struct BalancingParams {
    /// It runs only where so many resources have a toll, their capacities stand for this share of
    /// the cost, and the gap is above this share.
    pub min_tolls: usize,
    pub min_capacity_share: f64,
    pub min_gap: f64,
    /// A generation of it has the work of so many others.
    pub length: usize,
    /// After one without a gain, it waits until so many others have had none.
    pub pause: usize,
    /// The first temperature, and the last as a share of it.
    pub temperature: f64,
    pub cooling: f64,
    /// The stages of cooling. Each starts with new routes, and the last few end with a routing.
    pub stages: Work,
    pub routed_stages: Work,
    /// How many of its best sites a client may take, and how many routes a commodity.
    pub sites_per_client: usize,
    pub routes_per_commodity: usize,
    /// A load of twice its capacity raises a resource's price by so many times a parcel's mean
    /// cost: at first, and as a factor on that at the end.
    pub stiffness: f64,
    pub stiffening: f64,
    /// After each sweep over the clients, the tolls move this share of the way to those prices.
    pub toll_step: f64,
    /// A move is not tried on the routes if the tolls alone put it so many temperatures too high.
    pub screening_margin: f64,
}

impl Default for BalancingParams {
    fn default() -> Self {
        Self {
            min_tolls: 5,
            min_gap: 0.01,
            min_capacity_share: 0.3,
            length: 8,
            pause: 4,
            temperature: 0.06,
            cooling: 0.1,
            stages: 30,
            routed_stages: 5,
            sites_per_client: 16,
            routes_per_commodity: 5,
            stiffness: 1.0,
            stiffening: 4.0,
            toll_step: 0.015,
            screening_margin: 3.0,
        }
    }
}

/// The Lagrangian relaxation, and the branching on it.
#[derive(Clone, Debug)]
pub struct BoundParams {
    /// Beside a search it works as much as so many clones: before the first generation, and in
    /// each.
    pub head_start: Work,
    pub share: Work,
    /// Alone, its work: for each arc, at the least, and at the most.
    pub work_per_arc: f64,
    pub min_work: f64,
    pub max_work: f64,
    /// The runs of the volume algorithm at the root, and at all nodes.
    pub root_runs: usize,
    pub max_runs: usize,
    /// The most steps of a run. The first is short, so that the search gets duals early.
    pub first_steps: usize,
    pub root_steps: usize,
    pub node_steps: usize,
    /// The ascent aims at the best known cost, but at no more than this factor on its own value.
    pub max_target_factor: f64,
    /// How far tolls and hub duals move in a step, relative to the clients' duals.
    pub toll_scale: f64,
    pub hub_dual_scale: f64,
    /// After the first run, a step weighs at most this in how often each site was open.
    pub max_share_weight: f64,
    /// Hub duals need a tree of routes for each client and depot. Past this many platforms in all
    /// trees, they are left out.
    pub max_tree_platforms: usize,
}

impl Default for BoundParams {
    fn default() -> Self {
        Self {
            head_start: 20,
            share: 6,
            work_per_arc: 2e5,
            min_work: 1e7,
            max_work: 5e9,
            root_runs: 3,
            max_runs: 300,
            first_steps: 200,
            root_steps: 2000,
            node_steps: 200,
            max_target_factor: 1.2,
            toll_scale: 0.5,
            hub_dual_scale: 1.5,
            max_share_weight: 0.05,
            max_tree_platforms: 4_000_000,
        }
    }
}
