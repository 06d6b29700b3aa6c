//! Shortest paths from one junction, with buckets in place of a heap.
//!
//! Junctions wait in a ring of buckets by their distance, as in Dial's algorithm. A bucket is about
//! one street wide and is not sorted: a junction that is reached by a shorter way is simply scanned
//! again (Δ-stepping; Meyer and Sanders 2003). Once a bucket is empty, every distance up to its far
//! edge is exact. Streets are of like lengths, so few junctions are scanned twice.

use super::graph::Graph;
use super::{Centimetres, Junction, UNREACHABLE};

/// Buckets are widened until the longest street spans no more of them than this.
const MOST_BUCKETS_A_STREET: Centimetres = 4096;

#[derive(Clone, Copy)]
struct Waiting {
    junction: Junction,
    distance: Centimetres,
}

/// The memory of a search, kept between searches so that a short one costs only what it visits.
pub struct Search {
    distance: Vec<Centimetres>,
    reached: Vec<Junction>,
    ring: Vec<Vec<Waiting>>,
    /// A bucket is two to this power wide.
    width_bits: u32,
    waiting: usize,
}

impl Search {
    pub fn new(junctions: usize) -> Self {
        Self {
            distance: vec![UNREACHABLE; junctions],
            reached: Vec::new(),
            ring: Vec::new(),
            width_bits: 0,
            waiting: 0,
        }
    }

    /// The distance to each target. The search ends as soon as all of them are known.
    pub fn distances(
        &mut self,
        graph: &Graph,
        root: Junction,
        targets: &[Junction],
    ) -> Vec<Centimetres> {
        self.reset(graph);
        self.reach(root, 0);
        let mut unknown = targets;
        let mut bucket = 0;
        while self.waiting > 0 && !unknown.is_empty() {
            self.empty_bucket(graph, bucket);
            let is_known = |target: &&Junction| self.is_settled(**target, bucket);
            unknown = &unknown[unknown.iter().take_while(is_known).count()..];
            bucket += 1;
        }
        targets
            .iter()
            .map(|&target| self.distance[target as usize])
            .collect()
    }

    fn reset(&mut self, graph: &Graph) {
        for junction in self.reached.drain(..) {
            self.distance[junction as usize] = UNREACHABLE;
        }
        let least_width = graph.longest_street / MOST_BUCKETS_A_STREET;
        self.width_bits = graph.median_street.max(least_width).max(1).ilog2();
        // The ring spans the longest street from anywhere in the bucket that is being emptied.
        let buckets = (graph.longest_street >> self.width_bits) as usize + 2;
        self.ring.resize(buckets.next_power_of_two(), Vec::new());
        self.ring.iter_mut().for_each(Vec::clear);
        self.waiting = 0;
    }

    fn empty_bucket(&mut self, graph: &Graph, bucket: usize) {
        let slot = self.slot(bucket);
        // First in, first out: the other order can scan a junction exponentially often.
        let mut scanned = 0;
        while let Some(&Waiting { junction, distance }) = self.ring[slot].get(scanned) {
            scanned += 1;
            let is_outdated = distance > self.distance[junction as usize];
            if is_outdated {
                continue;
            }
            for exit in graph.exits(junction) {
                self.reach(exit.to, distance.saturating_add(exit.length));
            }
        }
        self.ring[slot].clear();
        self.waiting -= scanned;
    }

    #[inline]
    fn reach(&mut self, junction: Junction, distance: Centimetres) {
        let shortest = &mut self.distance[junction as usize];
        if distance >= *shortest {
            return;
        }
        if *shortest == UNREACHABLE {
            self.reached.push(junction);
        }
        *shortest = distance;
        let slot = self.slot(self.bucket_of(distance));
        self.ring[slot].push(Waiting { junction, distance });
        self.waiting += 1;
    }

    fn is_settled(&self, junction: Junction, emptied_bucket: usize) -> bool {
        let distance = self.distance[junction as usize];
        distance != UNREACHABLE && self.bucket_of(distance) <= emptied_bucket
    }

    fn bucket_of(&self, distance: Centimetres) -> usize {
        (distance >> self.width_bits) as usize
    }

    fn slot(&self, bucket: usize) -> usize {
        bucket & (self.ring.len() - 1)
    }
}
