//! Opens a terminal, if need be in place of a weak one: the add of Kuehn and Hamburger (1963).

use rand::RngExt;

use super::Context;
use super::steps::feed;
use crate::numbers::greatest_by;
use crate::random::Random;
use crate::service::search::state::State;
use crate::types::SiteId;

/// The site is the relaxation's favourite among up to so many drawn at random.
const TOURNAMENT: usize = 4;

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let entrants = random.random_range(1..=TOURNAMENT);
    let drawn = (0..entrants).map(|_| SiteId::new(random.random_range(0..state.feeds.len())));
    let vacant = drawn.filter(|&site| state.feeds[site].is_none());
    let site = greatest_by(vacant, |&site| context.guide.openings.sites[site])?;
    let station = context.catchments.best_station(state, site, None)?;
    feed(state, site, station, random);
    Some(())
}
