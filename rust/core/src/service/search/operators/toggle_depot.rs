//! Connects a depot or disconnects it: the add and drop of Kuehn and Hamburger (1963).

use rand::seq::IndexedRandom;

use super::toggle_hub::follow_up;
use super::{Context, fit_budget};
use crate::random::Random;
use crate::service::search::state::State;

/// A move here reassigns every client.
const WEIGHT: f64 = 0.1;

pub fn weight(context: &Context) -> f64 {
    if context.free_depots.is_empty() {
        0.0
    } else {
        WEIGHT
    }
}

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let depot = *context.free_depots.choose(random)?;
    state.set_depot(depot, !state.depots[depot]);
    state.reassign_all();
    fit_budget::after_opening(state, context, random);
    follow_up(state, context, random);
    Some(())
}
