use super::*;
use crate::control::Control;
use crate::testing::{arcs_of, assert_close, cases, ids, least_cut, random_prices, subsets, whole};
use crate::types::{Cost, Price};

const WORK: u64 = 1_000_000;

struct Case {
    /// By site, then customer.
    km: Vec<Vec<Price>>,
    cover: Cover,
}

impl Case {
    fn is_covered_by(&self, is_open: &[bool]) -> bool {
        let Cover {
            demand, capacity, ..
        } = &self.cover;
        least_cut(&self.km, demand, *capacity, is_open) == demand.iter().sum::<Load>()
    }

    fn fewest_terminals(&self) -> usize {
        let covers = subsets(self.km.len()).filter(|is_open| self.is_covered_by(is_open));
        covers.map(|is_open| count(&is_open)).min().unwrap()
    }

    fn all_sites(&self) -> Vec<SiteId> {
        self.cover.arcs.sites().collect()
    }

    /// With each customer at its nearest open site.
    fn least_parcel_km(&self, is_open: &[bool]) -> Cost {
        let nearest = |customer: usize| {
            let rows = self.km.iter().zip(is_open).filter(|(_, is_open)| **is_open);
            rows.map(|(row, _)| row[customer])
                .fold(Price::INFINITY, Price::min)
        };
        self.cover
            .demand
            .iter()
            .enumerate()
            .map(|(at, demand)| demand * nearest(at))
            .sum()
    }

    /// The parcel-km of these parcels by arc, and the number of sites that they use.
    fn measure(&self, parcels: &[Load]) -> (Cost, usize) {
        let arcs = &self.cover.arcs;
        for customer in arcs.clients() {
            let got = arcs
                .of_client(customer)
                .iter()
                .map(|&arc| parcels[arc])
                .sum();
            assert_close(got, self.cover.demand[customer]);
        }
        let is_used = |&site: &SiteId| arcs.of_site(site).any(|arc| parcels[arc] > 0.0);
        let parcel_km = parcels
            .iter()
            .zip(&arcs.price)
            .map(|(parcels, km)| parcels * km)
            .sum();
        (parcel_km, arcs.sites().filter(is_used).count())
    }
}

fn count(flags: &[bool]) -> usize {
    flags.iter().filter(|&&flag| flag).count()
}

/// Covers of seven sites and ten customers, that have a solution.
fn random_cases(density: f64, capacity: Load) -> impl Iterator<Item = Case> {
    let case = move |mut random| {
        let km = random_prices(&mut random, 7, 10, density);
        let demand = (0..10).map(|_| whole(&mut random, 1..9)).collect();
        let cover = Cover::new(arcs_of(&km), demand, capacity).unwrap();
        Case { km, cover }
    };
    cases(25)
        .map(case)
        .filter(|case| case.is_covered_by(&[true; 7]))
}

#[test]
fn shrinking_finds_a_least_cover() {
    for case in random_cases(0.35, 16.0) {
        let control = Control::new(None);
        let sites = shrink(&case.cover, &case.all_sites(), 1, None, WORK, 1, &control).unwrap();
        let is_open: Vec<bool> = case
            .cover
            .arcs
            .sites()
            .map(|site| sites.contains(&site))
            .collect();
        assert!(case.is_covered_by(&is_open));
        assert_eq!(sites.len(), case.fewest_terminals());
    }
}

#[test]
fn the_bound_is_never_above_the_least_cover_and_mostly_meets_it() {
    let mut met = 0;
    for case in random_cases(0.35, 16.0) {
        let bound = bound(&case.cover, 7, &Control::new(None)).terminals;
        assert!(bound <= case.fewest_terminals());
        met += usize::from(bound == case.fewest_terminals());
    }
    assert!(met >= 18, "{met}");
}

#[test]
fn shortening_finds_the_best_three_sites() {
    for case in random_cases(1.0, 1000.0) {
        let control = Control::new(None);
        let parcels = shorten(&case.cover, &ids(&[0, 1, 2]), WORK, 1, &control);
        let (parcel_km, terminals) = case.measure(&parcels.unwrap());
        let of_three = subsets(7).filter(|is_open| count(is_open) == 3);
        let all = of_three.map(|is_open| case.least_parcel_km(&is_open));
        assert!(terminals <= 3);
        assert_close(parcel_km, all.fold(Cost::INFINITY, Cost::min));
    }
}

#[test]
fn sites_that_are_unknown_unsorted_or_too_few_are_refused() {
    let cover = Cover::new(arcs_of(&[vec![1.0], vec![2.0]]), vec![15.0], 10.0).unwrap();
    assert!(cover.bottleneck(&ids(&[2])).is_err());
    assert!(cover.bottleneck(&ids(&[1, 0])).is_err());
    let control = Control::new(None);
    assert!(shorten(&cover, &ids(&[0]), WORK, 1, &control).is_err());
}

/// A site at each of `count` customers along a road, reaching `radius` customers each way.
fn road(count: usize, radius: usize, capacity: Load) -> Cover {
    let km = |site: usize, customer: usize| match site.abs_diff(customer) {
        km if km <= radius => km as f64,
        _ => Price::INFINITY,
    };
    let row = |site| (0..count).map(|customer| km(site, customer)).collect();
    let km: Vec<Vec<Price>> = (0..count).map(row).collect();
    Cover::new(arcs_of(&km), vec![1.0; count], capacity).unwrap()
}

#[test]
fn a_dense_cover_shrinks_to_its_bound_whether_reach_or_capacity_binds() {
    let control = Control::new(None);
    // Eight terminals reach 8 · 141 customers, and twelve hold 12 · 93.
    for (capacity, fewest) in [(1000.0, 8), (93.0, 12)] {
        let cover = road(1100, 70, capacity);
        assert!(cover.is_dense());
        let start: Vec<SiteId> = cover.arcs.sites().step_by(50).collect();
        let bound = bound(&cover, start.len(), &control);
        assert_eq!(bound.terminals, fewest);
        for guide in [None, Some(&bound)] {
            let sites = shrink(&cover, &start, fewest, guide, 1_000_000_000, 1, &control).unwrap();
            assert_eq!(sites.len(), fewest);
            assert!(cover.max_flow(&sites).short_clients().is_empty());
        }
    }
}

#[test]
fn the_bound_counts_that_a_site_opens_only_once() {
    // Site 0 could take all four customers if it opened twice. It takes two, and the others one.
    let none = Price::INFINITY;
    let own_site = |at: usize| {
        (0..4)
            .map(|customer| if customer == at { 0.0 } else { none })
            .collect()
    };
    let km: Vec<Vec<Price>> = std::iter::once(vec![0.0; 4])
        .chain((0..4).map(own_site))
        .collect();
    let cover = Cover::new(arcs_of(&km), vec![1.0; 4], 2.0).unwrap();
    assert_eq!(bound(&cover, 5, &Control::new(None)).terminals, 3);
}
