//! Groups of clients near one station. Each such district pays fees of its own at the hubs.

use crate::numbers::greatest_by;
use crate::service::ServiceProblem;
use crate::types::{ClientId, Load, StationId};

pub struct District {
    pub clients: Vec<ClientId>,
    /// By depot: the most that it can send there.
    pub supply: Vec<Load>,
}

/// About `most`, and no more than there are clients. The smaller they are, the tighter the bound.
pub fn districts(problem: &ServiceProblem, most: usize) -> Vec<District> {
    let nearest_station = |client| {
        let site = problem.last_miles(client).first()?.site;
        problem.stations_near[site].first().copied()
    };
    let nearest: Vec<_> = problem.clients().map(nearest_station).collect();
    let by_station = grouped(problem, &nearest, usize::MAX);
    if by_station.len() > most {
        return grouped(problem, &few_centres(problem, &nearest, most), usize::MAX);
    }
    let size = (nearest.len() as f64 / most as f64).round() as usize;
    grouped(problem, &nearest, size.max(1))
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

/// The clients of each centre, at most `size` to a district.
fn grouped(problem: &ServiceProblem, centres: &[Option<StationId>], size: usize) -> Vec<District> {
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
    groups
        .flat_map(|group| group.chunks(size))
        .map(district)
        .collect()
}
