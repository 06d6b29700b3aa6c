//! The operators of the search, one to a file.
//!
//! Each makes a mutant of a parent that scores below a threshold, or says why it could not. To add
//! one, write its `apply`, and list it here with its weight.

pub mod anneal;
mod balance;
mod exchange;
mod graft;
mod reassign;
mod recombine;
mod regroup;
mod rehub;
mod relocate;
mod repack;
mod retoll;
mod sample;
mod squeeze;

use super::antibody::{Antibody, Rejection};
use super::context::SearchContext;
use super::mutator::Mutator;
use crate::types::Cost;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutation {
    Relocate,
    Regroup,
    Exchange,
    Rehub,
    Retoll,
    Reassign,
    Graft,
    Recombine,
    Anneal,
    Balance,
    Sample,
    Repack,
    Squeeze,
}

impl Mutation {
    pub const ALL: [Self; 13] = [
        Self::Relocate,
        Self::Regroup,
        Self::Exchange,
        Self::Rehub,
        Self::Retoll,
        Self::Reassign,
        Self::Graft,
        Self::Recombine,
        Self::Anneal,
        Self::Balance,
        Self::Sample,
        Self::Repack,
        Self::Squeeze,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Relocate => "relocate",
            Self::Regroup => "regroup",
            Self::Exchange => "exchange",
            Self::Rehub => "rehub",
            Self::Retoll => "retoll",
            Self::Reassign => "reassign",
            Self::Graft => "graft",
            Self::Recombine => "recombine",
            Self::Anneal => "anneal",
            Self::Balance => "balance",
            Self::Sample => "sample",
            Self::Repack => "repack",
            Self::Squeeze => "squeeze",
        }
    }

    /// Its odds in a chain of mutations. They are 0 where it has nothing to change, and for the
    /// operators that only start a chain.
    pub fn weight(self, context: &SearchContext) -> f64 {
        let chooses_sites = !context.candidate_sites.is_empty();
        match self {
            Self::Relocate if chooses_sites => 30.0,
            Self::Regroup if chooses_sites => 40.0,
            Self::Exchange if chooses_sites => 20.0,
            Self::Rehub if !context.candidate_hubs.is_empty() => 14.0,
            Self::Retoll if context.problem.metro.is_some() => 2.0,
            Self::Reassign => 1.0,
            Self::Graft if chooses_sites => 8.0,
            Self::Recombine => 8.0,
            _ => 0.0,
        }
    }

    pub fn apply(
        self,
        mutator: &mut Mutator,
        parent: &Antibody,
        threshold: Cost,
    ) -> Result<Antibody, Rejection> {
        match self {
            Self::Relocate => relocate::apply(mutator, parent, threshold),
            Self::Regroup => regroup::apply(mutator, parent, threshold),
            Self::Exchange => exchange::apply(mutator, parent, threshold),
            Self::Rehub => rehub::apply(mutator, parent, threshold),
            Self::Retoll => retoll::apply(mutator, parent, threshold),
            Self::Reassign => reassign::apply(mutator, parent, threshold),
            Self::Anneal => anneal::apply(mutator, parent, threshold),
            Self::Graft => graft::apply(mutator, parent, threshold),
            Self::Recombine => recombine::apply(mutator, parent, threshold),
            Self::Balance => balance::apply(mutator, parent, threshold),
            Self::Sample => sample::apply(mutator, threshold),
            Self::Squeeze => squeeze::apply(mutator, parent, threshold),
            Self::Repack => repack::apply(mutator, parent, threshold),
        }
    }
}
