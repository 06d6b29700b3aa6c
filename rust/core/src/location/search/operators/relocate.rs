//! Relocate: closes a site, and opens one that suits a client of it.
//!
//! This is the vertex substitution of Teitz and Bart (1968).

use super::{Antibody, Mutator, Rejection, regroup};
use crate::types::Cost;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    regroup::replace_sites(mutator, parent, 1, 1, threshold)
}
