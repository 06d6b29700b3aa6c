//! The clients by the station that is their centre. Each district pays fees of its own at the hubs.

use crate::numbers::greatest_by;
use crate::service::ServiceProblem;
use crate::types::{ClientId, Load, StationId};

pub struct District {
    pub clients: Vec<ClientId>,
    /// By depot: the most that it can send there.
    pub supply: Vec<Load>,
}

/// One around each station that is some client's nearest, unless that makes more than `most`.
pub fn districts(problem: &ServiceProblem, most: usize) -> Vec<District> {
    let nearest_station = |client| {
        let site = problem.last_miles(client).first()?.site;
        problem.stations_near[site].first().copied()
    };
    let nearest: Vec<_> = problem.clients().map(nearest_station).collect();
    let districts = grouped(problem, &nearest);
    if districts.len() <= most {
        return districts;
    }
    grouped(problem, &few_centres(problem, &nearest, most))
}

/// By client. Each new centre is the nearest station of the client that it brings most nearer
/// (Gonzalez 1985).
fn few_centres(
    problem: &ServiceProblem,
    nearest: &[Option<StationId>],
    count: usize,
) -> Vec<Option<StationId>> {
    let km = |client: ClientId, station: Option<StationId>| {
        let way = problem.last_miles(client).first().zip(station);
        way.map_or(f64::MAX, |(way, station)| {
            problem.feeders(way.site)[station].km
        })
    };
    let mut centres = vec![None; nearest.len()];
    for _ in 0..count {
        let detour = |&client: &ClientId| km(client, centres[client]) - km(client, nearest[client]);
        let centre = greatest_by(problem.clients(), detour).and_then(|client| nearest[client]);
        for client in problem.clients() {
            if km(client, centre) < km(client, centres[client]) {
                centres[client] = centre;
            }
        }
    }
    centres
}

fn grouped(problem: &ServiceProblem, centres: &[Option<StationId>]) -> Vec<District> {
    let district = |clients: &[ClientId]| {
        let mut supply = vec![0.0; problem.network.depot_count()];
        for pair in clients.iter().flat_map(|&client| problem.pairs(client)) {
            let most = problem.limits.supply[pair.depot];
            supply[pair.depot] = most.min(supply[pair.depot] + pair.parcels);
        }
        District {
            clients: clients.to_vec(),
            supply,
        }
    };
    let mut clients: Vec<_> = problem.clients().collect();
    clients.sort_by_key(|&client| centres[client]);
    let groups = clients.chunk_by(|&a, &b| centres[a] == centres[b]);
    groups.map(district).collect()
}
