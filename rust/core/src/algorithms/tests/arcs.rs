use rand::RngExt;

use crate::algorithms::arcs::{Arcs, OpenArcs};
use crate::testing::{arcs_of, cases, ids, random_prices};
use crate::types::SiteId;

#[test]
fn arcs_are_found_and_listed_as_in_the_matrix() {
    for mut random in cases(20) {
        let prices = random_prices(&mut random, 4, 5, 0.7);
        let arcs = arcs_of(&prices);
        assert_eq!((arcs.sites().len(), arcs.clients().len()), (4, 5));
        assert_eq!(
            arcs.count(),
            prices
                .concat()
                .iter()
                .filter(|price| price.is_finite())
                .count()
        );
        for site in arcs.sites() {
            for client in arcs.clients() {
                let expected = prices[site][client];
                let found = arcs.find(site, client);
                assert_eq!(found.map_or(f64::INFINITY, |arc| arcs.price[arc]), expected);
                assert_eq!(
                    arcs.clients_of(site).contains(&client),
                    expected.is_finite()
                );
                assert_eq!(
                    arcs.sites_of(client).any(|other| other == site),
                    expected.is_finite()
                );
            }
        }
    }
}

#[test]
fn misshapen_arcs_are_refused_with_the_cause() {
    let refusal = |sites: &[usize], clients: &[usize], prices: &[f64]| {
        Arcs::new(2, 2, ids(sites), ids(clients), prices.to_vec())
            .err()
            .unwrap()
            .0
    };
    assert!(refusal(&[0, 1], &[0, 1], &[1.0]).contains("length"));
    assert!(refusal(&[0, 2], &[0, 1], &[1.0; 2]).contains("unknown site"));
    assert!(refusal(&[0, 1], &[0, 2], &[1.0; 2]).contains("unknown client"));
    assert!(refusal(&[1, 0], &[0, 1], &[1.0; 2]).contains("sorted"));
    assert!(refusal(&[0, 0, 0], &[0, 1, 1], &[1.0; 3]).contains("sorted"));
    assert!(refusal(&[0, 1], &[0, 1], &[1.0, f64::NAN]).contains("finite"));
    assert!(refusal(&[0, 1], &[0, 0], &[1.0; 2]).contains("no arc"));
}

#[test]
fn an_index_beyond_32_bits_does_not_wrap_into_range() {
    for index in [-1, 1 << 32] {
        assert!(Arcs::new(1, 1, vec![SiteId::from(index)], ids(&[0]), vec![1.0]).is_err());
    }
}

#[test]
fn the_choices_are_the_arcs_of_the_open_sites() {
    for mut random in cases(10) {
        let prices = random_prices(&mut random, 4, 5, 0.7);
        let arcs = arcs_of(&prices);
        let mut open = OpenArcs::new(&arcs);
        let mut is_open = [false; 4];
        for step in 0..30 {
            let site = SiteId::new(random.random_range(0..4));
            if is_open[site] {
                open.close(site);
            } else {
                open.open(site, |client| client.index() as f64);
            }
            is_open[site] = !is_open[site];
            if step == 15 {
                open.close_all();
                is_open.fill(false);
            }
            assert!(
                open.open_sites()
                    .eq(arcs.sites().filter(|&site| is_open[site]))
            );
            for client in arcs.clients() {
                let mut choices = open.choices(client).to_vec();
                choices.sort_by_key(|choice| choice.site);
                let expected = arcs.sites_of(client).filter(|&site| is_open[site]);
                assert!(choices.iter().map(|choice| choice.site).eq(expected));
                for choice in choices {
                    assert_eq!(
                        choice.price,
                        prices[choice.site][client] + client.index() as f64
                    );
                    assert_eq!(choice.price, open.price[choice.arc]);
                }
            }
        }
    }
}
