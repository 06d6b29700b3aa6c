//! The stations' bids for the clients, which is where the relaxation spends its time.

use rayon::prelude::*;

use super::candidates::{Candidate, Candidates};
use super::multipliers::Multipliers;
use crate::numbers::positive;
use crate::service::ServiceProblem;
use crate::types::{ClientId, Cost, Load, Price, StationId, Work};

/// A station joins a client's shortlist if it could save this share of the client's multiplier,
/// and leaves it if it could not save this.
const SHORTLISTED: f64 = 0.75;
const DELISTED: f64 = 0.4;
/// The clients of one parallel task.
const CLIENTS_AT_ONCE: usize = 64;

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

/// The prices at which the stations bid.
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
    /// Makes each client's shortlist anew, from all its candidates.
    pub fn shortlist(&self, candidates: &Candidates, shortlists: &mut Candidates) -> Work {
        let revise = |(client, shortlist): (usize, &mut Vec<Candidate>)| {
            let client = ClientId::new(client);
            let to_beat = self.multipliers[self.layout.client(client)];
            let is_near = |candidate: &&Candidate| {
                let saving = self.most_saving(client, candidate);
                let is_listed = || shortlist.iter().any(|old| old.station == candidate.station);
                saving > SHORTLISTED * to_beat || (saving > DELISTED * to_beat && is_listed())
            };
            *shortlist = candidates[client].iter().filter(is_near).copied().collect();
            (candidates[client].len() * (3 + self.problem.pairs(client).len())) as Work
        };
        shortlists
            .par_iter_mut()
            .with_min_len(CLIENTS_AT_ONCE)
            .enumerate()
            .map(revise)
            .sum()
    }

    /// In the order of their clients.
    pub fn bids(&self, shortlists: &Candidates) -> (Vec<Bid>, Work) {
        let of_chunk = |(chunk, shortlists): (usize, &[Vec<Candidate>])| {
            let mut bids = Vec::new();
            let mut margins = Vec::new();
            let mut work = 0;
            for (offset, shortlist) in shortlists.iter().enumerate() {
                let client = ClientId::new(chunk * CLIENTS_AT_ONCE + offset);
                let to_beat = self.multipliers[self.layout.client(client)];
                work += 10 + shortlist.len() * (4 + self.problem.pairs(client).len());
                for candidate in shortlist {
                    if self.most_saving(client, candidate) > to_beat {
                        bids.extend(self.bid(client, candidate, &mut margins));
                        work += 20 + self.problem.last_miles(client).len() * (4 + margins.len());
                    }
                }
            }
            (bids, work as Work)
        };
        let chunks = shortlists.par_chunks(CLIENTS_AT_ONCE).enumerate();
        let (bids, work): (Vec<_>, Vec<_>) = chunks.map(of_chunk).unzip();
        (bids.concat(), work.into_iter().sum())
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

    /// The station's best way to the client, if that beats the client's multiplier.
    fn bid(
        &self,
        client: ClientId,
        candidate: &Candidate,
        margins: &mut Vec<(Load, Price)>,
    ) -> Option<Bid> {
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
        for (last_mile, way) in problem
            .last_mile_range(client)
            .zip(problem.last_miles(client))
        {
            let leg = problem.feeders(way.site)[station].then(way.leg);
            let price = leg.priced(relief_price) + multipliers[problem.limits.site(way.site)];
            let savings = margins
                .iter()
                .map(|(parcels, margin)| parcels * positive(margin - price));
            let gain = savings.sum::<Cost>() - multipliers[layout.last_mile(last_mile)] - to_beat;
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
        best
    }
}
