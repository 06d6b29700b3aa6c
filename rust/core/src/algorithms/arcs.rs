//! A bipartite graph: which site may serve which client, and at what price.

use std::ops::Range;

use crate::types::{ArcId, ClientId, Price, SiteId};
use crate::{Invalid, all_amounts, require};

/// The allowed arcs, numbered site by site and also listed client by client.
pub struct Arcs {
    pub(crate) site: Vec<SiteId>,
    pub(crate) client: Vec<ClientId>,
    /// For a unit of the client's demand.
    pub(crate) price: Vec<Price>,
    site_start: Vec<usize>,
    client_start: Vec<usize>,
    by_client: Vec<ArcId>,
}

/// Where each of `count` groups starts in a list sorted by group, and where the last one ends.
fn group_starts(groups: impl Iterator<Item = usize>, count: usize) -> Vec<usize> {
    let mut start = vec![0; count + 1];
    for group in groups {
        start[group + 1] += 1;
    }
    for group in 0..count {
        start[group + 1] += start[group];
    }
    start
}

impl Arcs {
    /// The arcs must be sorted by site and then client, and every client must have one.
    pub fn new(
        site_count: usize,
        client_count: usize,
        site: Vec<SiteId>,
        client: Vec<ClientId>,
        price: Vec<Price>,
    ) -> Result<Self, Invalid> {
        let lengths = [site.len(), client.len()];
        require(lengths == [price.len(); 2], "arc arrays differ in length")?;
        let sites_are_known = site.iter().all(|site| site.index() < site_count);
        require(sites_are_known, "an arc names an unknown site")?;
        let clients_are_known = client.iter().all(|client| client.index() < client_count);
        require(clients_are_known, "an arc names an unknown client")?;
        let is_sorted = site.iter().zip(&client).is_sorted_by(|a, b| a < b);
        require(is_sorted, "arcs must be sorted by site, then client")?;
        require(
            all_amounts(&price),
            "arc prices must be finite and not negative",
        )?;

        let site_start = group_starts(site.iter().map(|site| site.index()), site_count);
        let client_start = group_starts(client.iter().map(|client| client.index()), client_count);
        require(
            client_start.is_sorted_by(|a, b| a < b),
            "a client has no arc",
        )?;

        let mut by_client = vec![ArcId::default(); site.len()];
        let mut next_slot = client_start.clone();
        for arc in ArcId::all(site.len()) {
            by_client[next_slot[client[arc]]] = arc;
            next_slot[client[arc]] += 1;
        }
        Ok(Self {
            site,
            client,
            price,
            site_start,
            client_start,
            by_client,
        })
    }

    pub fn site_count(&self) -> usize {
        self.site_start.len() - 1
    }

    pub fn client_count(&self) -> usize {
        self.client_start.len() - 1
    }

    pub fn count(&self) -> usize {
        self.site.len()
    }

    pub fn sites(&self) -> impl ExactSizeIterator<Item = SiteId> + Clone + use<> {
        SiteId::all(self.site_count())
    }

    pub fn clients(&self) -> impl ExactSizeIterator<Item = ClientId> + Clone + use<> {
        ClientId::all(self.client_count())
    }

    /// The positions of a site's arcs in any array by arc.
    #[inline]
    pub fn span(&self, site: SiteId) -> Range<usize> {
        self.site_start[site]..self.site_start[site.index() + 1]
    }

    /// In order of client.
    #[inline]
    pub fn of_site(&self, site: SiteId) -> impl ExactSizeIterator<Item = ArcId> + Clone + use<> {
        self.span(site).map(ArcId::new)
    }

    /// In order of site.
    #[inline]
    pub fn of_client(&self, client: ClientId) -> &[ArcId] {
        &self.by_client[self.client_start[client]..self.client_start[client.index() + 1]]
    }

    /// The clients that a site may serve, in order.
    #[inline]
    pub fn clients_of(&self, site: SiteId) -> &[ClientId] {
        &self.client[self.span(site)]
    }

    /// The sites that may serve a client, in order.
    #[inline]
    pub fn sites_of(&self, client: ClientId) -> impl ExactSizeIterator<Item = SiteId> {
        self.of_client(client).iter().map(|&arc| self.site[arc])
    }

    #[inline]
    pub fn find(&self, site: SiteId, client: ClientId) -> Option<ArcId> {
        let span = self.span(site);
        let offset = if span.len() == self.client_count() {
            client.index()
        } else {
            self.client[span.clone()].binary_search(&client).ok()?
        };
        Some(ArcId::new(span.start + offset))
    }
}

/// A client's arc to an open site.
#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub site: SiteId,
    pub arc: ArcId,
    pub price: Price,
}

/// The arcs of the open sites alone, kept up to date as sites open and close.
pub struct OpenArcs<'a> {
    pub arcs: &'a Arcs,
    pub is_open: Vec<bool>,
    /// By arc, with the surcharge; current for open sites only.
    pub price: Vec<Price>,
    /// Client by client, with room for all of its arcs.
    choices: Vec<Choice>,
    /// By client.
    choice_count: Vec<u32>,
    /// By arc: where it is in `choices`.
    slot: Vec<u32>,
}

impl<'a> OpenArcs<'a> {
    /// With every site closed.
    pub fn new(arcs: &'a Arcs) -> Self {
        Self {
            arcs,
            is_open: vec![false; arcs.site_count()],
            price: vec![0.0; arcs.count()],
            choices: vec![Choice::default(); arcs.count()],
            choice_count: vec![0; arcs.client_count()],
            slot: vec![0; arcs.count()],
        }
    }

    #[inline]
    pub fn choices(&self, client: ClientId) -> &[Choice] {
        let start = self.arcs.client_start[client];
        &self.choices[start..][..self.choice_count[client] as usize]
    }

    pub fn open_sites(&self) -> impl Iterator<Item = SiteId> {
        SiteId::all(self.is_open.len()).filter(|&site| self.is_open[site])
    }

    /// Opens a closed site. A unit of a client costs `surcharge` there beyond the arc's own price.
    pub fn open(&mut self, site: SiteId, surcharge: impl Fn(ClientId) -> Price) {
        self.is_open[site] = true;
        for arc in self.arcs.of_site(site) {
            let client = self.arcs.client[arc];
            let price = self.arcs.price[arc] + surcharge(client);
            let slot = self.end_of_choices(client);
            self.price[arc] = price;
            self.choices[slot] = Choice { site, arc, price };
            self.slot[arc] = slot as u32;
            self.choice_count[client] += 1;
        }
    }

    /// Closes an open site.
    pub fn close(&mut self, site: SiteId) {
        self.is_open[site] = false;
        for arc in self.arcs.of_site(site) {
            let client = self.arcs.client[arc];
            self.choice_count[client] -= 1;
            let last = self.choices[self.end_of_choices(client)];
            self.choices[self.slot[arc] as usize] = last;
            self.slot[last.arc] = self.slot[arc];
        }
    }

    pub fn close_all(&mut self) {
        self.is_open.fill(false);
        self.choice_count.fill(0);
    }

    #[inline]
    fn end_of_choices(&self, client: ClientId) -> usize {
        self.arcs.client_start[client] + self.choice_count[client] as usize
    }
}
