//! The constraints that the relaxation prices, and where each one's multiplier stands.

use std::ops::Range;

use super::districts::{District, districts};
use crate::Status;
use crate::service::limits::{LimitId, Limits};
use crate::service::{PairId, ServiceProblem};
use crate::types::{ClientId, Load};

/// Districts are made larger until they have about so many fees, which are most of a step.
const MAX_FEES: usize = 220_000;
/// Without fees, districts only share the clients out among threads.
const DISTRICTS_WITHOUT_FEES: usize = 100;
/// How far a fee moves in a step, relative to the other prices of a parcel.
const FEE_SCALE: f64 = 3.0;

/// The limits come first, in their own order.
pub struct Multipliers {
    first_client: usize,
    first_last_mile: usize,
    first_fee: usize,
    first_pair: usize,
    /// The plan keeps its budget, if there is one.
    pub budget: Option<usize>,
    pub districts: Vec<District>,
    /// Hubs × depots, or 0 if the districts pay no fees.
    pub fees_per_district: usize,
    /// Whether any depot has a cost. If none has, the pairs need no multipliers.
    pub prices_pairs: bool,
    /// By limit. A hub's is finite, as it is what ties the hub's use to its fixed cost.
    pub capacity: Vec<Load>,
    /// How far each multiplier moves for a unit of violation. It is 0 for those that stay at 0.
    pub scale: Vec<f64>,
}

impl Multipliers {
    pub fn new(problem: &ServiceProblem) -> Self {
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = problem;
        let mut capacity = limits.capacity.clone();
        let most_transfers =
            limits.supply.iter().sum::<Load>() * network.layout.max_transfers as f64;
        for hub in network.hubs() {
            let limit = Limits::resource(network.hub_resource(hub));
            capacity[limit] = capacity[limit].min(most_transfers);
        }
        let of_limit = |limit: LimitId| match capacity[limit].is_finite() {
            true => 1.0 / limits.size(limit),
            false => 0.0,
        };
        let mut scale: Vec<_> = limits.all().map(of_limit).collect();

        let parcels_of = |client| {
            problem
                .pairs(client)
                .iter()
                .map(|pair| pair.parcels)
                .sum::<Load>()
        };
        let first_client = scale.len();
        scale.extend(problem.clients().map(parcels_of));
        let first_last_mile = scale.len();
        for last_mile in &data.last_miles {
            scale.push(scale[first_client + last_mile.client.index()]);
        }
        let first_fee = scale.len();
        let chooses_hubs = data.hubs.status.contains(&Status::Candidate);
        let fees_per_district =
            usize::from(chooses_hubs) * network.hub_count() * network.depot_count();
        let most = match fees_per_district {
            0 => DISTRICTS_WITHOUT_FEES,
            fees => MAX_FEES.div_ceil(fees),
        };
        let districts = districts(problem, most);
        for district in districts.iter().filter(|_| fees_per_district > 0) {
            for &status in &data.hubs.status {
                let of_depot = |&supply: &Load| match status == Status::Candidate && supply > 0.0 {
                    true => FEE_SCALE / supply,
                    false => 0.0,
                };
                scale.extend(district.supply.iter().map(of_depot));
            }
        }
        let first_pair = scale.len();
        let prices_pairs = data.depot_cost.iter().any(|&cost| cost > 0.0);
        if prices_pairs {
            scale.extend(data.pairs.iter().map(|pair| pair.parcels));
        }
        let budget = data.capital.as_ref().map(|capital| {
            scale.push(limits.supply.iter().sum::<Load>() / capital.total().max(1.0));
            scale.len() - 1
        });
        Self {
            budget,
            first_client,
            first_last_mile,
            first_fee,
            first_pair,
            districts,
            fees_per_district,
            prices_pairs,
            capacity,
            scale,
        }
    }

    /// A client's shares add up to at most 1.
    #[inline]
    pub fn client(&self, client: ClientId) -> usize {
        self.first_client + client.index()
    }

    /// A client's share at a site is at most that site's terminal.
    #[inline]
    pub fn last_mile(&self, last_mile: usize) -> usize {
        self.first_last_mile + last_mile
    }

    /// By hub, then depot: its parcels for a district pass a hub only as far as that is open.
    /// No cheapest route passes a hub twice.
    #[inline]
    pub fn fees(&self, district: usize) -> Range<usize> {
        let start = self.first_fee + district * self.fees_per_district;
        start..start + self.fees_per_district
    }

    /// A pair is served only if its depot is connected.
    #[inline]
    pub fn pair(&self, pair: PairId) -> usize {
        self.first_pair + pair.index()
    }
}
