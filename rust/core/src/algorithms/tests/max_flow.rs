use rand::RngExt;

use crate::algorithms::max_flow::MaxFlow;
use crate::testing::{arcs_of, assert_close, cases, ids, least_cut, random_prices, whole};
use crate::types::{Load, SiteId};

const NO_ARC: f64 = f64::INFINITY;

fn served(flow: &MaxFlow) -> Load {
    flow.flow.iter().sum()
}

#[test]
fn the_flow_equals_the_least_cut_as_sites_open_and_close() {
    for mut random in cases(40) {
        let prices = random_prices(&mut random, 5, 8, 0.3);
        let demand: Vec<Load> = (0..8).map(|_| whole(&mut random, 1..9)).collect();
        let arcs = arcs_of(&prices);
        let mut flow = MaxFlow::new(&arcs, &demand, 9.0, &ids(&[0, 2, 3]));
        for _ in 0..8 {
            assert_close(
                served(&flow),
                least_cut(&prices, &demand, 9.0, &flow.is_open),
            );
            assert!(
                flow.flow
                    .iter()
                    .chain(&flow.room)
                    .all(|&amount| amount >= 0.0)
            );
            for site in arcs.sites() {
                let load: Load = flow.flow[arcs.span(site)].iter().sum();
                assert_eq!(load, 9.0 - flow.room[site]);
                assert!(flow.is_open[site] || load == 0.0);
            }
            for client in arcs.clients() {
                let got: Load = arcs
                    .of_client(client)
                    .iter()
                    .map(|&arc| flow.flow[arc])
                    .sum();
                assert_eq!(got, demand[client] - flow.unserved[client]);
                assert_eq!(flow.short_clients().contains(&client), got < demand[client]);
            }
            let site = SiteId::new(random.random_range(0..5));
            if flow.is_open[site] {
                flow.change(Some(site), &[]);
            } else {
                flow.change(None, &[site]);
            }
        }
    }
}

#[test]
fn a_tried_swap_is_measured_and_leaves_no_trace() {
    for mut random in cases(20) {
        let prices = random_prices(&mut random, 4, 8, 0.4);
        let demand: Vec<Load> = (0..8).map(|_| whole(&mut random, 1..9)).collect();
        let arcs = arcs_of(&prices);
        let mut flow = MaxFlow::new(&arcs, &demand, 12.0, &ids(&[0, 1, 2]));
        let state = |flow: &MaxFlow| {
            let amounts = [&flow.flow[..], &flow.room, &flow.unserved].concat();
            (amounts, flow.is_open.clone(), flow.short_clients().to_vec())
        };
        let before = state(&flow);
        let measured = flow.try_swap(SiteId::new(1), SiteId::new(3), served);
        assert_close(
            measured,
            least_cut(&prices, &demand, 12.0, &[true, false, true, true]),
        );
        assert_eq!(state(&flow), before);
    }
}

#[test]
fn the_bottleneck_is_the_full_sites_that_short_clients_compete_for() {
    let prices = [
        vec![0.0, 0.0, NO_ARC],
        vec![NO_ARC, 0.0, NO_ARC],
        vec![NO_ARC, NO_ARC, 0.0],
    ];
    let arcs = arcs_of(&prices);
    let flow = MaxFlow::new(&arcs, &[4.0, 7.0, 5.0], 5.0, &ids(&[0, 1, 2]));
    assert_eq!(flow.bottleneck(), ids(&[0, 1]));
    let flow = MaxFlow::new(&arcs, &[4.0, 6.0, 5.0], 5.0, &ids(&[0, 1, 2]));
    assert_eq!(flow.bottleneck(), []);
}

#[test]
fn a_shortage_counts_at_any_scale_and_rounding_does_not() {
    let arcs = arcs_of(&[vec![0.0, 0.0]]);
    for unit in [1e-9, 1.0, 1e9] {
        let is_short = |second: Load| {
            let flow = MaxFlow::new(&arcs, &[0.1 * unit, second * unit], 0.3 * unit, &ids(&[0]));
            !flow.short_clients().is_empty()
        };
        assert!(!is_short(0.2));
        assert!(is_short(0.2 + 1e-9));
    }
}
