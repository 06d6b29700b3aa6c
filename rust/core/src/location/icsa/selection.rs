//! Which antibodies are cloned, how often, and how far their clones mutate.

use crate::types::Cost;

/// The share of the population that is selected for its fitness, and again for its low affinity,
/// is one in so many.
const SELECTED_ONE_IN: usize = 5;
const MIN_FITNESS: f64 = 1e-9;

/// One clone to be made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cloning {
    pub parent: usize,
    /// The standard deviation of the noise on its genes.
    pub sigma: f64,
}

/// 1 / (1 + Q), where Q is the Lehmer mean of each scaled cost's distances to the others.
fn affinities(costs: &[Cost]) -> Vec<f64> {
    let least = costs.iter().copied().fold(Cost::INFINITY, Cost::min);
    let most = costs.iter().copied().fold(0.0, Cost::max);
    let spread = (most - least).max(f64::MIN_POSITIVE);
    let affinity = |cost: &Cost| {
        let distances = costs.iter().map(|other| (cost - other).abs() / spread);
        let sum: f64 = distances.clone().sum();
        let squares: f64 = distances.map(|distance| distance * distance).sum();
        if sum > 0.0 {
            1.0 / (1.0 + squares / sum)
        } else {
            1.0
        }
    };
    costs.iter().map(affinity).collect()
}

/// The clones of a population that is in order of cost.
pub fn select(costs: &[Cost], omega: f64) -> Vec<Cloning> {
    let size = costs.len();
    let affinity = affinities(costs);
    let count = size.div_ceil(SELECTED_ONE_IN);
    let mut selected: Vec<usize> = (0..size).collect();
    selected.sort_by(|&a, &b| affinity[a].total_cmp(&affinity[b]));
    selected.truncate(count);
    selected.extend(0..count);
    selected.sort_unstable();
    selected.dedup();

    let clones_of = |parent: usize| {
        let fitness = if costs[parent] > 0.0 {
            costs[0] / costs[parent]
        } else {
            1.0
        };
        let sigma = omega * affinity[parent] / fitness.max(MIN_FITNESS);
        let copies = (size as f64 * (1.0 - affinity[parent])).round().max(1.0);
        std::iter::repeat_n(Cloning { parent, sigma }, copies as usize)
    };
    selected.into_iter().flat_map(clones_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn affinity_follows_the_lehmer_mean() {
        // Scaled costs 0, 1/4, 1. From the first: (1/16 + 1) / (5/4) = 0.85.
        // From the second: (1/16 + 9/16) / 1.
        let found = affinities(&[100.0, 150.0, 300.0]);
        assert!((found[0] - 1.0 / 1.85).abs() < 1e-12);
        assert!((found[1] - 1.0 / 1.625).abs() < 1e-12);
        assert_eq!(affinities(&[7.0, 7.0]), [1.0, 1.0]);
    }

    #[test]
    fn the_fittest_and_the_most_distant_are_cloned() {
        // The first has Q = 1 and the last, as far from all, too: ties go to the fitter.
        // 5 · (1 − 1/2) rounds to 3.
        let of_first = |sigma| Cloning { parent: 0, sigma };
        assert_eq!(select(&[1.0, 1.0, 1.0, 1.0, 2.0], 0.2), [of_first(0.1); 3]);
        assert_eq!(select(&[3.0; 5], 0.2), [of_first(0.2)]);
    }
}
