//! The parameters of the cover's searches and bound. One set, the default, serves every case.

#[derive(Clone, Debug)]
pub struct Params {
    /// The most steps of the bound, which is worked out once in so many.
    pub bound_steps: usize,
    pub steps_per_check: usize,
    /// It ends once it is this share above the sum of the sites' openings.
    pub estimate_margin: f64,
    /// The sizes of its steps, for the openings and for the duals. Their product must be below 1.
    pub opening_step: f64,
    pub dual_step: f64,
    /// The greater this is, the sooner the mean of the duals forgets the early steps.
    pub mean_decay: f64,
    /// A cover is dense if more sites than this reach the mean customer.
    pub dense_reach: usize,
    /// The walk on a dense cover: about how many representatives a site reaches at first, and how
    /// many sampled sites a customer. A sample lasts for so much work for each of its arcs.
    pub first_representatives: usize,
    pub sampled_sites: usize,
    pub spell_work_per_arc: u64,
    /// The independent walks toward fewer terminals, and how often they compare results.
    pub walks: usize,
    pub rounds: u64,
    /// How many swaps are tried on the flow itself in each step.
    pub swaps_tried: usize,
    /// The most steps for which a site that closed, or that opened, may not change again.
    pub closed_tenure: u64,
    pub opened_tenure: u64,
    /// A short customer counts for this much, and for the rest by the share that is unserved.
    pub base_shortage: f64,
    /// In the estimate of what closing a site loses: the weight of parcels that could go elsewhere,
    /// and the share of the room there that is taken to be theirs.
    pub displaced_weight: f64,
    pub usable_room: f64,
    /// The noise on the estimate of a swap, which breaks ties.
    pub estimate_noise: f64,
    /// The first temperature of the last mile's annealing, as a share of a terminal's cost.
    pub temperature: f64,
    /// Above 1, it reaches zero before the work is done.
    pub cooling_rate: f64,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            bound_steps: 1500,
            steps_per_check: 100,
            estimate_margin: 0.001,
            opening_step: 2.0,
            dual_step: 0.4,
            mean_decay: 6.0,
            dense_reach: 120,
            first_representatives: 25,
            sampled_sites: 60,
            spell_work_per_arc: 60,
            walks: 2,
            rounds: 40,
            swaps_tried: 4,
            closed_tenure: 3,
            opened_tenure: 2,
            base_shortage: 0.3,
            displaced_weight: 0.5,
            usable_room: 0.3,
            estimate_noise: 0.01,
            temperature: 0.05,
            cooling_rate: 1.2,
        }
    }
}
