//! A loading as the caller takes it: the loads of each lot, and what is missed.

use super::ROUNDING;
use super::causes::{Cause, why_late, why_missed};
use super::loading::Loading;
use super::network::Departure;
use super::problem::{Itinerary, LotGroup, ScheduleProblem};

/// `board` and `alight` are indices in the train's stops. Day 0 is today, and 1 tomorrow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RideTaken {
    pub train: usize,
    pub day: u8,
    pub board: usize,
    pub alight: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TrainLoad {
    pub lot: usize,
    pub parcels: f64,
    pub route: usize,
    pub rides: Vec<RideTaken>,
    /// None if it is on time.
    pub late_because: Option<Cause>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Missed {
    pub lot: usize,
    pub parcels: f64,
    pub cause: Cause,
}

/// Shares each commodity's flows among its lots: the earliest arrival to the earliest deadline.
pub fn share_among_lots(
    problem: &ScheduleProblem,
    loading: &Loading,
) -> (Vec<TrainLoad>, Vec<Missed>) {
    let mut loads = Vec::new();
    let mut missed = Vec::new();
    for (commodity, flows) in problem.commodities.iter().zip(&loading.flows) {
        let mut latest_first = flows.clone();
        latest_first.sort_by(|a, b| b.itinerary.arrives_s.total_cmp(&a.itinerary.arrives_s));
        let rounding = ROUNDING * commodity.parcels;
        for &lot in &commodity.lots {
            let mut left = problem.day.lots[lot].parcels;
            while let Some(flow) = latest_first.last_mut().filter(|_| left > rounding) {
                let parcels = left.min(flow.parcels);
                loads.push(load(
                    problem,
                    loading,
                    commodity,
                    lot,
                    &flow.itinerary,
                    parcels,
                ));
                left -= parcels;
                flow.parcels -= parcels;
                if flow.parcels <= rounding {
                    latest_first.pop();
                }
            }
            if left > rounding {
                let cause = why_missed(problem, loading, commodity.batch);
                missed.push(Missed {
                    lot,
                    parcels: left,
                    cause,
                });
            }
        }
    }
    loads.sort_by_key(|load| load.lot);
    missed.sort_by_key(|missed| missed.lot);
    (loads, missed)
}

fn load(
    problem: &ScheduleProblem,
    loading: &Loading,
    commodity: &LotGroup,
    lot: usize,
    itinerary: &Itinerary,
    parcels: f64,
) -> TrainLoad {
    let taken = |departure: &Departure| {
        let ride = problem.network.ride(departure);
        RideTaken {
            train: ride.train,
            day: departure.day,
            board: ride.board,
            alight: ride.alight,
        }
    };
    let deadline_s = problem.day.lots[lot].deadline_s;
    let cause = || why_late(problem, loading, commodity.batch, itinerary, deadline_s);
    TrainLoad {
        lot,
        parcels,
        route: itinerary.route,
        rides: itinerary.departures.iter().map(taken).collect(),
        late_because: (itinerary.arrives_s > deadline_s).then(cause),
    }
}
