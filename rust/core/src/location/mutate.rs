//! The mutations of the tuned search: which sites and hubs to try next.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::anneal::Annealer;
use super::develop::{Antibody, Railway, Workshop};
use super::relaxation::Advice;
use super::{Problem, Status};
use crate::random::{Random, allowance, early};

#[derive(Clone, Copy, Debug)]
pub(super) enum Mutation {
    /// Close a site and open one that suits a client of it.
    Relocate,
    /// Close one or two sites and open up to two, all near each other.
    Regroup,
    /// Close some sites that the relaxation doubts and open some that it favours, anywhere.
    Exchange,
    /// Open, close or move a hub.
    Rehub,
    /// Move the tolls toward the routing's own or the relaxation's.
    Retoll,
    /// Search on for a better assignment onto the same sites.
    Repack,
}

/// What all tasks of a search share, and none changes.
pub(super) struct Guide<'a> {
    pub problem: &'a Problem,
    /// Each client's cheapest sites, in order.
    favourites: Vec<Vec<u32>>,
    free_sites: Vec<usize>,
    free_hubs: Vec<usize>,
    /// What the clients cost at their cheapest sites.
    pub floor: f64,
    menu: Vec<(Mutation, f64)>,
}

impl<'a> Guide<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let may_open: Vec<bool> = problem
            .hubs
            .status
            .iter()
            .map(|&status| status != Status::Closed)
            .collect();
        let tariff = problem.tariff(
            &mut problem.router(),
            &may_open,
            &vec![0.0; problem.resources()],
        );
        let mut floor = 0.0;
        let mut rank = |client: usize| {
            let price = |&arc: &u32| {
                let site = problem.site_of(arc);
                (
                    problem.arcs.price[arc as usize] + problem.fare(&tariff, client, site),
                    site as u32,
                )
            };
            let mut offers: Vec<_> = problem.arcs.of_client(client).iter().map(price).collect();
            offers.sort_by(|a, b| a.0.total_cmp(&b.0));
            floor += problem.demand[client] * offers[0].0;
            offers.into_iter().map(|offer| offer.1).collect()
        };
        let favourites = (0..problem.demand.len()).map(&mut rank).collect();
        let has_arcs = |site: usize| !problem.arcs.of_site(site).is_empty();
        let free_sites: Vec<_> = (0..problem.capacity.len())
            .filter(|&s| problem.sites.is_free(s) && has_arcs(s))
            .collect();
        let free_hubs: Vec<_> = (0..may_open.len())
            .filter(|&hub| problem.hubs.is_free(hub))
            .collect();
        let when = |applies: bool, weight: f64| if applies { weight } else { 0.0 };
        let menu = vec![
            (Mutation::Relocate, when(!free_sites.is_empty(), 30.0)),
            (Mutation::Regroup, when(!free_sites.is_empty(), 40.0)),
            (Mutation::Exchange, when(!free_sites.is_empty(), 20.0)),
            (Mutation::Rehub, when(!free_hubs.is_empty(), 14.0)),
            (Mutation::Retoll, when(problem.metro.is_some(), 2.0)),
            (Mutation::Repack, 0.3),
        ];
        Self {
            problem,
            favourites,
            free_sites,
            free_hubs,
            floor,
            menu,
        }
    }
}

pub(super) struct Mutator<'a> {
    pub guide: &'a Guide<'a>,
    pub advice: &'a Advice,
    pub shop: Workshop<'a>,
    pub random: Random,
}

impl Mutator<'_> {
    /// An antibody drawn from the relaxation: each site and hub is open about as often as it is there.
    pub fn newcomer(&mut self) -> Option<Antibody> {
        let problem = self.guide.problem;
        let (mut sites, mut hubs) = (problem.sites.forced(), problem.hubs.forced());
        for &hub in &self.guide.free_hubs {
            hubs[hub] = self.advice.hub_share[hub] > self.random.random_range(0.05..0.6);
        }
        for &site in &self.guide.free_sites {
            sites[site] = self.may_open(site, &hubs)
                && self.advice.site_share[site] > self.random.random_range(0.2..0.8);
        }
        self.make_room(&mut sites, &hubs, None);
        let railway = self.shop.railway(hubs, self.advice.tolls.clone());
        self.shop
            .develop(None, &sites, railway, f64::INFINITY, &mut self.random)
    }

    /// The parent's clients reassigned from afar, with `budget` work, under the same hubs.
    pub fn anneal(&mut self, parent: &Antibody, heat: f64, budget: u64) -> Option<Antibody> {
        let (problem, hubs) = (self.guide.problem, &parent.design.hubs);
        let is_lagrangian = self.guide.free_hubs.is_empty();
        let railway = if is_lagrangian {
            self.shop.railway(hubs.clone(), self.advice.tolls.clone())
        } else {
            parent.railway.clone()
        };
        let mut annealer = Annealer::new(problem, &parent.design, &railway.tariff, self.advice);
        let design = annealer.run(
            &parent.design,
            heat,
            budget,
            &mut self.shop.router,
            &mut self.random,
        );
        self.shop.own_work += annealer.work;
        Some(Antibody {
            design: design?,
            railway,
            ..parent.clone()
        })
    }

    /// A mutant that scores below `threshold`, if this try gives one.
    pub fn mutate(&mut self, parent: &Antibody, threshold: f64) -> Option<Antibody> {
        let mutation = self
            .guide
            .menu
            .choose_weighted(&mut self.random, |entry| entry.1)
            .ok()?
            .0;
        self.apply(mutation, parent, threshold)
    }

    pub fn apply(
        &mut self,
        mutation: Mutation,
        parent: &Antibody,
        threshold: f64,
    ) -> Option<Antibody> {
        self.shop.own_work += 200 + 4 * parent.design.open.len() as u64;
        let (mut sites, mut railway) = (parent.design.open.clone(), parent.railway.clone());
        match mutation {
            Mutation::Relocate => self.regroup(parent, &mut sites, (1, 1)),
            Mutation::Regroup => {
                let counts =
                    *[(1, 0), (0, 1), (2, 1), (1, 2), (2, 2), (3, 2)].choose(&mut self.random)?;
                self.regroup(parent, &mut sites, counts);
            }
            Mutation::Exchange => self.exchange(&mut sites, &railway.hubs),
            Mutation::Rehub => railway = self.rehub(parent, &mut sites, threshold)?,
            Mutation::Retoll => railway = self.retoll(parent)?,
            Mutation::Repack => return self.shop.repack(parent, threshold, &mut self.random),
        }
        let is_new = sites != parent.design.open || !Arc::ptr_eq(&railway, &parent.railway);
        if !is_new || self.is_hopeless(&sites, &railway.hubs, threshold) {
            return None;
        }
        self.shop
            .develop(Some(parent), &sites, railway, threshold, &mut self.random)
    }

    fn is_hopeless(&self, sites: &[bool], hubs: &[bool], threshold: f64) -> bool {
        threshold < self.guide.problem.forfeit && self.advice.least_cost(sites, hubs) >= threshold
    }

    fn may_open(&self, site: usize, hubs: &[bool]) -> bool {
        let problem = self.guide.problem;
        problem.sites.is_free(site) && !problem.is_hub(site, hubs)
    }

    /// One of a client's cheapest sites among those `wanted`: the `reach`-th on average.
    fn near(
        &mut self,
        client: usize,
        reach: f64,
        wanted: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let skip = (reach * allowance(&mut self.random)) as usize;
        let sites = self.guide.favourites[client]
            .iter()
            .map(|&site| site as usize);
        sites
            .filter(|&site| wanted(self, site))
            .take(skip + 1)
            .last()
    }

    /// Opens a site near a client, or anywhere: of a few drawn, the one that the relaxation likes best.
    fn open_one(
        &mut self,
        sites: &mut [bool],
        hubs: &[bool],
        client: Option<usize>,
        barred: &[bool],
    ) -> Option<usize> {
        let wanted = |this: &Self, site: usize| {
            !sites[site] && barred.get(site) != Some(&true) && this.may_open(site, hubs)
        };
        let site = if let Some(client) = client {
            let draws = self.random.random_range(1..=3);
            let drawn: [_; 3] = std::array::from_fn(|draw| {
                (draw < draws).then(|| self.near(client, 4.0, wanted))?
            });
            let margin = &self.advice.site_margin;
            drawn
                .into_iter()
                .flatten()
                .min_by(|&a, &b| margin[a].total_cmp(&margin[b]))?
        } else {
            let floor = 0.3 / self.guide.free_sites.len() as f64;
            let mut left: f64 = self.random.random();
            self.shop.own_work += 6 * sites.len() as u64;
            let odds = |site: usize| {
                if wanted(self, site) {
                    self.advice.site_share[site] + floor
                } else {
                    0.0
                }
            };
            left *= self
                .guide
                .free_sites
                .iter()
                .map(|&site| odds(site))
                .sum::<f64>();
            self.guide.free_sites.iter().copied().find(|&site| {
                left -= odds(site);
                left < 0.0
            })?
        };
        sites[site] = true;
        Some(site)
    }

    /// Opens sites until they can hold all demand, or none is left.
    fn make_room(&mut self, sites: &mut [bool], hubs: &[bool], near: Option<(usize, &[bool])>) {
        let problem = self.guide.problem;
        let mut room: f64 = problem
            .capacity
            .iter()
            .zip(&*sites)
            .map(|(&c, &open)| if open { c } else { 0.0 })
            .sum();
        let (client, barred) = near.unzip();
        while crate::excess(problem.total_demand, room) > 0.0 {
            let Some(site) = self.open_one(sites, hubs, client, barred.unwrap_or(&[])) else {
                return;
            };
            room += problem.capacity[site];
        }
    }

    fn regroup(&mut self, parent: &Antibody, sites: &mut [bool], (close, open): (usize, usize)) {
        let (problem, design) = (self.guide.problem, &parent.design);
        let Some(centre) = (0..sites.len())
            .filter(|&site| sites[site])
            .choose(&mut self.random)
        else {
            return;
        };
        let members =
            (0..design.arcs.len()).filter(|&client| problem.site_of(design.arcs[client]) == centre);
        let client = members
            .choose(&mut self.random)
            .unwrap_or_else(|| self.random.random_range(0..design.arcs.len()));
        self.shop.own_work += 300 + 2 * design.arcs.len() as u64;
        for count in 0..close {
            let first = Some(centre).filter(|&site| count == 0 && problem.sites.is_free(site));
            if let Some(site) = first.or_else(|| {
                self.near(client, 1.5, |_, site| {
                    sites[site] && problem.sites.is_free(site)
                })
            }) {
                sites[site] = false;
            }
        }
        for _ in 0..open {
            self.open_one(sites, &design.hubs, Some(client), &design.open);
        }
        self.make_room(sites, &design.hubs, Some((client, &design.open)));
    }

    fn exchange(&mut self, sites: &mut [bool], hubs: &[bool]) {
        let open: Vec<usize> = self
            .guide
            .free_sites
            .iter()
            .copied()
            .filter(|&site| sites[site])
            .collect();
        for _ in 0..self.random.random_range(1..=3) {
            let doubt = |&site: &usize| 1.03 - self.advice.site_share[site];
            if let Ok(&site) = open.choose_weighted(&mut self.random, doubt) {
                sites[site] = false;
            }
            if self.random.random_bool(0.6) {
                self.open_one(sites, hubs, None, &[]);
            }
        }
        self.make_room(sites, hubs, None);
    }

    fn rehub(
        &mut self,
        parent: &Antibody,
        sites: &mut [bool],
        threshold: f64,
    ) -> Option<Arc<Railway>> {
        let (problem, old) = (self.guide.problem, &parent.design.hubs);
        let mut hubs = old.clone();
        let changes: &[bool] = [
            &[false][..],
            &[true],
            &[false, true],
            &[false, true],
            &[false, false, true],
            &[false, true, false, true],
        ]
        .choose(&mut self.random)?;
        let changes = if self.random.random_bool(0.1) {
            self.prune(parent, &mut hubs);
            &[]
        } else {
            changes
        };
        for &opening in changes {
            let odds = |&hub: &usize| {
                let share = if opening {
                    self.advice.hub_share[hub]
                } else {
                    1.0 - self.advice.hub_share[hub]
                };
                if old[hub] == opening || hubs[hub] == opening {
                    0.0
                } else {
                    share.max(0.0) + 0.1
                }
            };
            if let Ok(&hub) = self.guide.free_hubs.choose_weighted(&mut self.random, odds) {
                hubs[hub] = opening;
            }
        }
        for hub in (0..hubs.len()).filter(|&hub| hubs[hub] != old[hub]) {
            let site = problem.hub_site(hub);
            if hubs[hub] && std::mem::take(&mut sites[site]) {
                let client = parent
                    .design
                    .arcs
                    .iter()
                    .position(|&arc| problem.site_of(arc) == site);
                self.open_one(sites, &hubs, client, &[]);
            } else if !hubs[hub] && self.may_open(site, &hubs) && self.random.random_bool(0.2) {
                sites[site] = true;
            }
        }
        self.make_room(sites, &hubs, None);
        (hubs != *old && !self.is_hopeless(sites, &hubs, threshold))
            .then(|| self.shop.railway(hubs, parent.railway.tolls.clone()))
    }

    /// Closes the idle hubs and up to half of the others, the least used first: a start may have hundreds too many.
    fn prune(&mut self, parent: &Antibody, hubs: &mut [bool]) {
        let Some(metro) = &self.guide.problem.metro else {
            return;
        };
        let load = |hub: usize| parent.design.flows.load[metro.network.hub_resource(hub)];
        let mut open: Vec<usize> = self
            .guide
            .free_hubs
            .iter()
            .copied()
            .filter(|&hub| hubs[hub])
            .collect();
        open.sort_by(|&a, &b| load(a).total_cmp(&load(b)));
        let idle = open.partition_point(|&hub| load(hub) == 0.0);
        let count = idle + early(&mut self.random, (open.len() - idle).div_ceil(2));
        open[..count].iter().for_each(|&hub| hubs[hub] = false);
    }

    fn retoll(&mut self, parent: &Antibody) -> Option<Arc<Railway>> {
        let old = &parent.railway.tolls;
        let goal = if self.random.random_bool(0.7) {
            &parent.design.flows.tolls
        } else {
            &self.advice.tolls
        };
        // An overloaded resource's own toll is the penalty, which would drive every client off it at once.
        let most_rise = 0.2 * parent.design.cost / self.guide.problem.total_demand;
        let stride = self.random.random_range(0.1..1.3_f64).min(1.0);
        let tolls: Vec<f64> = old
            .iter()
            .zip(goal)
            .map(|(old, goal)| old + stride * (goal - old).min(old + most_rise))
            .collect();
        (tolls != *old).then(|| self.shop.railway(parent.design.hubs.clone(), tolls))
    }
}
