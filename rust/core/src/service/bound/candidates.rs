//! The stations that could serve each client at a saving, and the least price of the way there.

use rayon::prelude::*;

use crate::routing::ShortestPaths;
use crate::service::{Pair, RoadLeg, ServiceProblem};
use crate::types::{ClientId, Price, StationId};

#[derive(Clone, Copy)]
pub struct Candidate {
    pub station: StationId,
    /// No way from the station to the client has a lower price, or fewer km.
    pub least: RoadLeg,
}

/// By client.
pub type Candidates = Vec<Vec<Candidate>>;

/// By station, then depot: a parcel's cost by rail with every hub open and no toll.
pub fn least_fares(problem: &ServiceProblem) -> Vec<Price> {
    let network = problem.network;
    let mut fares = vec![Price::INFINITY; network.station_count() * network.depot_count()];
    let mut paths = ShortestPaths::default();
    let no_tolls = vec![0.0; network.resource_count()];
    for depot in network.depots() {
        paths.grow(network, depot, &problem.data.hubs.may_open(), &no_tolls);
        for station in network
            .stations()
            .filter(|&s| problem.data.stations.status[s].may_open())
        {
            fares[network.commodity_index(station, depot)] = paths.price(network, station);
        }
    }
    fares
}

/// Leaves out a station if no pair would save money through it, nor bring relief that is wanted.
pub fn candidates(problem: &ServiceProblem, fares: &[Price]) -> Candidates {
    let network = problem.network;
    let of_client = |client: usize| {
        let client = ClientId::new(client);
        let could_pay = |&Candidate { station, least }: &Candidate| {
            problem.pairs(client).iter().any(|pair: &Pair| {
                let price = fares[network.commodity_index(station, pair.depot)] + least.price;
                let brings_relief = problem.asks_for_relief() && least.km < pair.road_km;
                price < pair.road_price || (brings_relief && price.is_finite())
            })
        };
        let ways = network.stations().zip(least_legs(problem, client));
        ways.map(|(station, least)| Candidate { station, least })
            .filter(could_pay)
            .collect()
    };
    (0..problem.data.clients)
        .into_par_iter()
        .map(of_client)
        .collect()
}

/// By station.
fn least_legs(problem: &ServiceProblem, client: ClientId) -> Vec<RoadLeg> {
    let none = RoadLeg {
        price: Price::INFINITY,
        km: f64::MAX,
    };
    let mut legs = vec![none; problem.network.station_count()];
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    for last_mile in problem.last_miles(client) {
        for (least, feeder) in legs.iter_mut().zip(problem.feeders(last_mile.site)) {
            let leg = feeder.then(last_mile.leg);
            least.price = lesser(leg.price, least.price);
            least.km = lesser(leg.km, least.km);
        }
    }
    legs
}
