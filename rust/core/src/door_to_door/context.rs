//! What every part of a search reads.

use super::fares::{Window, windows};
use super::itineraries::Listing;
use super::problem::Problem;
use super::routes::Railway;
use super::timetable::Timetable;
use crate::control::Control;
use crate::types::{Cost, Price};

/// After a change, a design's program tries so many of the next summed services.
const SUMMED_CONNECTIONS: usize = 3;
/// Costs that differ by less than this share of all parcels' price are the same.
const SAME_COST_SHARE: f64 = 1e-6;

pub struct Context<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control,
    pub seed: u64,
    /// Scales the work of every stage.
    pub effort: f64,
    pub railway: Railway,
    pub summed: Timetable,
    pub windows: Vec<Window>,
    /// The most that any delivery saves a parcel.
    pub best_margin: Price,
    pub same_cost: Cost,
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, control: &'a Control, seed: u64, effort: f64) -> Self {
        let railway = Railway::new(problem);
        let margins = problem.deliveries.iter().map(|delivery| -delivery.price);
        Self {
            summed: Timetable::summed(problem, &railway),
            windows: windows(problem),
            best_margin: margins.fold(0.0, f64::max),
            same_cost: SAME_COST_SHARE * problem.total_parcels(),
            problem,
            control,
            seed,
            effort,
            railway,
        }
    }

    pub fn summed_listing(&self) -> Listing<'_> {
        Listing {
            problem: self.problem,
            railway: &self.railway,
            timetable: &self.summed,
            connections: SUMMED_CONNECTIONS,
        }
    }

    /// A count at full effort, at this one.
    pub fn scaled(&self, count: usize) -> usize {
        (count as f64 * self.effort).ceil() as usize
    }
}
