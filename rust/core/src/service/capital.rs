//! A budget for the capital of what a plan opens.

use crate::routing::Network;
use crate::types::Cost;
use crate::{ROUNDING, all_amounts};

/// What each thing takes of the budget, as a share. What must be open takes none.
#[derive(Clone, Default)]
pub struct Capital {
    pub depots: Vec<f64>,
    pub stations: Vec<f64>,
    pub hubs: Vec<f64>,
}

impl Capital {
    pub(super) fn is_sound(&self, network: &Network) -> bool {
        let lengths = [self.depots.len(), self.stations.len(), self.hubs.len()];
        let counts = [
            network.depot_count(),
            network.station_count(),
            network.hub_count(),
        ];
        lengths == counts && self.all().into_iter().all(|shares| all_amounts(shares))
    }

    /// What everything together would take.
    pub(super) fn total(&self) -> f64 {
        self.all().into_iter().flatten().sum()
    }

    fn all(&self) -> [&Vec<f64>; 3] {
        [&self.depots, &self.stations, &self.hubs]
    }
}

/// The share of the budget that a plan takes.
#[derive(Clone, Copy, Default)]
pub struct Spending {
    share: f64,
    /// 0 within the budget. Beyond it, more than any move can gain, and rising with the excess.
    pub fine: Cost,
}

impl Spending {
    pub fn add(&mut self, share: f64, least_fine: Cost) {
        self.share += share;
        self.fine = match self.has_room_for(0.0) {
            true => 0.0,
            false => least_fine * self.share,
        };
    }

    /// Shares that add up to 1 may miss it by rounding, since they are summed as sites come and go.
    pub fn has_room_for(&self, share: f64) -> bool {
        self.share + share <= 1.0 + ROUNDING
    }
}
