//! Which site may serve which client, and at what price.

use std::ops::Range;

use crate::{Invalid, all_amounts, require};

/// The allowed (site, client) arcs, numbered site by site and also listed client by client.
pub struct Arcs {
    pub(crate) site: Vec<u32>,
    pub(crate) client: Vec<u32>,
    /// Per unit of the client's demand.
    pub(crate) price: Vec<f64>,
    site_start: Vec<usize>,
    client_start: Vec<usize>,
    by_client: Vec<u32>,
}

fn starts(owners: &[u32], count: usize) -> Vec<usize> {
    let mut start = vec![0; count + 1];
    for &owner in owners {
        start[owner as usize + 1] += 1;
    }
    for i in 0..count {
        start[i + 1] += start[i];
    }
    start
}

impl Arcs {
    pub fn new(
        sites: usize,
        clients: usize,
        site: Vec<u32>,
        client: Vec<u32>,
        price: Vec<f64>,
    ) -> Result<Self, Invalid> {
        require(
            site.len() == client.len() && site.len() == price.len(),
            "arc arrays differ in length",
        )?;
        require(
            site.iter().all(|&s| (s as usize) < sites),
            "an arc names an unknown site",
        )?;
        require(
            client.iter().all(|&c| (c as usize) < clients),
            "an arc names an unknown client",
        )?;
        require(
            site.iter().zip(&client).is_sorted_by(|a, b| a < b),
            "arcs must be sorted by site, then client",
        )?;
        require(
            all_amounts(&price),
            "arc prices must be finite and not negative",
        )?;
        let mut by_client: Vec<u32> = (0..site.len() as u32).collect();
        by_client.sort_by_key(|&arc| client[arc as usize]);
        let (site_start, client_start) = (starts(&site, sites), starts(&client, clients));
        require(
            client_start.is_sorted_by(|a, b| a < b),
            "a client has no arc",
        )?;
        Ok(Self {
            site,
            client,
            price,
            site_start,
            client_start,
            by_client,
        })
    }

    pub fn sites(&self) -> usize {
        self.site_start.len() - 1
    }

    pub fn clients(&self) -> usize {
        self.client_start.len() - 1
    }

    pub(crate) fn count(&self) -> usize {
        self.site.len()
    }

    pub(crate) fn of_site(&self, site: usize) -> Range<usize> {
        self.site_start[site]..self.site_start[site + 1]
    }

    pub(crate) fn of_client(&self, client: usize) -> &[u32] {
        &self.by_client[self.client_start[client]..self.client_start[client + 1]]
    }

    pub(crate) fn find(&self, site: usize, client: usize) -> Option<usize> {
        let range = self.of_site(site);
        if range.len() == self.clients() {
            return Some(range.start + client);
        }
        self.client[range.clone()]
            .binary_search(&(client as u32))
            .ok()
            .map(|offset| range.start + offset)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub site: u32,
    pub arc: u32,
    pub price: f64,
}

/// The arcs of the open sites alone, kept up to date as sites open and close.
pub(crate) struct OpenArcs<'a> {
    pub arcs: &'a Arcs,
    pub is_open: Vec<bool>,
    /// By arc; current for open sites only.
    pub price: Vec<f64>,
    choices: Vec<Choice>,
    len: Vec<u32>,
    slot: Vec<u32>,
}

impl<'a> OpenArcs<'a> {
    pub fn new(arcs: &'a Arcs) -> Self {
        Self {
            arcs,
            is_open: vec![false; arcs.sites()],
            price: vec![0.0; arcs.count()],
            choices: vec![Choice::default(); arcs.count()],
            len: vec![0; arcs.clients()],
            slot: vec![0; arcs.count()],
        }
    }

    pub fn choices(&self, client: usize) -> &[Choice] {
        &self.choices[self.arcs.client_start[client]..][..self.len[client] as usize]
    }

    pub fn open_sites(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.is_open.len()).filter(|&site| self.is_open[site])
    }

    /// Opens a closed site; `surcharge` gives what a unit of each client costs there beyond the arc's own price.
    pub fn open(&mut self, site: usize, surcharge: impl Fn(usize) -> f64) {
        self.is_open[site] = true;
        for arc in self.arcs.of_site(site) {
            let client = self.arcs.client[arc] as usize;
            let slot = self.arcs.client_start[client] + self.len[client] as usize;
            self.price[arc] = self.arcs.price[arc] + surcharge(client);
            self.choices[slot] = Choice {
                site: site as u32,
                arc: arc as u32,
                price: self.price[arc],
            };
            self.slot[arc] = slot as u32;
            self.len[client] += 1;
        }
    }

    /// Closes an open site.
    pub fn close(&mut self, site: usize) {
        self.is_open[site] = false;
        for arc in self.arcs.of_site(site) {
            let client = self.arcs.client[arc] as usize;
            self.len[client] -= 1;
            let last = self.choices[self.arcs.client_start[client] + self.len[client] as usize];
            self.choices[self.slot[arc] as usize] = last;
            self.slot[last.arc as usize] = self.slot[arc];
        }
    }

    pub fn close_all(&mut self) {
        self.is_open.fill(false);
        self.len.fill(0);
    }
}
