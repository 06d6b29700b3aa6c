//! The walk toward fewer terminals, where each site reaches hundreds of customers.
//!
//! It walks on a small cover: a sample of the sites, and *representatives* that each stand for the
//! customers nearest to them. A customer that this misjudges becomes a representative itself, so
//! the small cover grows only where it must (Bärmann et al. 2015). Only the full cover says
//! whether some sites are a solution.
//!
//! Most of each sample follows the linear relaxation, like the core of Caprara, Fischetti and Toth
//! (1999): the sites that it opens, and the customers that are hard to reach.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::fewest::Shrinker;
use super::walk::SwapWalk;
use super::{Bound, Cover};
use crate::algorithms::arcs::Arcs;
use crate::control::Control;
use crate::numbers::least_by;
use crate::random::{Random, stream};
use crate::types::{ArcId, ClientId, Price, SiteId, Work};

/// The representatives that a site reaches at first, and the sampled sites that a customer does.
const FIRST_REPRESENTATIVES: Sample = Sample {
    even: 8.0,
    guided: 20.0,
};
const SAMPLED_SITES: Sample = Sample {
    even: 10.0,
    guided: 60.0,
};
/// A sample lasts for so much work for each of its arcs.
const SPELL_WORK_PER_ARC: Work = 60;

/// About how many are drawn evenly, and how many by their shares in the relaxation.
struct Sample {
    even: f64,
    guided: f64,
}

impl Sample {
    /// Whether it holds one of `count` things. Without a share, all are alike.
    fn draws(&self, count: usize, share: Option<f64>, random: &mut Random) -> bool {
        let even_share = 1.0 / count.max(1) as f64;
        random.random::<f64>() < self.even * even_share + self.guided * share.unwrap_or(even_share)
    }
}

/// A site's nearest representative.
#[derive(Clone, Copy)]
struct Nearest {
    km: Price,
    representative: ClientId,
}

pub struct CoarseWalk<'a> {
    cover: &'a Cover,
    guide: Option<&'a Bound>,
    /// By customer: its nearest site, whose nearest representative stands for it.
    home: Vec<SiteId>,
    /// By customer: its number as a representative, if it is one.
    number: Vec<Option<ClientId>>,
    /// By representative, which are the clients of the small cover.
    customer: Vec<ClientId>,
    weight: Vec<f64>,
    /// By site.
    representatives: Vec<Vec<ClientId>>,
    nearest: Vec<Option<Nearest>>,
    sites: Vec<SiteId>,
    /// Whether those sites solve the full cover.
    has_solution: bool,
    random: Random,
    work: Work,
}

impl<'a> CoarseWalk<'a> {
    pub fn new(
        cover: &'a Cover,
        sites: &[SiteId],
        guide: Option<&'a Bound>,
        random: Random,
    ) -> Self {
        let arcs = &cover.arcs;
        let home = |customer| {
            let nearest = least_by(arcs.of_client(customer), |&&arc: &&ArcId| arcs.price[arc]);
            arcs.site[*nearest.expect("every customer has an arc")]
        };
        let mut walk = Self {
            cover,
            guide,
            home: arcs.clients().map(home).collect(),
            number: vec![None; arcs.client_count()],
            customer: Vec::new(),
            weight: Vec::new(),
            representatives: vec![Vec::new(); arcs.site_count()],
            nearest: vec![None; arcs.site_count()],
            sites: sites.to_vec(),
            has_solution: false,
            random,
            work: 0,
        };
        for customer in arcs.clients() {
            let home = walk.home[customer];
            let dual = guide.map(|guide| guide.duals[customer]);
            let is_drawn =
                FIRST_REPRESENTATIVES.draws(arcs.span(home).len(), dual, &mut walk.random);
            if is_drawn || walk.nearest[home].is_none() {
                walk.promote(customer);
            }
        }
        walk
    }

    /// Makes a customer a representative.
    fn promote(&mut self, customer: ClientId) {
        let arcs = &self.cover.arcs;
        let representative = ClientId::new(self.customer.len());
        self.number[customer] = Some(representative);
        self.customer.push(customer);
        self.weight.push(1.0);
        for &arc in arcs.of_client(customer) {
            let site = arcs.site[arc];
            let km = arcs.price[arc];
            self.representatives[site].push(representative);
            if self.nearest[site].is_none_or(|nearest| km < nearest.km) {
                self.nearest[site] = Some(Nearest { km, representative });
            }
        }
        self.work += 60 * arcs.of_client(customer).len() as Work;
    }

    fn representative_of(&self, customer: ClientId) -> ClientId {
        let nearest = self.nearest[self.home[customer]].map(|nearest| nearest.representative);
        self.number[customer]
            .or(nearest)
            .expect("every home has a representative")
    }

    /// The open sites, a sample of the others, and one for any representative that these miss.
    fn sample_sites(&mut self) -> Vec<SiteId> {
        let arcs = &self.cover.arcs;
        let is_drawn = |site: SiteId| {
            let opening = self.guide.map(|guide| guide.openings[site]);
            SAMPLED_SITES.draws(arcs.span(site).len(), opening, &mut self.random)
        };
        let mut is_sampled: Vec<bool> = arcs.sites().map(is_drawn).collect();
        let mut is_reached = vec![false; self.customer.len()];
        for &site in &self.sites {
            is_sampled[site] = true;
            for &representative in &self.representatives[site] {
                is_reached[representative] = true;
            }
        }
        for (&customer, is_reached) in self.customer.iter().zip(is_reached) {
            is_sampled[self.home[customer]] |= !is_reached;
        }
        arcs.sites().filter(|&site| is_sampled[site]).collect()
    }

    /// The cover of the representatives by these sites.
    fn small_cover(&self, sample: &[SiteId]) -> Cover {
        let mut demand = vec![0.0; self.customer.len()];
        for customer in self.cover.arcs.clients() {
            demand[self.representative_of(customer)] += self.cover.demand[customer];
        }
        let mut site = Vec::new();
        let mut client = Vec::new();
        for (number, &sampled) in sample.iter().enumerate() {
            client.extend(&self.representatives[sampled]);
            site.resize(client.len(), SiteId::new(number));
        }
        let price = vec![0.0; client.len()];
        let arcs = Arcs::new(sample.len(), demand.len(), site, client, price);
        let arcs = arcs.expect("the sample reaches every representative");
        Cover {
            arcs,
            demand,
            capacity: self.cover.capacity,
        }
    }

    /// One spell on a new small cover, after closing a terminal if asked. Returns whether the sites
    /// then cover it.
    fn walk(&mut self, closes_one: bool, control: &Control) -> bool {
        let sample = self.sample_sites();
        let small = self.small_cover(&sample);
        let number_of = |site: &SiteId| SiteId::new(sample.partition_point(|other| other < site));
        let sites: Vec<SiteId> = self.sites.iter().map(number_of).collect();
        let weight = std::mem::take(&mut self.weight);
        let random = stream(self.random.random(), 0, 0);
        let mut walk = SwapWalk::new(&small, &sites, weight, random);
        if closes_one {
            walk.close_least_needed();
        }
        let spell = SPELL_WORK_PER_ARC * small.arcs.count() as Work;
        let is_covered = walk.repair(walk.work() + spell, control);
        self.work += walk.work() + 15 * (small.arcs.count() + self.home.len()) as Work;
        self.sites = walk.sites.iter().map(|&site| sample[site]).collect();
        self.weight = walk.weight;
        is_covered
    }

    /// Promotes the customers that only `bottleneck` reaches among the open sites, if others reach
    /// their representatives. Returns whether any customer is so confined.
    fn refine(&mut self, bottleneck: &[SiteId]) -> bool {
        let arcs = &self.cover.arcs;
        let mut is_confined = vec![true; arcs.client_count()];
        for &site in self.sites.iter().filter(|site| !bottleneck.contains(site)) {
            for &customer in arcs.clients_of(site) {
                is_confined[customer] = false;
            }
        }
        let mut confined: Vec<_> = arcs
            .clients()
            .filter(|&customer| is_confined[customer])
            .collect();
        confined.shuffle(&mut self.random);
        for &customer in &confined {
            if !is_confined[self.customer[self.representative_of(customer)]] {
                self.promote(customer);
            }
        }
        !confined.is_empty()
    }

    /// Checks the sites on the full cover, and learns from what is wrong.
    fn is_solution(&mut self, covers_small: bool) -> bool {
        let misses_a_customer = self.refine(&[]);
        if misses_a_customer || !covers_small {
            return false;
        }
        let flow = self.cover.max_flow(&self.sites);
        self.work += flow.work;
        self.refine(flow.bottleneck());
        flow.short_clients().is_empty()
    }
}

impl Shrinker for CoarseWalk<'_> {
    fn shrink(&mut self, enough: usize, until: Work, control: &Control) -> Option<Vec<SiteId>> {
        let mut best = None;
        while self.work < until && !control.stopped() {
            let covers_small = self.walk(self.has_solution, control);
            self.has_solution = self.is_solution(covers_small);
            if self.has_solution {
                best = Some(self.sites.clone());
                if self.sites.len() <= enough {
                    break;
                }
            }
        }
        best
    }
}
