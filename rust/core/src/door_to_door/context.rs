//! What every part of a search reads.

use std::sync::OnceLock;

use super::fares::{Window, windows};
use super::itineraries::Listing;
use super::problem::Problem;
use super::routes::Railway;
use super::timetable::Timetable;
use crate::control::Control;
use crate::types::{Cost, Price, Work};

/// After a change, a design's program tries so many of the next summed services.
const SUMMED_CONNECTIONS: usize = 3;
/// Costs that differ by less than this share of all parcels' price are the same.
const SAME_COST_SHARE: f64 = 1e-6;
/// A city of so many lots, or so many deliveries, has so much work in all.
const CITY_LOTS: f64 = 2400.0;
const CITY_DELIVERIES: f64 = 60_000.0;
const CITY_WORK: f64 = 1.2e10;
/// Work grows with this power of the size, and is at least that of this share of a city.
const WORK_POWER: f64 = 0.7;
const LEAST_SIZE: f64 = 0.04;

pub struct Context<'a> {
    pub problem: &'a Problem,
    pub control: &'a Control,
    pub seed: u64,
    /// Scales the work of every stage.
    pub effort: f64,
    pub railway: Railway,
    pub summed: Timetable,
    real: OnceLock<Timetable>,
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
            real: OnceLock::new(),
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
            given: None,
        }
    }

    /// Every train as a service of its own.
    pub fn real(&self) -> &Timetable {
        let each_train = (0..self.problem.trains.len()).map(|train| vec![train]);
        self.real
            .get_or_init(|| Timetable::new(self.problem, &self.railway, each_train))
    }

    /// The steps of an ascent, which is of no use if it is cut as short as the rest.
    pub fn steps(&self, at_full_effort: usize) -> usize {
        (at_full_effort as f64 * self.effort.cbrt()) as usize
    }

    /// A share of the work of a whole search.
    pub fn work(&self, share: f64) -> Work {
        let by_lots = self.problem.lots.len() as f64 / CITY_LOTS;
        let by_deliveries = self.problem.deliveries.len() as f64 / CITY_DELIVERIES;
        let size = by_lots.max(by_deliveries).max(LEAST_SIZE);
        (share * self.effort * CITY_WORK * size.powf(WORK_POWER)) as Work
    }
}
