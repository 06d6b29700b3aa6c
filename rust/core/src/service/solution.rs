//! What the search starts from, and what it finds.

use std::cmp::Ordering;

use super::ServiceProblem;
use crate::types::{ClientId, Cost, SiteId, StationId};
use crate::{Invalid, require};

/// What is built. A station is open if it must be, or if it feeds a terminal.
#[derive(Clone, Default, PartialEq)]
pub struct Design {
    /// By hub.
    pub hubs: Vec<bool>,
    /// By site: the station that feeds its terminal, if it has one.
    pub feeds: Vec<Option<StationId>>,
}

impl Design {
    /// Checks a design that a caller gives. It may use sites that are closed.
    pub fn validate(&self, problem: &ServiceProblem) -> Result<(), Invalid> {
        let network = problem.network;
        let suits = self.hubs.len() == network.hub_count()
            && self.feeds.len() == problem.data.sites
            && self
                .feeds
                .iter()
                .flatten()
                .all(|station| station.index() < network.station_count());
        require(suits, "the starting design does not suit the problem")
    }
}

/// So much of a client goes through a site.
#[derive(Clone, Copy)]
pub struct Share {
    pub client: ClientId,
    pub site: SiteId,
    pub amount: f64,
}

/// A design and the pairs that it serves, within every capacity.
#[derive(Clone)]
pub struct Service {
    pub design: Design,
    /// By pair.
    pub served: Vec<bool>,
    /// Those of a served client add up to 1.
    pub shares: Vec<Share>,
    pub cost: Cost,
    /// The parcel-km by which it falls short of the relief that was asked for.
    pub missing_relief: f64,
}

impl Service {
    /// The better comes first: by the relief that is missing, and then by cost.
    pub fn order(&self, other: &Self) -> Ordering {
        let by_relief = self.missing_relief.total_cmp(&other.missing_relief);
        by_relief.then(self.cost.total_cmp(&other.cost))
    }
}
