//! Among covers of one size, a shorter last mile: terminals move to nearby sites while that pays.

use rand::RngExt;

use super::Cover;
use crate::Invalid;
use crate::arcs::OpenArcs;
use crate::control::Control;
use crate::random::{allowance, stream};
use crate::transport::{Basis, Outcome, Transport};

/// The first temperature, as a share of one terminal's last mile.
const HEAT: f64 = 0.05;

/// Anneals the sites for `budget` work, and returns the parcels on each arc.
pub fn shorten(cover: &Cover, sites: &[usize], budget: u64, seed: u64, control: &Control) -> Result<Vec<f64>, Invalid> {
    cover.check(sites)?;
    let (arcs, capacity) = (&cover.arcs, vec![cover.capacity; cover.arcs.sites()]);
    let (mut open, mut transport) = (OpenArcs::new(arcs), Transport::new(&cover.demand, &capacity));
    sites.iter().for_each(|&site| open.open(site, |_| 0.0));
    let covers_all = (0..arcs.clients()).all(|customer| !open.choices(customer).is_empty());
    let outcome = covers_all.then(|| transport.solve(&open, &Basis::default(), f64::INFINITY));
    let Some(Outcome::Solved(mut km)) = outcome else { return Err(Invalid("the sites do not cover the demand")) };

    let (mut sites, mut random, mut basis) = (sites.to_vec(), stream(seed, 0, 0), transport.basis());
    let (mut best, mut options) = ((km, basis.pieces.clone()), Vec::new());
    while transport.work < budget && km > 0.0 && !control.stopped() {
        let at = random.random_range(0..sites.len());
        let old = sites[at];
        // The new site must reach every customer that only the old one does.
        let mut sole = cover.customers(old).filter(|&customer| open.choices(customer).len() == 1);
        let anchor = sole.next().or_else(|| cover.customers(old).max_by_key(|_| random.random::<u32>()));
        options.clear();
        options.extend(anchor.iter().flat_map(|&customer| cover.sites(customer)).filter(|&site| !open.is_open[site]));
        sole.for_each(|customer| options.retain(|&site| arcs.find(site, customer).is_some()));
        transport.work += 100 + 60 * arcs.of_site(old).len() as u64;
        if options.is_empty() {
            continue;
        }
        let new = options[random.random_range(0..options.len())];
        open.close(old);
        open.open(new, |_| 0.0);
        let cooled = (1.0 - 1.2 * transport.work as f64 / budget as f64).max(0.0);
        let threshold = km + HEAT * cooled * km / sites.len() as f64 * allowance(&mut random);
        match transport.solve(&open, &basis, threshold) {
            Outcome::Solved(shorter) if shorter < threshold => (km, sites[at], basis) = (shorter, new, transport.basis()),
            _ => {
                open.close(new);
                open.open(old, |_| 0.0);
            }
        }
        if km < best.0 {
            best = (km, basis.pieces.clone());
        }
    }
    let mut parcels = vec![0.0; arcs.count()];
    best.1.iter().for_each(|piece| parcels[piece.arc as usize] = piece.amount);
    Ok(parcels)
}
