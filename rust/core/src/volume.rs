//! The volume algorithm (Barahona and Anbil): subgradient ascent along a running mean of subgradients.

pub struct Volume {
    /// The multipliers to evaluate next; none is negative.
    pub trial: Vec<f64>,
    /// The best multipliers so far, and their value.
    pub centre: Vec<f64>,
    pub value: f64,
    /// The weight that the last subgradient got in the mean.
    pub blend: f64,
    pub steps: usize,
    scale: Vec<f64>,
    direction: Vec<f64>,
    stride: f64,
    most_blend: f64,
    failures: usize,
    checkpoint: f64,
    stalled: bool,
}

const CHECK_EVERY: usize = 100;

impl Volume {
    /// `scale` is how far each multiplier moves per unit of subgradient, relative to the others.
    pub fn new(start: Vec<f64>, scale: Vec<f64>) -> Self {
        Self {
            centre: start.clone(),
            direction: vec![0.0; start.len()],
            trial: start,
            value: f64::NEG_INFINITY,
            blend: 1.0,
            steps: 0,
            scale,
            stride: 0.1,
            most_blend: 0.1,
            failures: 0,
            checkpoint: f64::NEG_INFINITY,
            stalled: false,
        }
    }

    pub fn converged(&self) -> bool {
        self.stalled
    }

    /// Takes the value and subgradient at `trial` and moves it on, toward `target`. True if it was the best so far.
    pub fn step(&mut self, value: f64, slope: &[f64], target: f64) -> bool {
        let (mut ss, mut sd, mut dd) = (0.0, 0.0, 0.0);
        for (i, &s) in slope.iter().enumerate() {
            let d = self.direction[i];
            if self.centre[i] > 0.0 || d > 0.0 || s > 0.0 {
                (ss, sd, dd) = (
                    ss + self.scale[i] * s * s,
                    sd + self.scale[i] * s * d,
                    dd + self.scale[i] * d * d,
                );
            }
        }
        let shortest = (dd - sd) / (ss - 2.0 * sd + dd).max(f64::MIN_POSITIVE);
        self.blend = if self.steps == 0 {
            1.0
        } else {
            shortest.clamp(0.1 * self.most_blend, self.most_blend)
        };
        self.direction
            .iter_mut()
            .zip(slope)
            .for_each(|(d, s)| *d += self.blend * (s - *d));

        let improved = value > self.value;
        if improved {
            (self.value, self.failures) = (value, 0);
            self.centre.copy_from_slice(&self.trial);
            self.stride = (self.stride * if sd >= 0.0 { 1.1 } else { 1.0 }).min(2.0);
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(15) {
                self.stride *= 0.66;
            }
        }
        self.steps += 1;
        if self.steps.is_multiple_of(CHECK_EVERY) {
            let gain =
                (self.value - self.checkpoint) / (target - self.value).max(f64::MIN_POSITIVE);
            self.stalled = gain < 0.003;
            if gain < 0.1 {
                self.most_blend = (0.5 * self.most_blend).max(0.01);
            }
            self.checkpoint = self.value;
        }

        let moves = |&i: &usize| self.centre[i] > 0.0 || self.direction[i] > 0.0;
        let norm: f64 = (0..slope.len())
            .filter(moves)
            .map(|i| self.scale[i] * self.direction[i].powi(2))
            .sum();
        self.stalled |= norm < 1e-12;
        let length = self.stride * (target - self.value).max(0.0) / norm.max(1e-12);
        for (i, trial) in self.trial.iter_mut().enumerate() {
            *trial = (self.centre[i] + length * self.scale[i] * self.direction[i]).max(0.0);
        }
        improved
    }
}
