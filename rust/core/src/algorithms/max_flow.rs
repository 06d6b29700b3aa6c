//! The most demand that open sites of one capacity can take, by shortest augmenting paths
//! (Edmonds and Karp 1972). The flow is kept up as sites open and close, and a swap can be undone.

use super::arcs::Arcs;
use crate::ROUNDING;
use crate::types::{ArcId, ClientId, Load, SiteId, Work};

/// A client's flow moves on to an arc: off another, or out of its unserved demand.
#[derive(Clone, Copy, Default)]
struct PathStep {
    off: Option<ArcId>,
    on: ArcId,
}

/// The amounts that sending flow on an arc overwrote.
struct Overwritten {
    arc: ArcId,
    flow: Load,
    room: Load,
    unserved: Load,
}

pub struct MaxFlow<'a> {
    arcs: &'a Arcs,
    pub is_open: Vec<bool>,
    /// By client: its arcs to open sites.
    pub open_arcs: Vec<Vec<ArcId>>,
    /// By arc.
    pub flow: Vec<Load>,
    /// By site.
    pub room: Vec<Load>,
    /// By client.
    pub unserved: Vec<Load>,
    /// The clients with unserved demand.
    short_clients: Vec<ClientId>,
    undo_log: Vec<Overwritten>,
    /// By site: the search that last reached it, and how.
    reached_in: Vec<u64>,
    reached_by: Vec<PathStep>,
    reached: Vec<SiteId>,
    search: u64,
    /// Loads below this are rounding.
    tolerance: Load,
    pub work: Work,
}

impl<'a> MaxFlow<'a> {
    /// The greatest flow with these sites open.
    pub fn new(arcs: &'a Arcs, demand: &[Load], capacity: Load, sites: &[SiteId]) -> Self {
        let site_count = arcs.site_count();
        let mut max_flow = Self {
            arcs,
            is_open: vec![false; site_count],
            open_arcs: vec![Vec::new(); demand.len()],
            flow: vec![0.0; arcs.count()],
            room: vec![capacity; site_count],
            unserved: demand.to_vec(),
            short_clients: arcs.clients().collect(),
            undo_log: Vec::new(),
            reached_in: vec![0; site_count],
            reached_by: vec![PathStep::default(); site_count],
            reached: Vec::new(),
            search: 0,
            tolerance: 1e-3 * ROUNDING * capacity,
            work: 0,
        };
        max_flow.change(None, sites);
        max_flow
    }

    /// The clients with unserved demand, in order.
    pub fn short_clients(&self) -> &[ClientId] {
        &self.short_clients
    }

    /// The full sites that the short clients compete for: their side of a minimum cut.
    /// It holds from a `change` until the next `try_swap`.
    pub fn bottleneck(&self) -> &[SiteId] {
        &self.reached
    }

    /// Closes an open site and opens closed ones, and serves what can then be served.
    pub fn change(&mut self, close: Option<SiteId>, open: &[SiteId]) {
        self.undo_log.clear();
        if let Some(site) = close {
            for arc in self.arcs.of_site(site) {
                if self.flow[arc] > 0.0 {
                    self.send(arc, -self.flow[arc]);
                    self.short_clients.push(self.arcs.client[arc]);
                }
            }
            self.toggle(site);
        }
        for &site in open {
            self.toggle(site);
        }
        self.serve_short_clients();
    }

    /// What `measure` says of the flow after a swap, which is then taken back.
    pub fn try_swap(&mut self, close: SiteId, open: SiteId, measure: impl Fn(&Self) -> f64) -> f64 {
        let short_clients = self.short_clients.clone();
        self.change(Some(close), &[open]);
        let value = measure(self);
        while let Some(old) = self.undo_log.pop() {
            self.flow[old.arc] = old.flow;
            self.room[self.arcs.site[old.arc]] = old.room;
            self.unserved[self.arcs.client[old.arc]] = old.unserved;
        }
        self.toggle(open);
        self.toggle(close);
        self.short_clients = short_clients;
        value
    }

    fn send(&mut self, arc: ArcId, amount: Load) {
        let site = self.arcs.site[arc];
        let client = self.arcs.client[arc];
        self.undo_log.push(Overwritten {
            arc,
            flow: self.flow[arc],
            room: self.room[site],
            unserved: self.unserved[client],
        });
        self.flow[arc] += amount;
        self.room[site] -= amount;
        self.unserved[client] -= amount;
        self.work += 12;
    }

    fn toggle(&mut self, site: SiteId) {
        let opens = !self.is_open[site];
        self.is_open[site] = opens;
        for arc in self.arcs.of_site(site) {
            let open_arcs = &mut self.open_arcs[self.arcs.client[arc]];
            if opens {
                open_arcs.push(arc);
            } else {
                open_arcs.retain(|&other| other != arc);
            }
            self.work += 6;
        }
    }

    fn serve_short_clients(&mut self) {
        let mut clients = std::mem::take(&mut self.short_clients);
        clients.sort_unstable();
        clients.dedup();
        self.search += 1;
        self.reached.clear();
        clients.retain(|&client| !self.serve(client));
        self.short_clients = clients;
    }

    /// Serves as much of a client as can be, and returns whether that is all.
    fn serve(&mut self, client: ClientId) -> bool {
        while self.unserved[client] > self.tolerance {
            // The sites of a search that finds no room stay marked: no later one can find any
            // through them.
            let first_reached = self.reached.len();
            let Some(end) = self.find_room(client) else {
                return false;
            };
            self.augment(client, end);
            for site in self.reached.drain(first_reached..) {
                self.reached_in[site] = 0;
            }
        }
        true
    }

    /// The nearest site with room, by a breadth-first search through full ones.
    fn find_room(&mut self, client: ClientId) -> Option<SiteId> {
        let arcs = self.arcs;
        let mut next = self.reached.len();
        let mut end = self.visit(client, None);
        while end.is_none() && next < self.reached.len() {
            let site = self.reached[next];
            for arc in arcs.of_site(site) {
                if self.flow[arc] > self.tolerance {
                    end = self.visit(arcs.client[arc], Some(arc));
                    if end.is_some() {
                        break;
                    }
                }
            }
            self.work += 6 * arcs.of_site(site).len() as Work;
            next += 1;
        }
        end
    }

    /// Reaches a client's open sites, and returns the first with room.
    fn visit(&mut self, client: ClientId, off: Option<ArcId>) -> Option<SiteId> {
        self.work += 10;
        for &on in &self.open_arcs[client] {
            let site = self.arcs.site[on];
            if self.reached_in[site] != self.search {
                self.reached_in[site] = self.search;
                self.reached_by[site] = PathStep { off, on };
                self.reached.push(site);
                if self.room[site] > self.tolerance {
                    return Some(site);
                }
            }
        }
        None
    }

    /// Sends all that it can along the path that the search found from a client to `end`.
    fn augment(&mut self, client: ClientId, end: SiteId) {
        let mut amount = self.room[end].min(self.unserved[client]);
        let mut step = self.reached_by[end];
        while let Some(off) = step.off {
            amount = amount.min(self.flow[off]);
            step = self.reached_by[self.arcs.site[off]];
        }
        step = self.reached_by[end];
        self.send(step.on, amount);
        while let Some(off) = step.off {
            self.send(off, -amount);
            step = self.reached_by[self.arcs.site[off]];
            self.send(step.on, amount);
        }
    }
}
