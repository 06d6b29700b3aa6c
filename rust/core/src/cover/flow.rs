//! The most demand that the open terminals can take, kept up as they open and close, with undo.

use super::Cover;
use crate::ROUNDING;

pub(super) struct Flow<'a> {
    cover: &'a Cover,
    pub is_open: Vec<bool>,
    /// Each customer's arcs to open sites.
    pub open_arcs: Vec<Vec<u32>>,
    /// The parcels on each arc, then each site's room, then each customer's unserved parcels.
    amounts: Vec<f64>,
    log: Vec<(usize, f64)>,
    /// Holds every customer with unserved parcels, and maybe others.
    suspects: Vec<usize>,
    /// The search that last reached each site, and the arcs that it came by.
    seen: Vec<u64>,
    via: Vec<(u32, u32)>,
    pub reached: Vec<usize>,
    search: u64,
    dust: f64,
    pub work: u64,
}

const START: u32 = u32::MAX;

impl<'a> Flow<'a> {
    pub fn new(cover: &'a Cover) -> Self {
        let (sites, customers) = (cover.arcs.sites(), cover.demand.len());
        Self {
            cover,
            is_open: vec![false; sites],
            open_arcs: vec![Vec::new(); customers],
            amounts: [
                vec![0.0; cover.arcs.count()],
                vec![cover.capacity; sites],
                cover.demand.clone(),
            ]
            .concat(),
            log: Vec::new(),
            suspects: (0..customers).collect(),
            seen: vec![0; sites],
            via: vec![(0, 0); sites],
            reached: Vec::new(),
            search: 0,
            dust: 1e-3 * ROUNDING * cover.capacity,
            work: 0,
        }
    }

    pub fn parcels(&self, arc: usize) -> f64 {
        self.amounts[arc]
    }

    pub fn room(&self, site: usize) -> f64 {
        self.amounts[self.cover.arcs.count() + site]
    }

    pub fn unserved(&self, customer: usize) -> f64 {
        self.amounts[self.cover.arcs.count() + self.is_open.len() + customer]
    }

    /// The customers with unserved parcels, as of the last `fill`.
    pub fn short(&self) -> &[usize] {
        &self.suspects
    }

    fn send(&mut self, arc: usize, parcels: f64) {
        let arcs = &self.cover.arcs;
        let (site, customer) = (arcs.site[arc] as usize, arcs.client[arc] as usize);
        for (at, change) in [
            (arc, parcels),
            (arcs.count() + site, -parcels),
            (arcs.count() + arcs.sites() + customer, -parcels),
        ] {
            self.log.push((at, self.amounts[at]));
            self.amounts[at] += change;
        }
        self.work += 12;
    }

    fn toggle(&mut self, site: usize) {
        self.is_open[site] ^= true;
        for arc in self.cover.arcs.of_site(site) {
            let list = &mut self.open_arcs[self.cover.arcs.client[arc] as usize];
            if self.is_open[site] {
                list.push(arc as u32)
            } else {
                list.retain(|&other| other as usize != arc)
            }
            self.work += 6;
        }
    }

    /// Closes and opens sites for good, and serves what can be served.
    pub fn change(&mut self, close: Option<usize>, open: &[usize]) {
        self.log.clear();
        if let Some(site) = close {
            for arc in self.cover.arcs.of_site(site) {
                if self.amounts[arc] > 0.0 {
                    self.send(arc, -self.amounts[arc]);
                    self.suspects.push(self.cover.arcs.client[arc] as usize);
                }
            }
        }
        close.iter().chain(open).for_each(|&site| self.toggle(site));
        self.fill();
    }

    /// What `measure` says of the flow after a swap, which is then taken back.
    pub fn try_swap(&mut self, close: usize, open: usize, measure: impl Fn(&Self) -> f64) -> f64 {
        let suspects = self.suspects.clone();
        self.change(Some(close), &[open]);
        let value = measure(self);
        while let Some((at, amount)) = self.log.pop() {
            self.amounts[at] = amount;
        }
        self.toggle(open);
        self.toggle(close);
        self.suspects = suspects;
        value
    }

    fn fill(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.sort_unstable();
        suspects.dedup();
        self.search += 1;
        self.reached.clear();
        suspects.retain(|&customer| {
            while self.unserved(customer) > self.dust && self.augment(customer) {}
            self.unserved(customer) > self.dust
        });
        self.suspects = suspects;
    }

    /// Serves more of a customer along a shortest chain of full sites. Sites from which a search
    /// found no room stay marked, since no later one can find any through them.
    fn augment(&mut self, customer: usize) -> bool {
        let (arcs, first) = (&self.cover.arcs, self.reached.len());
        let mut end = self.visit(customer, START);
        let mut next = first;
        while end.is_none() && next < self.reached.len() {
            let site = self.reached[next];
            end = arcs.of_site(site).find_map(|arc| {
                let customer = arcs.client[arc] as usize;
                if self.amounts[arc] > self.dust {
                    self.visit(customer, arc as u32)
                } else {
                    None
                }
            });
            self.work += 6 * arcs.of_site(site).len() as u64;
            next += 1;
        }
        let Some(end) = end else { return false };
        let before = |via: &[(u32, u32)], (off, _): (u32, u32)| {
            (off != START).then(|| via[arcs.site[off as usize] as usize])
        };
        let steps = std::iter::successors(Some(self.via[end]), |&step| before(&self.via, step));
        let most = self.room(end).min(self.unserved(customer));
        let parcels = steps
            .filter(|step| step.0 != START)
            .fold(most, |most, step| most.min(self.amounts[step.0 as usize]));
        let mut step = Some(self.via[end]);
        while let Some((off, on)) = step {
            self.send(on as usize, parcels);
            if off != START {
                self.send(off as usize, -parcels);
            }
            step = before(&self.via, (off, on));
        }
        self.reached
            .drain(first..)
            .for_each(|site| self.seen[site] = 0);
        true
    }

    /// Reaches a customer's open sites, and returns the first with room.
    fn visit(&mut self, customer: usize, off: u32) -> Option<usize> {
        self.work += 10;
        for &on in &self.open_arcs[customer] {
            let site = self.cover.arcs.site[on as usize] as usize;
            if self.seen[site] != self.search {
                (self.seen[site], self.via[site]) = (self.search, (off, on));
                self.reached.push(site);
                if self.room(site) > self.dust {
                    return Some(site);
                }
            }
        }
        None
    }
}
