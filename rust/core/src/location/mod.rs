//! Single-source capacitated facility location, alone or on a metro whose hubs are chosen too.

mod anneal;
mod decode;
mod develop;
mod icsa;
mod mutate;
mod pack;
mod problem;
mod proof;
mod relaxation;
mod search;
mod settle;

pub use icsa::{Icsa, icsa};
pub use problem::{Design, Metro, Problem, Sites, Status};
pub use proof::bound;
pub use search::search;

/// What a search found.
pub struct Found {
    /// The cheapest design that fits or, if none was found, the least overloaded.
    pub design: Design,
    /// No design that fits costs less.
    pub bound: f64,
    /// No design that fits and uses an arc costs less than its floor. Empty if the search did not get that far.
    pub floors: Vec<f64>,
    /// Generation, seconds and cost, for each generation whose best design fits.
    pub history: Vec<(usize, f64, f64)>,
    /// How many designs were tried.
    pub trials: u64,
}
