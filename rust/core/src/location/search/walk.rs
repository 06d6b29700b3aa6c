//! An assignment under annealing, and the moves that change it. No move overloads a site.

use rand::RngExt;

use crate::location::bound::Duals;
use crate::location::{Problem, Solution};
use crate::random::{Random, biased_index};
use crate::types::{ArcId, ClientId, Cost, Load, SiteId};
use crate::{Status, excess};

/// The most clients that leave a site together.
const MAX_MOVED: usize = 8;
/// A closed site is a client's candidate as if it cost this share of its reduced cost more.
const OPENING_SHARE: f64 = 0.5;

/// What follows a client's move to another site. A kind that does not apply gives way to the next.
#[derive(Clone, Copy, PartialEq)]
enum MoveKind {
    /// The other clients of its old site each go to one of their own candidates.
    Scatter,
    /// They all come along.
    Merge,
    /// A client of the new site goes to the old one.
    Swap,
    /// A client of the new site goes to one of its own candidates.
    Eject,
    Shift,
}

/// Each as often as it is listed.
const KINDS: [MoveKind; 8] = [
    MoveKind::Scatter,
    MoveKind::Merge,
    MoveKind::Merge,
    MoveKind::Swap,
    MoveKind::Eject,
    MoveKind::Eject,
    MoveKind::Shift,
    MoveKind::Shift,
];

/// What a move does to one site.
#[derive(Clone, Copy, Default)]
struct SiteChange {
    site: SiteId,
    load: Load,
    clients: isize,
}

pub struct Walk<'a> {
    problem: &'a Problem,
    open_hubs: &'a [bool],
    /// By client: the arcs that it may take, the best first.
    candidates: Vec<Vec<ArcId>>,
    /// By client.
    pub arcs: Vec<ArcId>,
    /// By site.
    load: Vec<Load>,
    members: Vec<Vec<ClientId>>,
    /// The move under trial: each client that it moves, and its new arc.
    pub proposal: Vec<(ClientId, ArcId)>,
}

impl<'a> Walk<'a> {
    /// It can move once its candidates are set.
    pub fn new(problem: &'a Problem, start: &'a Solution) -> Self {
        let mut members = vec![Vec::new(); problem.site_count()];
        for (client, &arc) in problem.arcs.clients().zip(&start.arcs) {
            members[problem.site_of(arc)].push(client);
        }
        Self {
            problem,
            open_hubs: &start.open_hubs,
            candidates: vec![Vec::new(); problem.client_count()],
            arcs: start.arcs.clone(),
            load: problem.loads(&start.arcs),
            members,
            proposal: Vec::new(),
        }
    }

    /// Lets each client take its `count` best arcs.
    pub fn set_candidates(&mut self, count: usize, duals: &Duals, cost: impl Fn(ArcId) -> Cost) {
        let problem = self.problem;
        let offer = |&arc: &ArcId| {
            let site = problem.site_of(arc);
            let is_open = !self.members[site].is_empty();
            let opening = if is_open {
                0.0
            } else {
                duals.site_reduced_cost[site].max(0.0)
            };
            let is_allowed = !problem.is_hub(site, self.open_hubs);
            is_allowed.then(|| (cost(arc) + OPENING_SHARE * opening, arc))
        };
        let by_cost = |(a, _): &(Cost, ArcId), (b, _): &(Cost, ArcId)| a.total_cmp(b);
        let mut offers = Vec::new();
        for (client, candidates) in problem.arcs.clients().zip(&mut self.candidates) {
            offers.extend(problem.arcs.of_client(client).iter().filter_map(offer));
            if offers.len() > count {
                offers.select_nth_unstable_by(count, by_cost);
                offers.truncate(count);
            }
            offers.sort_by(by_cost);
            candidates.clear();
            candidates.extend(offers.drain(..).map(|(_, arc)| arc));
        }
    }

    #[inline]
    fn draw_arc(&self, client: ClientId, random: &mut Random) -> ArcId {
        let candidates = &self.candidates[client];
        candidates[biased_index(random, candidates.len())]
    }

    /// Draws a move into `proposal`. None if it would change nothing, or lacks an arc.
    #[inline]
    pub fn propose(&mut self, random: &mut Random) -> Option<()> {
        let arcs = &self.problem.arcs;
        let client = ClientId::new(random.random_range(0..self.arcs.len()));
        let arc = self.draw_arc(client, random);
        let from = arcs.site[self.arcs[client]];
        let to = arcs.site[arc];
        if from == to {
            return None;
        }
        let kind = KINDS[random.random_range(0..KINDS.len())];
        let residents = &self.members[to];
        self.proposal.clear();
        self.proposal.push((client, arc));
        if matches!(kind, MoveKind::Scatter | MoveKind::Merge)
            && self.members[from].len() <= MAX_MOVED
        {
            let scatters = kind == MoveKind::Scatter && !residents.is_empty();
            for &other in self.members[from].iter().filter(|&&other| other != client) {
                let arc = if scatters {
                    self.draw_arc(other, random)
                } else {
                    arcs.find(to, other)?
                };
                self.proposal.push((other, arc));
            }
        } else if kind != MoveKind::Shift && !residents.is_empty() {
            let other = residents[random.random_range(0..residents.len())];
            let arc = match kind {
                MoveKind::Swap => arcs.find(from, other)?,
                _ => self.draw_arc(other, random),
            };
            self.proposal.push((other, arc));
        }
        Some(())
    }

    /// What the proposal adds to the sites' fixed costs. None if it overloads a site.
    #[inline]
    pub fn fixed_cost_change(&self) -> Option<Cost> {
        let problem = self.problem;
        let mut changes = [SiteChange::default(); 2 * MAX_MOVED];
        let mut count = 0;
        for &(client, on) in &self.proposal {
            let off = self.arcs[client];
            for (site, sign) in [(problem.site_of(off), -1), (problem.site_of(on), 1)] {
                let known = changes[..count]
                    .iter()
                    .position(|change| change.site == site);
                let at = known.unwrap_or(count);
                count = count.max(at + 1);
                changes[at].site = site;
                changes[at].load += sign as f64 * problem.demand[client];
                changes[at].clients += sign;
            }
        }
        let mut cost = 0.0;
        for &SiteChange {
            site,
            load,
            clients,
        } in &changes[..count]
        {
            if load > 0.0 && excess(self.load[site] + load, problem.capacity[site]) > 0.0 {
                return None;
            }
            if problem.sites.status[site] != Status::Open {
                let before = self.members[site].len() as isize;
                let openings = f64::from(before + clients > 0) - f64::from(before > 0);
                cost += openings * problem.sites.fixed_cost[site];
            }
        }
        Some(cost)
    }

    /// Makes the proposed move.
    pub fn accept(&mut self) {
        let problem = self.problem;
        for &(client, arc) in &self.proposal {
            let from = problem.site_of(self.arcs[client]);
            let to = problem.site_of(arc);
            self.load[from] -= problem.demand[client];
            self.load[to] += problem.demand[client];
            self.members[from].retain(|&member| member != client);
            self.members[to].push(client);
            self.arcs[client] = arc;
        }
    }
}
