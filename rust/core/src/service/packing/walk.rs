//! One run of ruin and recreate, under simulated annealing.

use rand::RngExt;
use rand::seq::{SliceRandom, index};

use super::insertion::{Bias, Inserter};
use super::plan::Plan;
use super::ruin::{hold_design, ruin};
use crate::ROUNDING;
use crate::random::{Random, exponential};
use crate::service::bound::Guide;
use crate::service::{PairId, Service, ServiceProblem};
use crate::types::{ClientId, Cost, Price, SiteId, Work};

/// Besides the pairs of the clients that it moves, a move tries so many drawn at random.
const DRAWN_PAIRS: usize = 24;
/// The chance of overlooking a way or a pair, in the half of the moves that do.
const BLINK: f64 = 0.25;
/// The share of moves in which the pairs of a client take the best routes in turn.
const IN_TURN: f64 = 0.3;
/// A missing parcel-km of relief costs so many times its price, and the mean margin on one.
const RELIEF_FINE: f64 = 30.0;

pub struct Walk<'a> {
    pub plan: Plan<'a>,
    pub best: Service,
    guide: &'a Guide,
    relief_fine: Price,
    inserter: Inserter,
    random: Random,
}

impl<'a> Walk<'a> {
    /// Books as many as fit of the pairs of `start`, on its design.
    pub fn new(
        problem: &'a ServiceProblem<'a>,
        guide: &'a Guide,
        start: &Service,
        random: Random,
    ) -> Self {
        let limits = &problem.limits;
        let plan = Plan::new(problem);
        let relief_price = guide.prices[limits.relief];
        let mut walk = Self {
            best: plan.solution(),
            plan,
            guide,
            relief_fine: RELIEF_FINE * (relief_price + guide.margin / limits.mean_road_km),
            inserter: Inserter::default(),
            random,
        };
        let served: Vec<_> = PairId::all(start.served.len())
            .filter(|&pair| start.served[pair])
            .collect();
        let depots = served.iter().map(|&pair| problem.data.pairs[pair].depot);
        let held = hold_design(
            &mut walk.plan,
            &start.design,
            depots.collect(),
            &mut walk.random,
        );
        let bias = Bias {
            fixed_cost_share: 1.0,
            relief_price,
            blink: 0.0,
            routes_in_turn: false,
            banned: None,
        };
        walk.add_pairs(served, &bias);
        walk.plan.count(&held, -1);
        if !walk.plan.is_within_budget() {
            walk.plan.undo_to(0);
        }
        walk.keep();
        walk
    }

    pub fn try_move(&mut self, temperature: Cost) {
        let threshold = self.value(1.0) + temperature * exponential(&mut self.random);
        let (held, banned) = ruin(&mut self.plan, &mut self.random);
        let random = &mut self.random;
        let relief_price = self.guide.prices[self.plan.problem.limits.relief];
        let bias = Bias {
            fixed_cost_share: random.random_range(-0.2..1.1_f64).clamp(0.0, 1.0).powi(2),
            relief_price: relief_price * random.random_range(0.0..2.0),
            blink: if random.random() { BLINK } else { 0.0 },
            routes_in_turn: random.random_bool(IN_TURN),
            banned,
        };
        let wanted = self.wanted_pairs(held.parts.iter().map(|part| part.site));
        if self.random.random() {
            self.book_as_before(&bias);
        }
        self.add_pairs(wanted, &bias);
        self.plan.count(&held, -1);
        self.drop_what_loses();
        if self.plan.is_within_budget() && self.value(1.0) < threshold {
            self.keep();
        } else {
            self.plan.undo_to(0);
        }
    }

    fn keep(&mut self) {
        let plan = &mut self.plan;
        plan.commit();
        if (plan.missing_relief(), plan.cost()) < (self.best.missing_relief, self.best.cost) {
            self.best = plan.solution();
            plan.work += 20 * plan.bookings.len() as Work;
        }
    }

    #[inline]
    fn value(&self, fixed_cost_share: f64) -> Cost {
        let totals = &self.plan.totals;
        let fine = self.relief_fine * self.plan.missing_relief();
        totals.running_cost + fixed_cost_share * totals.fixed_cost + fine
    }

    /// The pairs of the clients that were cancelled, or are near a new terminal, and some others.
    fn wanted_pairs(&mut self, sites: impl Iterator<Item = SiteId>) -> Vec<PairId> {
        let problem = self.plan.problem;
        let cancelled = self.plan.cancelled().iter().map(|&(client, _)| client);
        let near = sites.flat_map(|site| problem.clients_of[site].iter().take(DRAWN_PAIRS));
        let clients = cancelled.chain(near.map(|way| way.client));
        let mut pairs: Vec<_> = clients.flat_map(|c| problem.pair_ids(c)).collect();
        let count = problem.data.pairs.len();
        let drawn = index::sample(&mut self.random, count, DRAWN_PAIRS.min(count));
        pairs.extend(drawn.iter().map(PairId::new));
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    /// Offers each cancelled client all the pairs that it had, which may pay only together.
    fn book_as_before(&mut self, bias: &Bias) {
        let mut order: Vec<_> = (0..self.plan.mark()).collect();
        order.shuffle(&mut self.random);
        for at in order {
            let (client, old) = &self.plan.cancelled()[at];
            let is_possible = old
                .depots
                .iter()
                .all(|&depot| self.plan.is_connected(depot));
            if is_possible && !old.pairs.is_empty() && !self.random.random_bool(bias.blink) {
                self.book_if_it_pays(*client, &old.pairs.clone(), bias);
            }
        }
    }

    /// One at a time: by their margins, by their savings, or at random.
    fn add_pairs(&mut self, pairs: Vec<PairId>, bias: &Bias) {
        let problem = self.plan.problem;
        let order = self.random.random_range(0..3);
        let ranked = |id: PairId| {
            let pair = &problem.data.pairs[id];
            let merit = [
                self.guide.margins[id],
                self.guide.margins[id] * pair.parcels,
                1.0,
            ][order];
            (merit * self.random.random_range(0.5..1.0), id)
        };
        let mut ranking: Vec<_> = pairs.into_iter().map(ranked).collect();
        ranking.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.plan.work += 80 * ranking.len() as Work;

        let mut together = Vec::new();
        for (_, id) in ranking {
            let pair = &problem.data.pairs[id];
            let plan = &self.plan;
            let booked = &plan.bookings[pair.client].pairs;
            let may_ride = plan.is_connected(pair.depot)
                && plan.room(problem.limits.intake(pair.depot)) >= pair.parcels * (1.0 - ROUNDING)
                && (self.guide.margins[id] > 0.0 || problem.asks_for_relief());
            if may_ride && !booked.contains(&id) && !self.random.random_bool(bias.blink) {
                together.clone_from(booked);
                together.insert(self.random.random_range(0..=booked.len()), id);
                self.book_if_it_pays(pair.client, &together, bias);
            }
        }
    }

    fn book_if_it_pays(&mut self, client: ClientId, pairs: &[PairId], bias: &Bias) {
        let mark = self.plan.mark();
        let before = self.value(bias.fixed_cost_share);
        let fits = self
            .inserter
            .book(&mut self.plan, client, pairs, bias, &mut self.random);
        if !fits || self.value(bias.fixed_cost_share) >= before {
            self.plan.undo_to(mark);
        }
    }

    /// Cancels the move's clients that do not earn what they alone keep open.
    fn drop_what_loses(&mut self) {
        let mut clients: Vec<_> = self.plan.cancelled().iter().map(|&(c, _)| c).collect();
        clients.sort_unstable();
        clients.dedup();
        for client in clients {
            let mark = self.plan.mark();
            let before = self.value(1.0);
            self.plan.cancel(client);
            if self.value(1.0) >= before {
                self.plan.undo_to(mark);
            }
        }
    }
}
