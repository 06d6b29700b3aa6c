//! Single-source capacitated facility location, alone or on a metro whose hubs are chosen too.

mod bound;
mod icsa;
mod problem;
mod search;
mod solution;

#[cfg(test)]
mod testing;

pub use bound::bound;
pub use icsa::{IcsaParams, icsa};
pub use problem::{Metro, Problem};
pub use search::{MutationStatistics, search};
pub use solution::Solution;

use crate::types::Cost;

/// The best feasible solution after a generation.
pub struct Progress {
    pub generation: usize,
    pub seconds: f64,
    pub cost: Cost,
}

/// What a search found.
pub struct SearchResult {
    /// The cheapest feasible solution or, if none was found, the least overloaded.
    pub solution: Solution,
    /// No feasible solution costs less.
    pub bound: Cost,
    /// By arc: no feasible solution that uses it costs less. Empty if the search ended too soon.
    pub arc_bounds: Vec<Cost>,
    pub history: Vec<Progress>,
    /// How many mutants were tried.
    pub trials: u64,
    pub operators: Vec<MutationStatistics>,
}

/// A solution as it is, with no search behind it and a bound of 0.
impl From<Solution> for SearchResult {
    fn from(solution: Solution) -> Self {
        Self {
            solution,
            bound: 0.0,
            arc_bounds: Vec::new(),
            history: Vec::new(),
            trials: 0,
            operators: Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests;
