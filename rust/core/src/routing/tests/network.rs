use super::two_hubs;
use crate::routing::{Layout, Network};
use crate::types::{HubId, PlatformId, ResourceId, StationId};

#[test]
fn each_kind_of_misshapen_layout_is_refused() {
    let faults: [fn(&mut Layout); 14] = [
        |layout| layout.capacity.truncate(3),
        |layout| layout.platform_station.truncate(5),
        |layout| layout.track_from.truncate(7),
        |layout| layout.track_cost.truncate(7),
        |layout| layout.hub_cost.truncate(1),
        |layout| layout.depot_cost.clear(),
        |layout| layout.platform_station[0] = StationId::new(4),
        |layout| layout.hub_station[0] = StationId::new(4),
        |layout| layout.platform_line[0] = ResourceId::new(2),
        |layout| layout.track_to[0] = PlatformId::new(6),
        |layout| layout.depot_platform[0] = PlatformId::new(6),
        |layout| layout.hub_cost[0] = -1.0,
        |layout| layout.capacity[0] = -1.0,
        |layout| layout.capacity[0] = f64::NAN,
    ];
    for (number, fault) in faults.iter().enumerate() {
        let mut layout = two_hubs();
        fault(&mut layout);
        assert!(Network::new(layout).is_err(), "fault {number}");
    }
}

#[test]
fn the_hubs_are_the_resources_between_the_lines_and_the_tracks() {
    let network = Network::new(two_hubs()).unwrap();
    let hubs = network
        .resources()
        .map(|resource| network.resource_hub(resource));
    let expected = [None, None, Some(HubId::new(0)), Some(HubId::new(1)), None];
    assert!(hubs.take(5).eq(expected));
    assert_eq!(network.hub_resource(HubId::new(1)), ResourceId::new(3));
}

#[test]
fn no_route_costs_more_than_the_depot_and_all_tracks_and_hubs() {
    assert_eq!(
        Network::new(two_hubs()).unwrap().max_route_cost(),
        100.0 + 8.0 + 20.0
    );
}

#[test]
fn tolls_and_parcels_must_suit_the_network() {
    let network = Network::new(two_hubs()).unwrap();
    assert!(network.check_tolls(&[true; 2], &[0.0; 12]).is_ok());
    assert!(network.check_tolls(&[true; 1], &[0.0; 12]).is_err());
    assert!(network.check_tolls(&[true; 2], &[-1.0; 12]).is_err());
    assert!(network.check_parcels(&[true; 2], &[0.0; 5]).is_err());
}
