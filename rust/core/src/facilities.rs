//! Stations, hubs or other places that may be opened at a fixed cost.

use crate::numbers::sum_where;
use crate::types::Cost;
use crate::{Invalid, all_amounts, require};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    Candidate,
    Open,
    Closed,
}

impl Status {
    pub fn may_open(self) -> bool {
        self != Self::Closed
    }

    pub fn must_open(self) -> bool {
        self == Self::Open
    }
}

#[derive(Clone, Default)]
pub struct Facilities {
    pub fixed_cost: Vec<Cost>,
    pub status: Vec<Status>,
}

impl Facilities {
    pub fn must_open(&self) -> Vec<bool> {
        self.status.iter().copied().map(Status::must_open).collect()
    }

    pub fn may_open(&self) -> Vec<bool> {
        self.status.iter().copied().map(Status::may_open).collect()
    }

    /// What those cost that must be open.
    pub fn forced_cost(&self) -> Cost {
        sum_where(&self.fixed_cost, &self.must_open())
    }

    pub(crate) fn validate(&self, count: usize) -> Result<(), Invalid> {
        let lengths = [self.fixed_cost.len(), self.status.len()];
        require(lengths == [count; 2], "site or hub arrays differ in length")?;
        require(all_amounts(&self.fixed_cost), "fixed costs must be amounts")
    }
}
