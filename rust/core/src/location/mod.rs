//! Single-source capacitated facility location, alone or on a metro whose hubs are chosen too.

mod anneal;
mod develop;
mod icsa;
mod mutate;
mod pack;
mod problem;
mod relaxation;
mod search;
mod settle;

pub use icsa::{Icsa, icsa};
pub use problem::{Design, Metro, Problem, Sites, Status};
pub use relaxation::bound;
pub use search::search;

/// What a search found.
pub struct Found {
    /// The cheapest design that fits or, if none was found, the least overloaded.
    pub design: Design,
    /// No design that fits costs less.
    pub bound: f64,
    /// Generation, seconds and cost, for each generation whose best design fits.
    pub history: Vec<(usize, f64, f64)>,
    /// How many designs were tried.
    pub trials: u64,
}
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    thread_local!(static K: std::cell::RefCell<Vec<(usize, f64)>> = Default::default());
    K.with_borrow_mut(|k| {
        let key = name.as_ptr() as usize;
        if let Some(e) = k.iter().find(|e| e.0 == key) { return e.1; }
        let v = std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
        k.push((key, v));
        v
    })
}
