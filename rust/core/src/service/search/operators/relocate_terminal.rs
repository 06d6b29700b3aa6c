//! Moves a terminal to a site near by: the interchange of Teitz and Bart (1968).

use rand::RngExt;

use super::Context;
use super::steps::{any_terminal, near};
use crate::random::Random;
use crate::service::search::state::State;
use crate::types::SiteId;

/// The share of moves in which the terminal chooses its station anew.
const REFED: f64 = 0.3;

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let site = any_terminal(state, random)?;
    let is_refed = random.random_bool(REFED);
    relocate(state, context, site, is_refed, random).map(|_| ())
}

/// Returns the new site. It changes nothing if there is none.
pub fn relocate(
    state: &mut State,
    context: &Context,
    site: SiteId,
    is_refed: bool,
    random: &mut Random,
) -> Option<SiteId> {
    let problem = state.problem;
    let old_station = state.feeds[site]?;
    let client = near(&problem.clients_of[site], random)?.client;
    let new_site = near(problem.last_miles(client), random)?.site;
    if state.feeds[new_site].is_some() {
        return None;
    }
    let must_refeed = problem.feeders(new_site)[old_station].price.is_infinite();
    let station = match is_refed || must_refeed {
        true => context.catchments.best_station(state, new_site, None)?,
        false => old_station,
    };

    state.set_feed(new_site, Some(station));
    state.set_feed(site, None);
    state.reassign_around(new_site);
    state.reassign_clients_of(site);
    Some(new_site)
}
