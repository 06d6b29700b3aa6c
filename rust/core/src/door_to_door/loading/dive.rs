//! Making the counts of trains and cages whole, one after another, each the cheaper way.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Loading;
use crate::numbers::greatest_by;
use crate::random::Random;
use crate::types::Cost;

/// A count this near a whole number is whole.
const WHOLE: f64 = 1e-6;

impl Loading<'_> {
    /// Returns whether it made all counts whole below the cutoff.
    pub(super) fn dive(&mut self, cutoff: Cost, noise: f64, random: &mut Random) -> bool {
        while let Some(column) = self.next_column(noise, random) {
            if self.context.control.stopped() || self.work() >= self.most_work {
                return self.round_safely(cutoff);
            }
            if !self.branch(column, cutoff, noise, random) && !self.back_off(column, cutoff) {
                return false;
            }
        }
        true
    }

    /// The fractional count of the first kind that is nearest to the whole number above it.
    fn next_column(&self, noise: f64, random: &mut Random) -> Option<usize> {
        self.counts.iter().find_map(|columns| {
            let fractions = columns
                .iter()
                .map(|&c| (c, self.program.simplex.value(c).fract()));
            let fractional = fractions.filter(|(_, part)| (WHOLE..1.0 - WHOLE).contains(part));
            let ranked: Vec<_> = fractional
                .map(|(c, part)| (c, part + noise * random.random::<f64>()))
                .collect();
            greatest_by(ranked, |ranked| ranked.1).map(|ranked| ranked.0)
        })
    }

    /// Rounds a count the cheaper way, or by chance the first way that stays below the cutoff.
    fn branch(&mut self, column: usize, cutoff: Cost, noise: f64, random: &mut Random) -> bool {
        let before = self.program.cost();
        let value = self.program.simplex.value(column);
        let [lower, upper] = self.program.simplex.bounds(column);
        let mut sides = [[value.ceil(), upper], [lower, value.floor()]];
        let is_by_chance = random.random_bool(0.2 * noise);
        if is_by_chance {
            sides.shuffle(random);
        }
        self.program.simplex.set_bounds(column, sides[0]);
        let first = self.solve(cutoff);
        if first.is_some_and(|cost| is_by_chance || cost <= before + self.context.same_cost) {
            return true;
        }
        self.program.simplex.set_bounds(column, sides[1]);
        if self.solve(first.unwrap_or(cutoff)).is_some() {
            return true;
        }
        if first.is_none() {
            return false;
        }
        self.program.simplex.set_bounds(column, sides[0]);
        self.solve(cutoff).is_some()
    }

    /// Where neither way is open, the sums that were rounded before give way.
    fn back_off(&mut self, column: usize, cutoff: Cost) -> bool {
        if cutoff.is_finite() {
            return false;
        }
        for &sum in self.counts[0].iter().chain(&self.counts[2]) {
            let upper = self.program.simplex.bounds(sum)[1];
            let is_of_trains = self.counts[0].contains(&sum);
            let upper = if is_of_trains {
                self.widest[sum][1]
            } else {
                upper
            };
            self.program.simplex.set_bounds(sum, [0.0, upper]);
        }
        let upper = self.program.simplex.bounds(column)[1];
        self.program.simplex.set_bounds(column, [0.0, upper]);
        self.solve(cutoff).is_some()
    }

    /// Rounds all trains up and all cages down at once, which always fits.
    fn round_safely(&mut self, cutoff: Cost) -> bool {
        let simplex = &mut self.program.simplex;
        let [patterns, trains, bundles, cages] = &self.counts;
        let trains = trains
            .iter()
            .map(|&c| (c, [(simplex.value(c) - WHOLE).ceil(); 2]));
        let cages = cages
            .iter()
            .map(|&c| (c, [(simplex.value(c) + WHOLE).floor(); 2]));
        let sums = patterns.iter().chain(bundles).map(|&c| (c, self.widest[c]));
        for (column, bounds) in trains.chain(cages).chain(sums).collect::<Vec<_>>() {
            simplex.set_bounds(column, bounds);
        }
        self.solve(cutoff).is_some()
    }
}
