//! The 0-1 knapsack, by depth-first branch and bound (Horowitz and Sahni 1974).

use crate::ROUNDING;
use crate::types::{Cost, Load, Work};

/// Past this many nodes the fractional value is returned, which still bounds the optimum.
const MAX_NODES: u64 = 3000;

#[derive(Clone, Copy)]
struct Item<Id> {
    id: Id,
    weight: Load,
    profit: Cost,
    /// Profit for each unit of weight.
    density: f64,
}

#[derive(Clone, Copy, Default)]
struct Total {
    weight: Load,
    profit: Cost,
}

/// A solver whose buffers are reused from one knapsack to the next.
#[derive(Default)]
pub struct Knapsack<Id> {
    items: Vec<Item<Id>>,
    /// Running totals of the items, in order of density.
    totals: Vec<Total>,
    /// The ids packed on the way to the current node.
    trial: Vec<Id>,
    best_profit: Cost,
    nodes: u64,
    /// The ids in the best packing found.
    pub packed: Vec<Id>,
    pub work: Work,
}

impl<Id: Copy> Knapsack<Id> {
    #[inline]
    pub fn add(&mut self, id: Id, weight: Load, profit: Cost) {
        if profit > 0.0 {
            let density = profit / weight;
            self.items.push(Item {
                id,
                weight,
                profit,
                density,
            });
        }
    }

    /// Packs the items added since the last call. The result is never below the true optimum.
    pub fn solve(&mut self, capacity: Load) -> Cost {
        let capacity = capacity * (1.0 + ROUNDING);
        self.items.retain(|item| item.weight <= capacity);
        self.items
            .sort_unstable_by(|a, b| b.density.total_cmp(&a.density));

        let mut total = Total::default();
        self.totals.clear();
        self.totals.push(total);
        for item in &self.items {
            total.weight += item.weight;
            total.profit += item.profit;
            self.totals.push(total);
        }

        self.best_profit = 0.0;
        self.nodes = 0;
        self.packed.clear();
        self.branch(0, capacity, 0.0);
        let value = if self.nodes > MAX_NODES {
            self.fractional_profit(0, capacity)
        } else {
            self.best_profit
        };
        self.work += 20 * self.nodes + 30 * self.items.len() as Work;
        self.items.clear();
        value
    }

    /// Dantzig's bound: what the items from `first` on would earn if the last could be cut.
    fn fractional_profit(&self, first: usize, room: Load) -> Cost {
        let before = self.totals[first];
        let fits = |total: &Total| total.weight - before.weight <= room;
        let critical = first + self.totals[first + 1..].partition_point(fits);
        let whole = self.totals[critical];
        let room_left = room + before.weight - whole.weight;
        let part = self
            .items
            .get(critical)
            .map_or(0.0, |item| item.density * room_left);
        whole.profit - before.profit + part
    }

    /// Tries each item from `first` on as the next to be packed.
    fn branch(&mut self, first: usize, room: Load, profit: Cost) {
        let mut is_leaf = true;
        for next in first..self.items.len() {
            let item = self.items[next];
            if item.weight > room {
                continue;
            }
            self.nodes += 1;
            let is_exhausted = self.nodes > MAX_NODES && !self.packed.is_empty();
            if is_exhausted || profit + self.fractional_profit(next, room) <= self.best_profit {
                break;
            }
            is_leaf = false;
            self.trial.push(item.id);
            if (self.trial.len() as u64) < MAX_NODES {
                self.branch(next + 1, room - item.weight, profit + item.profit);
            } else {
                // Any deeper could overflow the stack. This packing ends here, and is not exact.
                self.branch(self.items.len(), 0.0, profit + item.profit);
                self.nodes += 1;
            }
            self.trial.pop();
        }
        if is_leaf && profit > self.best_profit {
            self.best_profit = profit;
            self.packed.clone_from(&self.trial);
        }
    }
}
