//! The parameters of the search.

/// When a run of the method of multipliers stops, if it has not proved its result.
///
/// Work counts the limits looked at, so that no result depends on the clock.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// After this much work, a gap of `good_gap` will do.
    pub polishing_work: u64,
    /// A share of all the parcels.
    pub good_gap: f64,
    /// After this much work, any gap will do.
    pub most_work: u64,
}

#[derive(Debug, Clone)]
pub struct Params {
    /// For the first aim: the most parcels on time.
    pub on_time_effort: Effort,
    /// For the second aim: the most parcels carried.
    pub carried_effort: Effort,
    /// For measuring the gain of one more train or of a longer stop.
    pub trial_effort: Effort,
    /// A gap under this share of all the parcels proves a result.
    pub proven_gap: f64,
    /// The toll that a limit adds when it is overloaded by its whole capacity, for the first aim.
    pub on_time_stiffness: f64,
    pub carried_stiffness: f64,
    /// Soft tolls move the flows fast, and stiff ones the multipliers. So the stiffness is
    /// multiplied by each of these in turn, from one check to the next.
    pub stiffness_cycle: [f64; 5],
    /// Sweeps over the known itineraries for each search for new ones.
    pub sweeps_per_round: usize,
    /// Rounds for each check: a bound, and a repair of the flows into a valid schedule.
    pub rounds_per_check: usize,
    /// What a late parcel is worth to the second aim, where one on time is worth 1.
    pub late_value: f64,
    /// Lots whose deadlines are this close travel together, if no train arrives between them.
    pub deadline_step_s: f64,
    /// How many extra trains get an estimate of their gain.
    pub estimated_trains: usize,
    /// How many of those, and how many longer stops, get their gain measured.
    pub trial_trains: usize,
    pub trial_stops: usize,
    /// Two extra trains from one platform are tried only if they are at least this far apart.
    pub trial_spacing_s: f64,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            on_time_effort: Effort {
                polishing_work: 30_000_000,
                good_gap: 1e-4,
                most_work: 500_000_000,
            },
            carried_effort: Effort {
                polishing_work: 10_000_000,
                good_gap: 2e-3,
                most_work: 150_000_000,
            },
            trial_effort: Effort {
                polishing_work: 1_000_000,
                good_gap: 1e-4,
                most_work: 3_000_000,
            },
            proven_gap: 1e-8,
            on_time_stiffness: 0.3,
            carried_stiffness: 0.1,
            stiffness_cycle: [1.0, 3.0, 9.0, 27.0, 81.0],
            sweeps_per_round: 4,
            rounds_per_check: 5,
            late_value: 0.05,
            deadline_step_s: 300.0,
            estimated_trains: 200,
            trial_trains: 6,
            trial_stops: 3,
            trial_spacing_s: 900.0,
        }
    }
}

/// A longer stop handles this many times the parcels.
pub const LONGER_STOP_FACTOR: f64 = 2.0;

/// The share of an amount below which a remainder is only rounding.
pub(super) const ROUNDING: f64 = 1e-9;
