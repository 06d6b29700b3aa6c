//! Rehub: opens, closes or moves hubs.
//!
//! These are the single and double exchanges of Klincewicz (1991), with odds from the relaxation.

use rand::RngExt;
use rand::seq::IndexedRandom;

use self::HubChange::{Close, Open};
use super::{Antibody, Mutator, Rejection};
use crate::location::Solution;
use crate::location::search::mutator::Area;
use crate::random::biased_index;
use crate::types::{ClientId, Cost, HubId};

#[derive(Clone, Copy, PartialEq)]
enum HubChange {
    Close,
    Open,
}

/// Each as often as it is listed.
const SHAPES: [&[HubChange]; 6] = [
    &[Close],
    &[Open],
    &[Close, Open],
    &[Close, Open],
    &[Close, Close, Open],
    &[Close, Open, Close, Open],
];
/// The chance of closing many little-used hubs instead.
const PRUNING_CHANCE: f64 = 0.1;
/// The chance that a closed hub's station opens as a site.
const CONVERSION_CHANCE: f64 = 0.2;
/// A hub's odds of changing, beyond those that the relaxation gives it.
const LEAST_ODDS: f64 = 0.1;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let old = &parent.solution;
    let mut hubs = old.open_hubs.clone();
    let &shape = SHAPES
        .choose(&mut mutator.random)
        .ok_or(Rejection::NoMove)?;
    if mutator.random.random_bool(PRUNING_CHANCE) {
        prune(mutator, old, &mut hubs);
    } else {
        for &change in shape {
            change_one(mutator, &old.open_hubs, &mut hubs, change);
        }
    }
    let sites = adapt_sites(mutator, old, &hubs);
    if hubs == old.open_hubs {
        return Err(Rejection::NoMove);
    }
    mutator.check_bound(&sites, &hubs, threshold)?;
    let railway = mutator
        .evaluator
        .railway(hubs, parent.railway.tolls.clone());
    mutator.evaluate(parent, &sites, railway, threshold)
}

/// Changes a hub that has not changed yet, if there is one.
fn change_one(mutator: &mut Mutator, old_hubs: &[bool], hubs: &mut [bool], change: HubChange) {
    let opens = change == Open;
    let odds = |&hub: &HubId| {
        if old_hubs[hub] == opens || hubs[hub] == opens {
            return 0.0;
        }
        let share = mutator.duals.hub_share[hub];
        let agreement = if opens { share } else { 1.0 - share };
        agreement.max(0.0) + LEAST_ODDS
    };
    if let Ok(&hub) = mutator
        .context
        .candidate_hubs
        .choose_weighted(&mut mutator.random, odds)
    {
        hubs[hub] = opens;
    }
}

/// Closes the idle hubs and up to half of the others, the least used first: a start may have
/// hundreds too many.
fn prune(mutator: &mut Mutator, old: &Solution, hubs: &mut [bool]) {
    let Some(network) = mutator.context.problem.network() else {
        return;
    };
    let load = |hub: HubId| old.flows.load[network.hub_resource(hub)];
    let mut open = mutator.context.candidate_hubs.clone();
    open.retain(|&hub| hubs[hub]);
    open.sort_by(|&a, &b| load(a).total_cmp(&load(b)));
    let idle = open.partition_point(|&hub| load(hub) == 0.0);
    let busy = biased_index(&mut mutator.random, (open.len() - idle).div_ceil(2));
    for &hub in &open[..idle + busy] {
        hubs[hub] = false;
    }
}

/// The old sites, with another in place of each that has become a hub.
fn adapt_sites(mutator: &mut Mutator, old: &Solution, hubs: &[bool]) -> Vec<bool> {
    let problem = mutator.context.problem;
    let mut sites = old.open_sites.clone();
    for hub in problem
        .all_hubs()
        .filter(|&hub| hubs[hub] != old.open_hubs[hub])
    {
        let site = problem.hub_site[hub];
        if hubs[hub] && sites[site] {
            sites[site] = false;
            let is_member = |&client: &ClientId| problem.site_of(old.arcs[client]) == site;
            let area = match problem.arcs.clients().find(is_member) {
                Some(client) => Area::Near { client, tabu: &[] },
                None => Area::Anywhere,
            };
            mutator.open_one(&mut sites, hubs, area);
        } else if mutator.may_open(site, hubs) && mutator.random.random_bool(CONVERSION_CHANCE) {
            sites[site] = true;
        }
    }
    mutator.ensure_capacity(&mut sites, hubs, Area::Anywhere);
    sites
}
