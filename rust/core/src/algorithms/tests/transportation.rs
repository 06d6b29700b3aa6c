use rand::RngExt;

use crate::algorithms::arcs::{Arcs, OpenArcs};
use crate::algorithms::transportation::{Basis, Shipment, Transportation, Transported};
use crate::testing::{arcs_of, assert_close, cases, random_prices, whole};
use crate::types::{ArcId, Cost, Load, Price, SiteId};

fn all_open(arcs: &Arcs) -> OpenArcs<'_> {
    let mut open = OpenArcs::new(arcs);
    for site in arcs.sites() {
        open.open(site, |_| 0.0);
    }
    open
}

fn toggle(open: &mut OpenArcs, site: SiteId) {
    if open.is_open[site] {
        open.close(site);
    } else {
        open.open(site, |_| 0.0);
    }
}

/// For four sites and five clients. With unit demands and whole capacities, some optimum splits
/// no client.
fn brute_force(prices: &[Vec<Price>], capacity: &[Load], is_open: &[bool]) -> Option<Cost> {
    let cost = |code: usize| {
        let sites = [0, 1, 2, 3, 4].map(|client| code >> (2 * client) & 3);
        let load = |site: usize| sites.iter().filter(|&&other| other == site).count() as Load;
        let fits = sites
            .iter()
            .all(|&site| is_open[site] && load(site) <= capacity[site]);
        fits.then(|| (0..5).map(|client| prices[sites[client]][client]).sum())
    };
    (0..1 << 10).filter_map(cost).min_by(Cost::total_cmp)
}

#[test]
fn warm_starts_reach_the_optimum() {
    for mut random in cases(20) {
        let prices = random_prices(&mut random, 4, 5, 1.0);
        let capacity: Vec<Load> = (0..4).map(|_| whole(&mut random, 0..5)).collect();
        let arcs = arcs_of(&prices);
        let mut open = all_open(&arcs);
        let mut basis = Basis::default();
        let mut solver = Transportation::new(&[1.0; 5], &capacity);
        for _ in 0..6 {
            toggle(&mut open, SiteId::new(random.random_range(1..4)));
            let optimum = brute_force(&prices, &capacity, &open.is_open);
            let expected = optimum.map_or(Transported::Infeasible, Transported::Optimal);
            assert_eq!(solver.solve(&open, &basis, Cost::INFINITY), expected);
            basis = solver.basis();
        }
    }
}

#[test]
fn a_full_site_has_the_dual_of_its_marginal_client() {
    // Site 0 holds client 0 and a third of client 1, which would pay 3 more at site 1.
    let arcs = arcs_of(&[vec![1.0, 2.0], vec![9.0, 5.0]]);
    let mut solver = Transportation::new(&[4.0, 3.0], &[5.0, 10.0]);
    let outcome = solver.solve(&all_open(&arcs), &Basis::default(), Cost::INFINITY);
    assert_eq!(outcome, Transported::Optimal(4.0 + 2.0 + 2.0 * 5.0));
    assert_eq!(solver.duals, [3.0, 0.0]);
}

#[test]
fn an_overload_counts_at_any_scale_and_rounding_does_not() {
    let arcs = arcs_of(&[vec![1.0, 1.0]]);
    for unit in [1e-9, 1.0, 1e9] {
        let outcome = |second: Load| {
            let demand = [0.1 * unit, second * unit];
            let capacity = [0.3 * unit];
            let mut solver = Transportation::new(&demand, &capacity);
            solver.solve(&all_open(&arcs), &Basis::default(), Cost::INFINITY)
        };
        assert!(matches!(outcome(0.2 + 1e-11), Transported::Optimal(_)));
        assert_eq!(outcome(0.2 + 1e-9), Transported::Infeasible);
    }
}

#[test]
fn a_sliver_of_a_client_does_not_throttle_the_rest_of_it() {
    // With their duals the sites are equally dear, but for rounding. That may favour a way from
    // site 2 to site 0 through the sliver at site 1.
    const SLIVER: Load = 1e-4;
    let tenths = |count: usize| count as f64 / 10.0;
    for mut random in cases(500) {
        let [first, second, last] = [1..9, 1..9, 9..30].map(|range| random.random_range(range));
        let arcs = arcs_of(&[first, second, last].map(|price| vec![tenths(price)]));
        let shipment = |arc, amount| Shipment {
            arc: ArcId::new(arc),
            amount,
        };
        let warm = Basis {
            duals: vec![tenths(last - first), tenths(last - second), 0.0],
            shipments: vec![shipment(1, SLIVER), shipment(2, 1.0 - SLIVER)],
        };
        let mut solver = Transportation::new(&[1.0], &[0.5, SLIVER, 1.0]);
        let outcome = solver.solve(&all_open(&arcs), &warm, Cost::INFINITY);
        assert!(matches!(outcome, Transported::Optimal(_)));
        assert!(
            solver.work < 2000,
            "{first} {second} {last}: {}",
            solver.work
        );
    }
}

/// Checks that the shipments are feasible, and returns their cost and the duals' objective.
fn objectives(
    solver: &Transportation,
    open: &OpenArcs,
    demand: &[Load],
    capacity: &[Load],
) -> [Cost; 2] {
    let arcs = open.arcs;
    let mut room = capacity.to_vec();
    let mut primal = 0.0;
    let mut dual = 0.0;
    for client in arcs.clients() {
        let shipments = &solver.shipments[client];
        assert_close(
            shipments.iter().map(|shipment| shipment.amount).sum(),
            demand[client],
        );
        for shipment in shipments {
            assert!(shipment.amount > 0.0 && open.is_open[arcs.site[shipment.arc]]);
            room[arcs.site[shipment.arc]] -= shipment.amount;
            primal += shipment.amount * arcs.price[shipment.arc];
        }
        let choices = open.choices(client).iter();
        let prices = choices.map(|choice| choice.price + solver.duals[choice.site]);
        dual += demand[client] * prices.fold(Price::INFINITY, Price::min);
    }
    for site in open.open_sites() {
        assert!(room[site] >= 0.0 && solver.duals[site] >= 0.0);
        dual -= solver.duals[site] * capacity[site];
    }
    [primal, dual]
}

#[test]
fn duals_prove_each_optimum_and_a_cutoff_above_it_never_cuts() {
    let mut solved = 0;
    let mut cut_off = 0;
    for mut random in cases(30) {
        let mut prices = random_prices(&mut random, 7, 15, 0.6);
        prices[0].fill(25.0);
        let demand: Vec<Load> = (0..15).map(|_| whole(&mut random, 1..12)).collect();
        let capacity: Vec<Load> = (0..7).map(|_| whole(&mut random, 15..45)).collect();
        let arcs = arcs_of(&prices);
        let mut open = all_open(&arcs);
        let mut solver = Transportation::new(&demand, &capacity);
        let mut basis = Basis::default();
        for _ in 0..10 {
            toggle(&mut open, SiteId::new(random.random_range(1..7)));
            let Transported::Optimal(cost) = solver.solve(&open, &basis, Cost::INFINITY) else {
                continue;
            };
            assert_eq!(objectives(&solver, &open, &demand, &capacity), [cost; 2]);
            solved += 1;
            cut_off += usize::from(solver.solve(&open, &basis, cost - 0.5) == Transported::CutOff);
            assert_eq!(
                solver.solve(&open, &basis, cost + 0.5),
                Transported::Optimal(cost)
            );
            basis = solver.basis();
        }
    }
    assert!(solved > 100);
    assert!(cut_off > solved * 3 / 4);
}

#[test]
fn a_warm_start_at_the_optimum_takes_far_less_work_than_a_cold_one() {
    let mut cold_work = 0;
    let mut warm_work = 0;
    for mut random in cases(10) {
        let arcs = arcs_of(&random_prices(&mut random, 8, 60, 1.0));
        let mut open = all_open(&arcs);
        let mut solver = Transportation::new(&[1.0; 60], &[8.6; 8]);
        toggle(&mut open, SiteId::new(0));
        solver.solve(&open, &Basis::default(), Cost::INFINITY);
        let basis = solver.basis();
        let optimum = solver.solve(&open, &basis, Cost::INFINITY);
        // The old duals alone prove the old optimum, so it is cut off before any flow moves.
        let Transported::Optimal(cost) = optimum else {
            panic!("{optimum:?}")
        };
        assert_eq!(
            solver.solve(&open, &basis, cost - 0.01),
            Transported::CutOff
        );
        solver.work = 0;
        solver.solve(&open, &Basis::default(), Cost::INFINITY);
        cold_work += std::mem::take(&mut solver.work);
        solver.solve(&open, &basis, Cost::INFINITY);
        warm_work += solver.work;
    }
    assert!(2 * warm_work < cold_work, "{warm_work} against {cold_work}");
}

#[test]
fn a_new_site_starts_at_the_dual_that_just_fills_it() {
    // At site 1 the clients save 8, 5 and 1 on each of their 2 units, and it holds 3.
    let arcs = arcs_of(&[vec![10.0; 3], vec![2.0, 5.0, 9.0]]);
    let mut open = all_open(&arcs);
    let mut solver = Transportation::new(&[2.0; 3], &[9.0, 3.0]);
    toggle(&mut open, SiteId::new(1));
    solver.solve(&open, &Basis::default(), Cost::INFINITY);
    let basis = solver.basis();
    toggle(&mut open, SiteId::new(1));
    assert_eq!(solver.solve(&open, &basis, 0.0), Transported::CutOff);
    assert_eq!(solver.duals, [0.0, 5.0]);
}
