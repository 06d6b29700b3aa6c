//! A few cuts beneath the cost of an assignment, evaluated side by side.
//!
//! The cost of routing is convex in the assignment, and any tolls give a linear function that stays
//! beneath it (Benders 1962). So a move is judged by the highest of a few, without routing.

use crate::types::Cost;

/// The greatest of the cuts' values.
#[inline]
pub fn highest(values: &[Cost]) -> Cost {
    // Unlike `f64::max`, this compiles to one instruction.
    let greater = |most: Cost, &value: &Cost| if value > most { value } else { most };
    values.iter().fold(Cost::NEG_INFINITY, greater)
}

/// The cuts' values after a client moves off an arc with some costs, and on to one with others.
#[inline]
pub fn after_move<const N: usize>(
    values: &[Cost; N],
    off: &[Cost; N],
    on: &[Cost; N],
) -> [Cost; N] {
    std::array::from_fn(|cut| values[cut] - off[cut] + on[cut])
}
