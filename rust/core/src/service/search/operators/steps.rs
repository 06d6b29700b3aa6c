//! The steps that several operators share.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Context, relocate_terminal};
use crate::numbers::least_by;
use crate::random::{Random, biased_index};
use crate::service::search::state::State;
use crate::types::{SiteId, StationId};

/// A weak terminal is the least loaded of so many drawn at random.
const TOURNAMENT: usize = 3;
/// A favoured one is the relaxation's favourite among up to so many drawn at random.
const FAVOUR: usize = 8;
/// After a station changes, each of its terminals tries so many other sites.
const RELOCATIONS: usize = 2;

pub fn any_terminal(state: &State, random: &mut Random) -> Option<SiteId> {
    state.terminals().choose(random).copied()
}

pub fn weak_terminal(state: &State, random: &mut Random) -> Option<SiteId> {
    let drawn = (0..TOURNAMENT).filter_map(|_| any_terminal(state, random));
    least_by(drawn, |&site| state.load(state.problem.limits.site(site)))
}

/// One of a list that has the nearest first, the nearer the likelier.
pub fn near<T: Copy>(nearest_first: &[T], random: &mut Random) -> Option<T> {
    nearest_first
        .get(biased_index(random, nearest_first.len()))
        .copied()
}

/// One of the first `count`, the nearer the likelier.
pub fn among_nearest<T: Copy>(nearest_first: &[T], count: usize, random: &mut Random) -> Option<T> {
    near(&nearest_first[..count.min(nearest_first.len())], random)
}

pub fn terminals_of(state: &State, station: StationId) -> Vec<SiteId> {
    let is_fed = |&site: &SiteId| state.feeds[site] == Some(station);
    state.terminals().iter().copied().filter(is_fed).collect()
}

pub fn close(state: &mut State, site: SiteId) {
    state.set_feed(site, None);
    state.reassign_clients_of(site);
}

/// Opens a terminal or gives it another station. At the limit, a weak terminal makes way.
pub fn feed(state: &mut State, site: SiteId, station: StationId, random: &mut Random) {
    if state.feeds[site].is_none() && !state.has_room_for_terminal() {
        let Some(weak) = weak_terminal(state, random) else {
            return;
        };
        state.set_feed(weak, None);
        state.set_feed(site, Some(station));
        state.reassign_around(site);
        state.reassign_clients_of(weak);
    } else {
        state.set_feed(site, Some(station));
        state.reassign_around(site);
    }
}

/// Gives each terminal of a station the best other, or closes it. Returns their sites.
pub fn evacuate(state: &mut State, context: &Context, station: StationId) -> Vec<SiteId> {
    let sites = terminals_of(state, station);
    for &site in &sites {
        let other = context.catchments.best_station(state, site, Some(station));
        state.set_feed(site, other);
    }
    for &site in &sites {
        state.reassign_around(site);
    }
    sites
}

/// Lets terminals move to better sites near by, and closes those that no longer pay.
pub fn settle(state: &mut State, context: &Context, sites: &[SiteId], random: &mut Random) {
    for &site in sites {
        let mut site = site;
        for _ in 0..RELOCATIONS {
            let mut moved_to = None;
            let has_moved = state.try_change(|state| {
                moved_to = relocate_terminal::relocate(state, context, site, false, random);
            });
            site = moved_to.filter(|_| has_moved).unwrap_or(site);
        }
        if state.feeds[site].is_some() && state.problem.data.terminal_cost > 0.0 {
            state.try_change(|state| close(state, site));
        }
    }
}

/// One of `items`, the likelier for a greater share in the relaxation.
pub fn favoured<T: Copy>(items: &[T], share: impl Fn(T) -> f64, random: &mut Random) -> Option<T> {
    let mut best = *items.choose(random)?;
    for _ in 0..random.random_range(0..FAVOUR) {
        let rival = *items.choose(random)?;
        if share(rival) > share(best) {
            best = rival;
        }
    }
    Some(best)
}
