//! How often each operator is tried, and how often it wins.

use super::operators::Mutation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MutationStatistics {
    pub name: &'static str,
    pub tries: u64,
    /// The tries that gave an antibody better than its parent.
    pub wins: u64,
}

#[derive(Default)]
pub struct Statistics {
    tries: [u64; Mutation::ALL.len()],
    wins: [u64; Mutation::ALL.len()],
    /// The tries in the chains of mutations, which leaves out the clones' restarts.
    pub mutations: u64,
}

impl Statistics {
    pub fn record(&mut self, operator: Mutation, has_won: bool) {
        self.tries[operator as usize] += 1;
        self.wins[operator as usize] += u64::from(has_won);
    }

    pub fn add(&mut self, other: &Self) {
        for operator in 0..Mutation::ALL.len() {
            self.tries[operator] += other.tries[operator];
            self.wins[operator] += other.wins[operator];
        }
        self.mutations += other.mutations;
    }

    pub fn by_operator(&self) -> Vec<MutationStatistics> {
        let of = |operator: Mutation| MutationStatistics {
            name: operator.name(),
            tries: self.tries[operator as usize],
            wins: self.wins[operator as usize],
        };
        Mutation::ALL.map(of).to_vec()
    }
}
