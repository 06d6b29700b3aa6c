//! The stations' bids for the clients, which is where the relaxation spends its time.

use super::candidates::{Candidate, Candidates};
use super::districts::District;
use super::multipliers::Multipliers;
use crate::numbers::positive;
use crate::routing::{Network, Rides, Transfers};
use crate::service::ServiceProblem;
use crate::types::{ClientId, Cost, Load, Price, StationId, Work};

/// A station joins a client's shortlist if it could save this share of the client's multiplier,
/// and leaves it if it could not save this.
const SHORTLISTED: f64 = 0.75;
const DELISTED: f64 = 0.4;

/// A client that a station would take, and the way to it.
#[derive(Clone, Copy)]
pub struct Bid {
    pub client: ClientId,
    pub station: StationId,
    pub last_mile: usize,
    /// The priced way from the station.
    pub price: Price,
    /// What the station saves beyond the client's multiplier.
    pub gain: Cost,
}

/// What the relaxation keeps for one district.
#[derive(Default)]
pub struct Market {
    pub transfers: Transfers,
    /// By station, then depot: a parcel's price up to the street, with the district's fees.
    pub fares: Vec<Price>,
    /// By client of the district: the candidates that were near to paying at the last full
    /// evaluation. And their stations.
    shortlists: Vec<Vec<Candidate>>,
    pub stations: Vec<StationId>,
    pub bids: Vec<Bid>,
}

impl Market {
    /// Sets the fares to the shortlisted stations or, if `is_full`, to all. `at_ends` is what the
    /// depot and the station add, by station and then depot.
    pub fn set_fares(
        &mut self,
        network: &Network,
        rides: &Rides,
        fees: &[Price],
        at_ends: &[Price],
        is_full: bool,
    ) -> Work {
        let depots = network.depot_count();
        let mut work = self.transfers.update(network, rides, fees);
        self.fares.resize(at_ends.len(), 0.0);
        if is_full {
            self.stations = network.stations().collect();
        }
        for &station in &self.stations {
            let first = station.index() * depots;
            let fares = &mut self.fares[first..][..depots];
            work += self.transfers.price(rides, station, fares) + depots as Work;
            fares
                .iter_mut()
                .zip(&at_ends[first..])
                .for_each(|(fare, more)| *fare += more);
        }
        work
    }

    /// If `candidates` are given, it first makes the shortlists anew from them. `shared` has the
    /// fares of a district that has none of its own.
    pub fn collect_bids(
        &mut self,
        district: &District,
        shared: Bidding,
        candidates: Option<&Candidates>,
    ) -> Work {
        let fares = if self.fares.is_empty() {
            shared.fares
        } else {
            &self.fares
        };
        let bidding = Bidding { fares, ..shared };
        let mut work = 0;
        if let Some(candidates) = candidates {
            self.shortlists.resize(district.clients.len(), Vec::new());
            for (&client, shortlist) in district.clients.iter().zip(&mut self.shortlists) {
                work += bidding.revise(client, &candidates[client], shortlist);
            }
            self.stations = self
                .shortlists
                .iter()
                .flatten()
                .map(|way| way.station)
                .collect();
            self.stations.sort_unstable();
            self.stations.dedup();
        }
        self.bids.clear();
        let mut margins = Vec::new();
        for (&client, shortlist) in district.clients.iter().zip(&self.shortlists) {
            let problem = bidding.problem;
            let to_beat = bidding.multipliers[bidding.layout.client(client)];
            work += 10 + shortlist.len() * (4 + problem.pairs(client).len());
            for candidate in shortlist {
                let most_gain = bidding.most_saving(client, candidate) - to_beat;
                if most_gain > 0.0 {
                    let (bid, priced) = bidding.bid(client, candidate, most_gain, &mut margins);
                    self.bids.extend(bid);
                    work += 20 + problem.last_miles(client).len() + priced * (4 + margins.len());
                }
            }
        }
        work as Work
    }
}

/// The prices at which the stations bid.
#[derive(Clone, Copy)]
pub struct Bidding<'a> {
    pub problem: &'a ServiceProblem<'a>,
    pub layout: &'a Multipliers,
    pub multipliers: &'a [f64],
    /// By station, then depot: a parcel's price up to the street.
    pub fares: &'a [Price],
    /// By pair: what a parcel is worth off the road.
    pub worth: &'a [Price],
}

impl Bidding<'_> {
    fn revise(&self, client: ClientId, all: &[Candidate], shortlist: &mut Vec<Candidate>) -> usize {
        let to_beat = self.multipliers[self.layout.client(client)];
        let is_near = |candidate: &&Candidate| {
            let saving = self.most_saving(client, candidate);
            let is_listed = || shortlist.iter().any(|old| old.station == candidate.station);
            saving > SHORTLISTED * to_beat || (saving > DELISTED * to_beat && is_listed())
        };
        *shortlist = all.iter().filter(is_near).copied().collect();
        all.len() * (3 + self.problem.pairs(client).len())
    }

    /// Each pair's parcels, and what one of them is worth on coming up at the station.
    #[inline]
    fn margins(&self, client: ClientId, station: StationId) -> impl Iterator<Item = (Load, Price)> {
        let depots = self.problem.network.depot_count();
        let fares = &self.fares[station.index() * depots..][..depots];
        let worth = &self.worth[self.problem.pair_range(client)];
        let pairs = self.problem.pairs(client).iter().zip(worth);
        pairs.map(move |(pair, worth)| (pair.parcels, worth - fares[pair.depot]))
    }

    fn relief_price(&self) -> Price {
        self.multipliers[self.problem.limits.relief]
    }

    /// What a station would save if its best terminal were free to use.
    #[inline]
    fn most_saving(&self, client: ClientId, candidate: &Candidate) -> Cost {
        let price = candidate.least.priced(self.relief_price());
        let margins = self.margins(client, candidate.station);
        margins
            .map(|(parcels, margin)| parcels * positive(margin - price))
            .sum()
    }

    /// The station's best way to the client, if that beats the client's multiplier, and how many
    /// ways it had to price. None gains more than `most_gain`, less its due.
    fn bid(
        &self,
        client: ClientId,
        candidate: &Candidate,
        most_gain: Cost,
        margins: &mut Vec<(Load, Price)>,
    ) -> (Option<Bid>, usize) {
        let Self {
            problem,
            layout,
            multipliers,
            ..
        } = self;
        let station = candidate.station;
        let relief_price = self.relief_price();
        let least_price = candidate.least.priced(relief_price);
        margins.clear();
        margins.extend(
            self.margins(client, station)
                .filter(|&(_, margin)| margin > least_price),
        );

        let to_beat = multipliers[layout.client(client)];
        let mut best_gain = 0.0;
        let mut best = None;
        let mut priced = 0;
        for (last_mile, way) in problem
            .last_mile_range(client)
            .zip(problem.last_miles(client))
        {
            let due = multipliers[layout.last_mile(last_mile)];
            if most_gain - due <= best_gain {
                continue;
            }
            priced += 1;
            let leg = problem.feeders(way.site)[station].then(way.leg);
            let price = leg.priced(relief_price) + multipliers[problem.limits.site(way.site)];
            let savings = margins
                .iter()
                .map(|(parcels, margin)| parcels * positive(margin - price));
            let gain = savings.sum::<Cost>() - due - to_beat;
            if gain > best_gain {
                best_gain = gain;
                best = Some(Bid {
                    client,
                    station,
                    last_mile,
                    price,
                    gain,
                });
            }
        }
        (best, priced)
    }
}
