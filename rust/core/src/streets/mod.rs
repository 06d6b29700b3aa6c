//! Shortest drives between many pairs of junctions of a street network.

mod graph;
mod search;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::{Invalid, require};
use graph::Graph;
use search::Dijkstra;

/// The index of a junction.
pub type Junction = u32;

/// A length. Whole numbers add up alike in any order, so no result depends on the threads.
pub type Centimetres = u32;

/// The length of a drive that no street allows, or that is longer than the equator.
pub const UNREACHABLE: Centimetres = Centimetres::MAX;

/// A stretch of street, in a direction in which it may be driven.
#[derive(Debug, Clone, Copy)]
pub struct Street {
    pub from: Junction,
    pub to: Junction,
    pub length: Centimetres,
}

/// Two junctions to be measured. Neighbouring pairs with the same `root` share their searches.
#[derive(Debug, Clone, Copy)]
pub struct JunctionPair {
    pub root: Junction,
    pub other: Junction,
}

/// The shortest drives between a pair, which one-way streets make unequal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct BothWays {
    pub from_root: Centimetres,
    pub to_root: Centimetres,
}

/// A street network. Searches are fastest if junctions near each other have indices that are too.
pub struct Streets {
    junctions: usize,
    forward: Graph,
    backward: Graph,
}

impl Streets {
    pub fn new(junctions: usize, streets: &[Street]) -> Result<Self, Invalid> {
        let most_rows = junctions.saturating_add(streets.len());
        require(
            most_rows < Junction::MAX as usize,
            "too many junctions and streets",
        )?;
        let has_known_ends = |street: &Street| (street.from.max(street.to) as usize) < junctions;
        require(
            streets.iter().all(has_known_ends),
            "a street ends at an unknown junction",
        )?;

        let reverse = |street: &Street| Street {
            from: street.to,
            to: street.from,
            ..*street
        };
        let reversed: Vec<Street> = streets.iter().map(reverse).collect();
        Ok(Self {
            junctions,
            forward: Graph::new(junctions, streets),
            backward: Graph::new(junctions, &reversed),
        })
    }

    /// Measures the pairs on the current thread pool, with two searches for each run of one root.
    pub fn measure(&self, pairs: &[JunctionPair]) -> Result<Vec<BothWays>, Invalid> {
        let has_known_ends =
            |pair: &JunctionPair| (pair.root.max(pair.other) as usize) < self.junctions;
        require(
            pairs.iter().all(has_known_ends),
            "a pair names an unknown junction",
        )?;

        let rows = self.forward.rows().max(self.backward.rows());
        let runs: Vec<&[JunctionPair]> = pairs.chunk_by(|a, b| a.root == b.root).collect();
        let measured: Vec<Vec<BothWays>> = runs
            .into_par_iter()
            .map_init(
                || Dijkstra::new(rows),
                |search, run| self.measure_run(search, run),
            )
            .collect();
        Ok(measured.concat())
    }

    fn measure_run(&self, search: &mut Dijkstra, run: &[JunctionPair]) -> Vec<BothWays> {
        let root = run[0].root;
        let others: Vec<Junction> = run.iter().map(|pair| pair.other).collect();
        let from_root = search.distances(&self.forward, root, &others);
        let to_root = search.distances(&self.backward, root, &others);
        let both_ways = |(from_root, to_root)| BothWays { from_root, to_root };
        from_root.into_iter().zip(to_root).map(both_ways).collect()
    }
}
