//! What a search gives back.

use crate::types::{Cost, Load};

/// Parcels of a delivery that reach its terminal by a shuttle.
#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub delivery: usize,
    pub shuttle: usize,
    pub parcels: Load,
}

/// `board` and `alight` are indices in the train's stops.
#[derive(Clone, Debug, PartialEq)]
pub struct TrainRide {
    pub train: usize,
    pub day: usize,
    pub board: usize,
    pub alight: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Consignment {
    pub entry: usize,
    /// The last wave that can join it.
    pub wave: usize,
    pub arrives_min: f64,
    pub rides: Vec<TrainRide>,
    pub parcels: Load,
}

/// At each station, a depot's consignments can bring its flows from there in time.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub cost: Cost,
    pub flows: Vec<Flow>,
    pub consignments: Vec<Consignment>,
}

impl Solution {
    /// Worse than any.
    pub(super) fn none() -> Self {
        Self {
            cost: Cost::INFINITY,
            flows: Vec::new(),
            consignments: Vec::new(),
        }
    }
}
