//! What closing a facility may save, by the tolls of a design's program.

use super::design::Design;
use super::margins::Margins;
use super::moves::Move;
use super::problem::Problem;
use crate::types::Cost;

/// A facility, the shuttles that end at it, and the sites that have no other shuttle.
pub fn closing_with(problem: &Problem, design: &Design, facility: usize) -> Vec<usize> {
    let open_shuttles = |site: usize| {
        let is_open = |&shuttle: &usize| design.has(problem.shuttle_facility(shuttle));
        shuttles_at(problem, site).iter().copied().filter(is_open)
    };
    let shuttles: Vec<_> = match facility.checked_sub(problem.sites.len()) {
        Some(shuttle) => vec![shuttle],
        None => open_shuttles(facility).collect(),
    };
    let mut closed = vec![facility];
    for &shuttle in &shuttles {
        let is_idle = |&end: &usize| open_shuttles(end).all(|other| shuttles.contains(&other));
        closed.extend(problem.ends_of(shuttle).filter(is_idle));
        closed.push(problem.shuttle_facility(shuttle));
    }
    closed.retain(|&closing| !problem.facilities[closing].must_open);
    closed.sort_unstable();
    closed.dedup();
    closed
}

/// The trucks and feeders of a station or a terminal.
fn shuttles_at(problem: &Problem, site: usize) -> &[usize] {
    if let Some(terminal) = site.checked_sub(problem.terminal_facility(0)) {
        &problem.shuttles_to[terminal]
    } else if (problem.station_facility(0)..problem.hub_facility(0)).contains(&site) {
        &problem.feeders_from[site - problem.station_facility(0)]
    } else {
        &[]
    }
}

impl Margins<'_> {
    pub fn closings(&self, design: &Design) -> Vec<Move> {
        let problem = self.problem;
        let may_close = |&facility: &usize| match facility.checked_sub(problem.sites.len()) {
            Some(shuttle) => {
                shuttle >= problem.entries.len() && !problem.shuttles[shuttle].is_free()
            }
            None => {
                !problem.sites[facility].must_open && !shuttles_at(problem, facility).is_empty()
            }
        };
        let mut closings: Vec<_> = design
            .open()
            .filter(may_close)
            .map(|f| closing_with(problem, design, f))
            .collect();
        closings.sort();
        closings.dedup();
        let priced = |closed: Vec<usize>| Move {
            promise: self.promise_of_closing(&closed),
            opened: Vec::new(),
            closed,
        };
        closings
            .into_iter()
            .map(priced)
            .filter(|closing| closing.promise > 0.0)
            .collect()
    }

    fn promise_of_closing(&self, closed: &[usize]) -> Cost {
        let (problem, program) = (self.problem, self.program);
        let (sites, shuttles) =
            closed.split_at(closed.partition_point(|&f| f < problem.sites.len()));
        let shuttles: Vec<_> = shuttles.iter().map(|f| f - problem.sites.len()).collect();
        let mut promise: Cost = sites
            .iter()
            .map(|&site| problem.sites[site].fixed_cost)
            .sum();
        for terminal in sites
            .iter()
            .filter_map(|site| site.checked_sub(problem.terminal_facility(0)))
        {
            let toll = program.toll(program.layout.terminal_rows[terminal]);
            if toll > 0.0 {
                promise -= toll * problem.terminals[terminal].capacity;
            }
        }
        let mut lots = Vec::new();
        for shuttle in &shuttles {
            let trips = program.layout.trips.get(shuttle);
            promise += trips.map_or(0.0, |trips| program.simplex.reduced_cost(trips.1));
            let ways = self.ways_of_shuttle[*shuttle]
                .iter()
                .filter(|&&way| self.of_way[way] > 0.0);
            lots.extend(ways.map(|&way| problem.deliveries[program.layout.ways[way].delivery].lot));
        }
        lots.sort_unstable();
        lots.dedup();
        for lot in lots {
            let (before, after) = (self.best[lot], self.best_without(lot, &shuttles));
            let pickup = problem.lots[lot].pickup;
            promise -= pickup * (before.by_any - after.by_any);
            promise -= (problem.lots[lot].parcels - pickup) * (before.by_round - after.by_round);
        }
        promise
    }
}
