//! Stopping a running search, and watching it, from another thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

pub struct Control {
    started: Instant,
    time_limit: Option<f64>,
    cancelled: AtomicBool,
    progress: AtomicU64,
}

impl Control {
    /// Starts the clock. Without a limit in seconds, searches stop by work done and so are
    /// repeatable.
    pub fn new(time_limit: Option<f64>) -> Self {
        Self {
            started: Instant::now(),
            time_limit,
            cancelled: AtomicBool::new(false),
            progress: AtomicU64::new(0),
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn is_timed(&self) -> bool {
        self.time_limit.is_some()
    }

    pub fn stopped(&self) -> bool {
        self.past(1.0)
    }

    /// Whether the run is cancelled or has used this share of its time.
    pub fn past(&self, share: f64) -> bool {
        self.cancelled.load(Relaxed)
            || self
                .time_limit
                .is_some_and(|limit| self.seconds() >= share * limit)
    }

    /// For a loop that runs from now until this share of the time limit: how far it is at each
    /// turn, from 0 to 1. Without a limit it has no turns.
    pub fn shares_until(&self, share: f64) -> impl Iterator<Item = f64> {
        let start = self.seconds();
        std::iter::from_fn(move || {
            let end = share * self.time_limit?;
            (!self.past(share)).then(|| ((self.seconds() - start) / (end - start)).min(1.0))
        })
    }

    /// 0 without a limit.
    pub fn share_of_time(&self) -> f64 {
        self.time_limit.map_or(0.0, |limit| self.seconds() / limit)
    }

    /// The share of the time that lies this part of the way from now to another.
    pub fn part_way_to(&self, share: f64, part: f64) -> f64 {
        self.share_of_time() + part * (share - self.share_of_time())
    }

    pub fn report(&self, share_done: f64) {
        self.progress.store(share_done.to_bits(), Relaxed);
    }

    /// The share done, by work or by the clock, whichever is further.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.progress.load(Relaxed))
            .max(self.share_of_time())
            .min(1.0)
    }
}
