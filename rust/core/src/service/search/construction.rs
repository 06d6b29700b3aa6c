//! A chain's first plan: the relaxation rounded at random, or a given design.

use rand::RngExt;

use super::catchments::Catchments;
use super::state::State;
use crate::random::Random;
use crate::service::Design;
use crate::service::bound::Openings;
use crate::types::{HubId, SiteId, StationId};

/// A site's share in the relaxation counts with up to this much noise.
const SITE_NOISE: f64 = 0.3;
/// A new terminal must win this share of what it would save alone, or it waits for a later pass.
const SHARES_TO_WIN: [f64; 3] = [0.5, 0.2, 0.0];

/// Opens each depot, hub and station with the probability that the relaxation gives it, and then
/// the terminals that pay, the likeliest first.
pub fn round(state: &mut State, openings: &Openings, catchments: &Catchments, random: &mut Random) {
    let problem = state.problem;
    let network = problem.network;
    for depot in network.depots() {
        if random.random::<f64>() < openings.depots[depot] {
            state.set_depot(depot, true);
        }
    }
    open_hubs(state, |hub| random.random::<f64>() < openings.hubs[hub]);

    let is_drawn = |&station: &StationId| {
        random.random::<f64>() < openings.stations[station] && state.may_open(station)
    };
    let stations: Vec<_> = network.stations().filter(is_drawn).collect();
    stations.iter().for_each(|&station| state.claim(station));

    let with_noise = |site| {
        (
            openings.sites[site] + SITE_NOISE * random.random::<f64>(),
            site,
        )
    };
    let mut sites: Vec<(f64, SiteId)> = problem.sites().map(with_noise).collect();
    sites.sort_by(|a, b| b.0.total_cmp(&a.0));
    for share_to_win in SHARES_TO_WIN {
        for &(_, site) in &sites {
            if state.feeds[site].is_none() && state.has_room_for_terminal() {
                try_terminal(state, catchments, site, share_to_win);
            }
        }
    }
    stations.iter().for_each(|&station| state.release(station));
}

fn try_terminal(state: &mut State, catchments: &Catchments, site: SiteId, share_to_win: f64) {
    let Some(station) = catchments.best_station(state, site, None) else {
        return;
    };
    let alone = catchments.saving(state, site, station).max(0.0);
    let mark = state.mark();
    state.set_feed(site, Some(station));
    state.reassign_around(site);
    if state.value() >= mark.value() - share_to_win * alone {
        state.undo_to(&mark);
    }
    state.commit();
}

/// Builds as much of a design as the problem allows. A terminal that has lost its station takes
/// the best other.
pub fn rebuild(state: &mut State, design: &Design, catchments: &Catchments) {
    let problem = state.problem;
    for depot in problem.network.depots() {
        state.set_depot(depot, true);
    }
    open_hubs(state, |hub| design.hubs[hub]);

    let mut stranded = Vec::new();
    for site in problem.sites() {
        let Some(station) = design.feeds[site] else {
            continue;
        };
        if !state.may_open(station) || problem.feeders(site)[station].price.is_infinite() {
            stranded.push(site);
        } else if state.has_room_for_terminal() {
            state.set_feed(site, Some(station));
        }
    }
    for site in stranded {
        if state.has_room_for_terminal() {
            let station = catchments.best_station(state, site, None);
            state.set_feed(site, station);
        }
    }
    state.reassign_all();
}

fn open_hubs(state: &mut State, mut is_wanted: impl FnMut(HubId) -> bool) {
    let problem = state.problem;
    for hub in problem.network.hubs() {
        let is_free = !state.is_open(problem.network.layout.hub_station[hub]);
        if is_wanted(hub) && problem.data.hubs.status[hub].may_open() && is_free {
            state.set_hub(hub, true);
        }
    }
    state.generate_routes(&mut vec![false; problem.network.station_count()]);
}
