use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const JUNCTIONS: u32 = 12;

fn street(from: Junction, to: Junction, length: Centimetres) -> Street {
    Street { from, to, length }
}

fn measure_one(streets: &[Street], root: Junction, other: Junction) -> BothWays {
    let network = Streets::new(JUNCTIONS as usize, streets).unwrap();
    network.measure(&[JunctionPair { root, other }]).unwrap()[0]
}

/// Bellman and Ford's relaxation, in wider numbers.
fn brute_force(streets: &[Street], from: Junction, to: Junction) -> Centimetres {
    let mut distance = [u64::from(UNREACHABLE); JUNCTIONS as usize];
    distance[from as usize] = 0;
    for _ in 0..JUNCTIONS {
        for street in streets {
            let onward = distance[street.from as usize] + u64::from(street.length);
            distance[street.to as usize] = distance[street.to as usize].min(onward);
        }
    }
    distance[to as usize] as Centimetres
}

#[test]
fn a_one_way_ring_is_longer_against_its_direction() {
    let ring = [street(0, 1, 100), street(1, 2, 200), street(2, 0, 400)];
    assert_eq!(
        measure_one(&ring, 0, 1),
        BothWays {
            from_root: 100,
            to_root: 600
        }
    );
}

#[test]
fn a_dead_end_against_the_traffic_is_unreachable() {
    let expected = BothWays {
        from_root: 70,
        to_root: UNREACHABLE,
    };
    assert_eq!(measure_one(&[street(0, 1, 70)], 0, 1), expected);
}

#[test]
fn a_junction_is_no_distance_from_itself_even_without_streets() {
    assert_eq!(
        measure_one(&[], 3, 3),
        BothWays {
            from_root: 0,
            to_root: 0
        }
    );
}

#[test]
fn the_search_does_not_stop_at_the_first_way_that_it_finds() {
    let direct = street(0, 3, 1000);
    let streets = [
        direct,
        street(0, 1, 300),
        street(1, 2, 300),
        street(2, 3, 300),
    ];
    assert_eq!(measure_one(&streets, 0, 3).from_root, 900);
}

#[test]
fn every_street_of_a_large_junction_is_driven() {
    let star: Vec<Street> = (1..JUNCTIONS).map(|end| street(0, end, 10 * end)).collect();
    for end in 1..JUNCTIONS {
        assert_eq!(measure_one(&star, 0, end).from_root, 10 * end);
    }
}

#[test]
fn a_drive_too_long_to_count_does_not_wrap_around() {
    let streets = [street(0, 1, 3_000_000_000), street(1, 2, 3_000_000_000)];
    assert_eq!(measure_one(&streets, 0, 2).from_root, UNREACHABLE);
}

#[test]
fn unknown_junctions_are_refused() {
    assert!(Streets::new(2, &[street(0, 2, 1)]).is_err());
    let network = Streets::new(2, &[street(0, 1, 1)]).unwrap();
    assert!(
        network
            .measure(&[JunctionPair { root: 0, other: 2 }])
            .is_err()
    );
}

fn any_street() -> impl Strategy<Value = Street> {
    // Lengths far apart put many streets into one bucket, and send others round the whole ring.
    let length = prop_oneof![0..4u32, 50..200u32, 50..200u32, 100_000..9_000_000u32];
    (0..JUNCTIONS, 0..JUNCTIONS, length).prop_map(|(from, to, length)| street(from, to, length))
}

fn any_pair() -> impl Strategy<Value = JunctionPair> {
    (0..3u32, 0..JUNCTIONS).prop_map(|(root, other)| JunctionPair { root, other })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_pair_agrees_with_brute_force(
        streets in prop::collection::vec(any_street(), 0..50),
        pairs in prop::collection::vec(any_pair(), 0..30),
    ) {
        let network = Streets::new(JUNCTIONS as usize, &streets).unwrap();
        let expected: Vec<BothWays> = pairs
            .iter()
            .map(|pair| BothWays {
                from_root: brute_force(&streets, pair.root, pair.other),
                to_root: brute_force(&streets, pair.other, pair.root),
            })
            .collect();
        prop_assert_eq!(network.measure(&pairs).unwrap(), expected);
    }
}
