//! Textbook algorithms, which know nothing of metros.

pub mod admission;
pub mod arcs;
pub mod knapsack;
pub mod lists;
pub mod lu;
pub mod max_flow;
pub mod penalty;
pub mod simplex;
pub mod trail;
pub mod transportation;
pub mod volume_algorithm;

#[cfg(test)]
mod tests;
