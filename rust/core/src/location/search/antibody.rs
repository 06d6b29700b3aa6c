//! A member of the population: a solution, with what makes its mutants quick to evaluate.

use std::sync::Arc;

use crate::Error;
use crate::algorithms::transportation::Basis;
use crate::location::Solution;
use crate::routing::RoutePrices;
use crate::types::{Cost, Price};

/// Open hubs, the tolls that steer clients off what is full, and the route prices that follow.
/// Antibodies share one until they change hubs or tolls, so routes are found once for each.
pub struct Railway {
    pub open_hubs: Vec<bool>,
    pub tolls: Vec<Price>,
    pub prices: RoutePrices,
}

#[derive(Clone)]
pub struct Antibody {
    pub solution: Solution,
    pub railway: Arc<Railway>,
    /// The optimum for the same sites if clients were divisible.
    pub basis: Arc<Basis>,
    /// What the solution costs beyond that optimum.
    pub integrality_gap: Cost,
}

impl Antibody {
    pub fn score(&self) -> Cost {
        self.solution.score
    }
}

/// Why a try gave no antibody.
#[derive(Debug, PartialEq)]
pub enum Rejection {
    /// The operator found nothing to change.
    NoMove,
    /// A client has no site, or the clients were not made to fit their sites.
    Infeasible,
    /// The mutant would not score below the threshold.
    TooDear,
    /// The search cannot go on.
    Failed(Error),
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Tells a failure from an ordinary rejection.
pub fn accepted<T>(attempt: Result<T, Rejection>) -> Result<Option<T>, Error> {
    match attempt {
        Ok(made) => Ok(Some(made)),
        Err(Rejection::Failed(error)) => Err(error),
        Err(_) => Ok(None),
    }
}
