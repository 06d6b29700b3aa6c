//! What parcels save on each of their ways, by the tolls of a design's program.

use super::problem::{Delivery, Problem};
use super::program::Program;
use crate::algorithms::lists::Lists;
use crate::types::Price;

/// What a parcel of a lot saves on its best way: by a round, and by any way.
#[derive(Clone, Copy, Default)]
pub struct Best {
    pub by_round: Price,
    pub by_any: Price,
}

/// What each way saves a parcel, after the tolls on all but its own lot.
pub struct Margins<'a> {
    pub problem: &'a Problem,
    pub program: &'a Program,
    pub of_way: Vec<Price>,
    pub ways_of_lot: Lists<usize>,
    pub ways_of_shuttle: Lists<usize>,
    pub best: Vec<Best>,
}

impl<'a> Margins<'a> {
    pub fn new(problem: &'a Problem, program: &'a Program) -> Self {
        let layout = &program.layout;
        let ways = layout.ways.iter().enumerate();
        let of_way = layout.ways.iter().map(|way| {
            let delivery = &problem.deliveries[way.delivery];
            let is_lockers = problem.terminals[delivery.terminal].is_lockers;
            program.toll(layout.lot_rows[delivery.lot])
                + program.toll(layout.pickup_rows[delivery.lot].filter(|_| is_lockers))
                - program.simplex.reduced_cost(way.column)
        });
        let by_lot = ways
            .clone()
            .map(|(i, way)| (problem.deliveries[way.delivery].lot, i));
        let mut margins = Self {
            problem,
            program,
            of_way: of_way.collect(),
            ways_of_lot: Lists::grouped(problem.lots.len(), by_lot),
            ways_of_shuttle: Lists::grouped(
                problem.shuttles.len(),
                ways.map(|(i, w)| (w.shuttle, i)),
            ),
            best: Vec::new(),
        };
        margins.best = (0..problem.lots.len())
            .map(|lot| margins.best_without(lot, &[]))
            .collect();
        margins
    }

    pub fn best_without(&self, lot: usize, shuttles: &[usize]) -> Best {
        let mut best = Best::default();
        for &index in &self.ways_of_lot[lot] {
            let way = &self.program.layout.ways[index];
            if !shuttles.contains(&way.shuttle) {
                best.by_any = best.by_any.max(self.of_way[index]);
                if !self.problem.terminals[self.problem.deliveries[way.delivery].terminal]
                    .is_lockers
                {
                    best.by_round = best.by_round.max(self.of_way[index]);
                }
            }
        }
        best
    }

    /// What a parcel would gain by a delivery, if it cost nothing to reach the terminal.
    #[inline]
    pub fn gain_by(&self, delivery: &Delivery) -> Price {
        let best = self.best[delivery.lot];
        let is_lockers = self.problem.terminals[delivery.terminal].is_lockers;
        -delivery.price
            - if is_lockers {
                best.by_any
            } else {
                best.by_round
            }
    }
}
