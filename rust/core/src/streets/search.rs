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

#[derive(Clone, Copy, Default)]
struct Waiting {
    junction: Junction,
    distance: Centimetres,
}

/// A list that is added to without a branch. Whether a street shortens a way is as good as random,
/// and the processor's wrong guesses would take much of a search's time.
#[derive(Default)]
struct Sieve {
    slots: Vec<Waiting>,
    kept: usize,
}

impl Sieve {
    #[inline]
    fn push_if(&mut self, is_kept: bool, waiting: Waiting) {
        match self.slots.get_mut(self.kept) {
            Some(slot) => *slot = waiting,
            None => self.slots.push(waiting),
        }
        self.kept += usize::from(is_kept);
    }

    fn as_slice(&self) -> &[Waiting] {
        &self.slots[..self.kept]
    }

    fn clear(&mut self) {
        self.kept = 0;
    }
}

/// The memory of a search, kept between searches so that a short one costs only what it visits.
pub struct Dijkstra {
    distance: Vec<Centimetres>,
    reached: Vec<Junction>,
    ring: Vec<Vec<Waiting>>,
    /// A bucket is two to this power wide.
    width_bits: u32,
    waiting: usize,
    /// Those of a bucket that no shorter way has reached since they were put in it.
    current: Sieve,
    improved: Sieve,
}

impl Dijkstra {
    pub fn new(rows: usize) -> Self {
        Self {
            distance: vec![UNREACHABLE; rows],
            reached: Vec::new(),
            ring: Vec::new(),
            width_bits: 0,
            waiting: 0,
            current: Sieve::default(),
            improved: Sieve::default(),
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
        self.start_at(root);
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
    }

    /// Scans the bucket in rounds, since a scan can add to the bucket that it came from.
    fn empty_bucket(&mut self, graph: &Graph, bucket: usize) {
        let slot = self.slot(bucket);
        while !self.ring[slot].is_empty() {
            self.waiting -= self.ring[slot].len();
            self.current.clear();
            for waiting in self.ring[slot].drain(..) {
                let is_current = waiting.distance == self.distance[waiting.junction as usize];
                self.current.push_if(is_current, waiting);
            }
            self.scan_current(graph);
            self.queue_improved();
        }
    }

    fn scan_current(&mut self, graph: &Graph) {
        self.improved.clear();
        for from in self.current.as_slice() {
            for exit in graph.exits(from.junction) {
                let junction = exit.to;
                let distance = from.distance.saturating_add(exit.length);
                let shortest = &mut self.distance[junction as usize];
                self.improved
                    .push_if(distance < *shortest, Waiting { junction, distance });
                *shortest = distance.min(*shortest);
            }
        }
    }

    fn queue_improved(&mut self) {
        let improved = self.improved.as_slice();
        for &waiting in improved {
            let slot = self.slot(self.bucket_of(waiting.distance));
            self.ring[slot].push(waiting);
        }
        self.waiting += improved.len();
        self.reached
            .extend(improved.iter().map(|waiting| waiting.junction));
    }

    fn start_at(&mut self, root: Junction) {
        self.distance[root as usize] = 0;
        self.reached.push(root);
        self.ring[0].push(Waiting {
            junction: root,
            distance: 0,
        });
        self.waiting = 1;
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
