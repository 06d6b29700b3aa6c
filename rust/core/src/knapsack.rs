//! The 0-1 knapsack, by branch and bound.

use crate::ROUNDING;

/// Past this many nodes the fractional value is returned, which still bounds the optimum from above.
const MAX_NODES: u64 = 3000;

#[derive(Clone, Copy)]
pub struct Item {
    pub id: u32,
    weight: f64,
    profit: f64,
    density: f64,
}

#[derive(Default)]
pub struct Knapsack {
    items: Vec<Item>,
    /// Running totals of weight and profit, in order of density.
    totals: Vec<(f64, f64)>,
    trial: Vec<u32>,
    best: f64,
    nodes: u64,
    /// The ids in the best packing found.
    pub packed: Vec<u32>,
    pub work: u64,
}

impl Knapsack {
    pub fn offer(&mut self, id: u32, weight: f64, profit: f64) {
        if profit > 0.0 {
            self.items.push(Item {
                id,
                weight,
                profit,
                density: profit / weight,
            });
        }
    }

    /// Packs the items offered since the last call. The result is never below the true optimum.
    pub fn pack(&mut self, capacity: f64) -> f64 {
        let capacity = capacity * (1.0 + ROUNDING);
        self.items.retain(|item| item.weight <= capacity);
        self.items
            .sort_unstable_by(|a, b| b.density.total_cmp(&a.density));
        self.totals.clear();
        self.totals.push((0.0, 0.0));
        for (i, item) in self.items.iter().enumerate() {
            self.totals.push((
                self.totals[i].0 + item.weight,
                self.totals[i].1 + item.profit,
            ));
        }
        (self.best, self.nodes) = (0.0, 0);
        self.packed.clear();
        self.branch(0, capacity, 0.0);
        let value = if self.nodes > MAX_NODES {
            self.fractional(0, capacity)
        } else {
            self.best
        };
        self.work += 20 * self.nodes + 30 * self.items.len() as u64;
        self.items.clear();
        value
    }

    fn fractional(&self, from: usize, room: f64) -> f64 {
        let (weight, profit) = self.totals[from];
        let end = from + self.totals[from + 1..].partition_point(|total| total.0 - weight <= room);
        let part = self.items.get(end).map_or(0.0, |item| {
            item.density * (room + weight - self.totals[end].0)
        });
        self.totals[end].1 - profit + part
    }

    fn branch(&mut self, from: usize, room: f64, profit: f64) {
        let mut is_leaf = true;
        for next in from..self.items.len() {
            let item = self.items[next];
            if item.weight > room {
                continue;
            }
            self.nodes += 1;
            let exhausted = self.nodes > MAX_NODES && !self.packed.is_empty();
            if exhausted || profit + self.fractional(next, room) <= self.best {
                break;
            }
            is_leaf = false;
            self.trial.push(item.id);
            if (self.trial.len() as u64) < MAX_NODES {
                self.branch(next + 1, room - item.weight, profit + item.profit);
            } else {
                self.branch(self.items.len(), 0.0, profit + item.profit);
                self.nodes += 1;
            }
            self.trial.pop();
        }
        if is_leaf && profit > self.best {
            self.best = profit;
            self.packed.clone_from(&self.trial);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn packs_as_well_as_brute_force(items in prop::collection::vec((0..30u32, 0..30u32), 0..10), room in 0..90u32) {
            let mut knapsack = Knapsack::default();
            for (id, &(weight, profit)) in items.iter().enumerate() {
                knapsack.offer(id as u32, weight.into(), profit.into());
            }
            let totals = (0..1u32 << items.len()).map(|set| {
                let chosen = items.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1);
                chosen.fold((0, 0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1))
            });
            let best = totals.filter(|total| total.0 <= room).map(|total| total.1).max().unwrap();
            prop_assert_eq!(knapsack.pack(room.into()), f64::from(best));
            prop_assert_eq!(knapsack.packed.iter().map(|&id| items[id as usize].1).sum::<u32>(), best);
        }
    }
}
