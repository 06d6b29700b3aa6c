//! The simplex's failures and rare steps, which random networks do not reach.

use super::*;
use crate::testing::layout_of;

const HUBS: [bool; 2] = [true; 2];

/// The cheaper of two hubs takes only six parcels.
fn network() -> Network {
    let mut layout = layout_of(4, &[vec![0, 1, 2], vec![1, 3, 2]], &[0]);
    layout.capacity[2] = 6.0;
    Network::new(layout).unwrap()
}

fn started(network: &Network) -> Router<'_> {
    let mut router = Router::new(network, 500.0);
    router.start(&HUBS, &[0.0, 0.0, 0.0, 10.0], &[0.0; 12]);
    router
}

#[test]
fn running_out_of_iterations_is_an_error() {
    let network = network();
    assert_eq!(
        started(&network).optimise(&HUBS, 1),
        Err(Error::IterationLimit)
    );
    assert_eq!(started(&network).optimise(&HUBS, 2), Ok(()));
}

#[test]
fn a_singular_basis_is_an_error() {
    let network = network();
    let mut router = started(&network);
    // A key route in the working basis is a column of zeros.
    router.nonkey_routes.push(0);
    router.full_resources.push(ResourceId::new(2));
    assert_eq!(router.optimise(&HUBS, 10), Err(Error::SingularBasis));
}

#[test]
fn a_route_that_loses_two_parcels_a_step_empties_in_half_the_steps() {
    let network = network();
    let mut router = started(&network);
    router.add_route(0, 6.0);
    // The new route would empty after 6 steps, and the first, with its 10 parcels, after 5.
    router.flow_change = vec![(1, -1.0), (0, -2.0)];
    let (step, leaving) = router.ratio_test();
    assert_eq!(step, 5.0);
    assert!(matches!(leaving, Some(Leaving::RouteColumn(0))));
}

#[test]
fn a_flow_that_is_only_rounding_is_dropped() {
    let network = network();
    let mut router = started(&network);
    router.add_route(0, 5e-11);
    router.add_route(0, 1e-6);
    router.count_loads();
    let flows: Vec<_> = router.routes.iter().map(|route| route.flow).collect();
    assert_eq!(flows, [10.0, 0.0, 1e-6]);
}
