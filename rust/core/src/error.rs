//! What can go wrong in the core.

use std::fmt::{Display, Formatter};

/// Input that the core cannot work with, in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Invalid(pub &'static str);

/// Why a computation gave no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    Invalid(Invalid),
    /// Rounding made the basis of the routing simplex singular.
    SingularBasis,
    /// The routing simplex had not reached the optimum after its last pivot.
    IterationLimit,
}

impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        Self::Invalid(invalid)
    }
}

impl Display for Invalid {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.0)
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Invalid(invalid) => invalid.0,
            Self::SingularBasis => "the routing simplex met a singular basis",
            Self::IterationLimit => "the routing simplex reached its limit of iterations",
        })
    }
}

impl std::error::Error for Invalid {}
impl std::error::Error for Error {}

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Result<(), Invalid> {
    if holds {
        Ok(())
    } else {
        Err(Invalid(otherwise))
    }
}
