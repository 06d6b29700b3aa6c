//! Reassign: searches on for a better assignment onto the same sites.
//!
//! It is an iterated local search on the ejection chains of Yagiura, Ibaraki and Glover (2004).

use super::{Antibody, Mutator, Rejection};
use crate::types::Cost;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    if !parent.solution.is_feasible() {
        return Err(Rejection::NoMove);
    }
    mutator
        .evaluator
        .reassign(parent, threshold, &mut mutator.random)
}
