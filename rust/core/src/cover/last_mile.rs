//! Moving terminals for a lower price of the arcs in use: a shorter last mile, or a lower cost of the whole way.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Cover;
use crate::Invalid;
use crate::arcs::OpenArcs;
use crate::control::Control;
use crate::random::{Random, allowance, stream};
use crate::transport::{Basis, Outcome, Transport};

/// The first temperature, as a share of the cost for each terminal.
const HEAT: f64 = 0.05;

/// Terms under which customers need no terminal. The last site is then the road: always open, and never full.
#[derive(Clone, Copy)]
pub struct Market {
    pub most: usize,
    pub fixed_cost: f64,
}

/// A site to close, by its place in the list, and one to open. The new site reaches whomever only the old one does.
fn draw(
    cover: &Cover,
    open: &OpenArcs,
    sites: &[usize],
    market: Option<Market>,
    random: &mut Random,
) -> (Option<usize>, Option<usize>) {
    let at = (!sites.is_empty()).then(|| random.random_range(0..sites.len()));
    let closed_near = |customer: usize| cover.sites(customer).filter(|&site| !open.is_open[site]);
    if let Some(Market { most, .. }) = market.filter(|_| at.is_none() || random.random_bool(0.3)) {
        let anywhere = closed_near(random.random_range(0..cover.demand.len())).choose(random);
        return match random.random_range(0..4) {
            0 => (at, None),
            1 if sites.len() < most => (None, anywhere),
            _ => (at, at.and(anywhere)),
        };
    }
    let old = at.map_or(0, |at| sites[at]);
    let sole: Vec<usize> = cover
        .customers(old)
        .filter(|&customer| open.choices(customer).len() == 1)
        .collect();
    let anchor = sole
        .first()
        .copied()
        .or_else(|| cover.customers(old).choose(random));
    let reaches_all = |&site: &usize| {
        sole.iter()
            .all(|&customer| cover.arcs.find(site, customer).is_some())
    };
    let new = anchor.and_then(|customer| closed_near(customer).filter(reaches_all).choose(random));
    (new.and(at), new)
}

/// Anneals the sites for `budget` work, and returns the parcels on each arc.
pub fn shorten(
    cover: &Cover,
    sites: &[usize],
    market: Option<Market>,
    budget: u64,
    seed: u64,
    control: &Control,
) -> Result<Vec<f64>, Invalid> {
    cover.check(sites)?;
    let (arcs, mut sites) = (&cover.arcs, sites.to_vec());
    let (mut open, mut capacity) = (OpenArcs::new(arcs), vec![cover.capacity; arcs.sites()]);
    sites.iter().for_each(|&site| open.open(site, |_| 0.0));
    if market.is_some() {
        let road = sites
            .pop()
            .filter(|&road| cover.customers(road).count() == arcs.clients());
        capacity[road.ok_or(Invalid("the road must reach every customer"))?] =
            2.0 * cover.demand.iter().sum::<f64>();
    }
    let mut transport = Transport::new(&cover.demand, &capacity);
    let covers_all = (0..arcs.clients()).all(|customer| !open.choices(customer).is_empty());
    let outcome = covers_all.then(|| transport.solve(&open, &Basis::default(), f64::INFINITY));
    let Some(Outcome::Solved(carriage)) = outcome else {
        return Err(Invalid("the sites do not cover the demand"));
    };

    let fixed_cost = market.map_or(0.0, |market| market.fixed_cost);
    let (mut cost, mut random, mut basis) = (
        carriage + fixed_cost * sites.len() as f64,
        stream(seed, 0, 0),
        transport.basis(),
    );
    let mut best = (cost, basis.pieces.clone());
    while transport.work < budget && cost > 0.0 && !control.stopped() {
        transport.work += 100 + 60 * (arcs.count() / arcs.sites()) as u64;
        let (at, new) = draw(cover, &open, &sites, market, &mut random);
        if at.or(new).is_none() {
            continue;
        }
        let mut next = sites.clone();
        let old = at.map(|at| next.swap_remove(at));
        next.extend(new);
        old.into_iter().for_each(|site| open.close(site));
        new.into_iter().for_each(|site| open.open(site, |_| 0.0));
        let cooled = (1.0 - 1.2 * transport.work as f64 / budget as f64).max(0.0);
        let fixed = fixed_cost * next.len() as f64;
        let threshold =
            cost + HEAT * cooled * cost / (sites.len() + 1) as f64 * allowance(&mut random) - fixed;
        match transport.solve(&open, &basis, threshold) {
            Outcome::Solved(carriage) if carriage < threshold => {
                (cost, sites, basis) = (carriage + fixed, next, transport.basis())
            }
            _ => {
                new.into_iter().for_each(|site| open.close(site));
                old.into_iter().for_each(|site| open.open(site, |_| 0.0));
            }
        }
        if cost < best.0 {
            best = (cost, basis.pieces.clone());
        }
    }
    let mut parcels = vec![0.0; arcs.count()];
    best.1
        .iter()
        .for_each(|piece| parcels[piece.arc as usize] = piece.amount);
    Ok(parcels)
}
