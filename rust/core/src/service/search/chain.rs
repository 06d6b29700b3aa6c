//! One run of simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).

use rand::seq::SliceRandom;

use super::operators::{Context, OPERATORS, OperatorStatistics, draw_operator};
use super::repair::{close_idle_terminals, repair, solution_of};
use super::state::State;
use crate::control::Control;
use crate::random::{Random, exponential};
use crate::service::Service;
use crate::types::{Cost, Price, Work};

/// Multipliers are updated so many times in an epoch, each after all clients are reassigned.
const UPDATES: usize = 3;
/// A gain below this share of the temperature is rounding, and no win.
const WIN: f64 = 1e-6;
/// The clock is read after every so many moves.
const MOVES_BETWEEN_CHECKS: usize = 16;
/// The work of drawing, judging and undoing a move.
const MOVE_WORK: Work = 120;

/// The conditions of one epoch.
pub struct Epoch {
    pub temperature: Cost,
    pub stiffness: Price,
    pub multiplier_step: f64,
    pub work: Work,
    /// The share of the time limit at which it ends, whatever its work.
    pub until: f64,
}

#[derive(Clone)]
pub struct Chain<'a> {
    pub state: State<'a>,
    /// The best solution so far, and the plan that it is.
    pub best: Service,
    pub best_state: State<'a>,
    pub max_temperature: Cost,
    /// In the order of `OPERATORS`.
    pub statistics: Vec<OperatorStatistics>,
}

impl<'a> Chain<'a> {
    pub fn new(state: State<'a>, max_temperature: Cost) -> Self {
        let mut best_state = state.clone();
        repair(&mut best_state);
        let best = solution_of(&mut best_state);
        Self {
            state,
            best,
            best_state,
            max_temperature,
            statistics: OperatorStatistics::of_all(),
        }
    }

    pub fn run(
        &mut self,
        epoch: &Epoch,
        context: &Context,
        random: &mut Random,
        control: &Control,
    ) {
        self.state
            .penalties
            .set_stiffness(&self.state.problem.limits, epoch.stiffness);
        let end = self.state.work + epoch.work;
        let temperature = epoch.temperature.min(self.max_temperature);
        self.update_prices(epoch, random);
        while self.state.work < end && !control.past(epoch.until) {
            for _ in 0..MOVES_BETWEEN_CHECKS {
                self.try_move(temperature, context, random);
            }
        }
        close_idle_terminals(&mut self.state);
        self.keep_if_best();
    }

    fn keep_if_best(&mut self) {
        self.state.commit();
        let mark = self.state.mark();
        repair(&mut self.state);
        let solution = solution_of(&mut self.state);
        if solution.order(&self.best).is_lt() {
            self.best = solution;
            self.best_state.clone_from(&self.state);
        }
        self.state.undo_to(&mark);
    }

    fn update_prices(&mut self, epoch: &Epoch, random: &mut Random) {
        let state = &mut self.state;
        let mut clients: Vec<_> = state.problem.clients().collect();
        state.generate_routes(&mut vec![false; state.problem.network.station_count()]);
        for _ in 0..UPDATES {
            state.penalties.update_multipliers(epoch.multiplier_step);
            clients.shuffle(random);
            for &client in &clients {
                state.try_change(|state| state.reassign(client));
                state.commit();
            }
        }
    }

    fn try_move(&mut self, temperature: Cost, context: &Context, random: &mut Random) {
        let state = &mut self.state;
        let index = draw_operator(context, random);
        let mark = state.mark();
        let work_before = state.work;
        let threshold = mark.value() + temperature * exponential(random);
        let is_made = (OPERATORS[index].apply)(state, context, random).is_some();
        state.work += MOVE_WORK;

        let statistics = &mut self.statistics[index];
        statistics.tries += u64::from(is_made);
        statistics.work += state.work - work_before;
        if is_made && state.value() < threshold {
            statistics.wins += u64::from(state.value() < mark.value() - WIN * temperature);
            state.commit();
        } else {
            state.undo_to(&mark);
        }
    }
}
