//! Clients that no terminal can hold, cut into equal fragments that each take one terminal.

use super::{Data, LastMile, Pair, PairId, Service, ServiceProblem, Share};
use crate::types::{ClientId, Load};

/// So many fragments fill a terminal.
const FRAGMENTS_PER_TERMINAL: f64 = 3.0;
const MAX_FRAGMENTS: usize = 30;

pub struct Fragments<'a> {
    pub problem: ServiceProblem<'a>,
    /// By client and by pair of that problem: whose fragment it is.
    clients: Vec<ClientId>,
    pub pairs: Vec<PairId>,
}

impl<'a> Fragments<'a> {
    /// None if a terminal can hold every client.
    pub fn of(whole: &ServiceProblem<'a>) -> Option<Self> {
        let counts: Vec<_> = whole.clients().map(|c| fragment_count(whole, c)).collect();
        if counts.iter().all(|&count| count == 1) {
            return None;
        }
        let copies = |owner: ClientId| std::iter::repeat_n(owner, counts[owner]);
        let clients: Vec<_> = whole.clients().flat_map(copies).collect();
        let mut data = Data {
            clients: clients.len(),
            pairs: Vec::new(),
            last_miles: Vec::new(),
            ..whole.data.clone()
        };
        let mut pairs = Vec::new();
        for (client, &owner) in ClientId::all(clients.len()).zip(&clients) {
            pairs.extend(whole.pair_ids(owner));
            data.pairs
                .extend(whole.pairs(owner).iter().map(|pair| Pair {
                    client,
                    parcels: pair.parcels / counts[owner] as f64,
                    ..*pair
                }));
            let ways = whole.last_miles(owner).iter();
            data.last_miles
                .extend(ways.map(|way| LastMile { client, ..*way }));
        }
        Some(Self {
            problem: ServiceProblem::indexed(whole.network, data),
            clients,
            pairs,
        })
    }

    /// The same design, with each pair of which any fragment is served. It may not fit.
    pub fn joined(&self, whole: &ServiceProblem, solution: Service) -> Service {
        let mut served = vec![false; whole.data.pairs.len()];
        for (&pair, &is_served) in self.pairs.iter().zip(&solution.served) {
            served[pair] |= is_served;
        }
        let of_owner = |share: &Share| Share {
            client: self.clients[share.client],
            ..*share
        };
        Service {
            served,
            shares: solution.shares.iter().map(of_owner).collect(),
            ..solution
        }
    }
}

fn fragment_count(problem: &ServiceProblem, client: ClientId) -> usize {
    let parcels: Load = problem.pairs(client).iter().map(|pair| pair.parcels).sum();
    let terminals = parcels / problem.data.terminal_capacity;
    if problem.data.may_split && terminals > 1.0 {
        ((FRAGMENTS_PER_TERMINAL * terminals).ceil() as usize).min(MAX_FRAGMENTS)
    } else {
        1
    }
}
