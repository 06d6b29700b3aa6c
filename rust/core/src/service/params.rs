//! The parameters of the optimal service. One set serves every case.

/// A value at the first epoch, when packing starts, and at the last. In between it is geometric.
#[derive(Clone)]
pub struct Ramp {
    pub first: f64,
    pub at_packing: f64,
    pub last: f64,
}

/// Work is as in `types::Work`.
#[derive(Clone)]
pub struct Params {
    /// Scales all work.
    pub effort: f64,

    /// The work of one chain: for each pair, at the least, and at the most.
    pub chain_work_per_pair: f64,
    pub min_chain_work: f64,
    pub max_chain_work: f64,
    /// Small problems get more chains, up to this work in all, within these numbers.
    pub population_work: f64,
    pub min_chains: usize,
    pub max_chains: usize,
    /// After each epoch a chain updates its multipliers and routes, and cools.
    pub epochs: usize,
    /// After every so many epochs, copies of the best chain replace this share of the chains.
    pub epochs_to_select: usize,
    pub replaced_share: f64,

    /// As a share of what a terminal earns. A chain that starts from a given design is never
    /// hotter than `warm_temperature`.
    pub temperature: Ramp,
    pub warm_temperature: f64,
    /// A limit's price rises by so many mean margins as its load grows by its capacity.
    pub stiffness: Ramp,
    /// The share of the epochs after which the chains pack their pairs into the capacities.
    pub packing_from: f64,
    /// How far a multiplier moves toward its limit's present price in one update.
    pub multiplier_step: f64,

    /// The most steps of the volume algorithm: at the root, and at any other node.
    pub root_steps: usize,
    pub node_steps: usize,
    /// The most work at the root and in branching; and the latter as a share of the search's.
    pub root_work: f64,
    pub branching_work: f64,
    pub branching_share: f64,

    /// A chain that tries the best plan without some limits has so many epochs, and this much
    /// work at the least. Beyond that it gets this share of a chain's.
    pub trial_epochs: usize,
    pub min_trial_work: f64,
    pub trial_share: f64,

    /// Under a time limit, the root, the search and those trials end at these shares of it.
    pub root_until: f64,
    pub search_until: f64,
    pub trials_until: f64,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            effort: 1.0,
            chain_work_per_pair: 2e5,
            min_chain_work: 2e6,
            max_chain_work: 6e9,
            population_work: 1.0e9,
            min_chains: 2,
            max_chains: 16,
            epochs: 80,
            epochs_to_select: 10,
            replaced_share: 0.25,
            temperature: Ramp {
                first: 0.03,
                at_packing: 0.001,
                last: 0.0001,
            },
            warm_temperature: 0.005,
            stiffness: Ramp {
                first: 1.5,
                at_packing: 8.0,
                last: 1000.0,
            },
            packing_from: 0.8,
            multiplier_step: 0.3,
            root_steps: 1000,
            node_steps: 100,
            root_work: 4e9,
            branching_work: 1.5e9,
            branching_share: 0.4,
            root_until: 0.2,
            search_until: 0.8,
            trials_until: 0.88,
            trial_epochs: 6,
            min_trial_work: 2e6,
            trial_share: 0.02,
        }
    }
}

impl Params {
    /// The work of each chain, on a problem of so many pairs.
    pub(super) fn chain_work(&self, pairs: usize) -> f64 {
        let work = self.chain_work_per_pair * pairs as f64;
        work.clamp(self.min_chain_work, self.max_chain_work)
    }

    /// An even number, which shares out well among threads.
    pub(super) fn chains(&self, pairs: usize) -> usize {
        let twos = (0.5 * self.population_work / self.chain_work(pairs)).round() as usize;
        (2 * twos).clamp(self.min_chains, self.max_chains)
    }
}
