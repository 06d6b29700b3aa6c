//! Routes and flows on the metro.

use mulsrs_core::routing::{self, Layout, RouteFlow, RoutePrices, Router, ShortestPaths};
use mulsrs_core::types::{Load, PlatformId, Price};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::{Array, refuse, to_ids, to_vec};

/// Depot, parcels, and platforms.
type LoadedRoute = (usize, Load, Vec<usize>);
/// Overload, tolls, and routes.
type Routing<'py> = (Load, Bound<'py, PyArray1<Price>>, Vec<LoadedRoute>);

#[pyclass(name = "Network", frozen, module = "mulsrs._core")]
pub struct PyNetwork(pub routing::Network);

#[pymethods]
impl PyNetwork {
    #[new]
    #[pyo3(signature = (
        stations, platform_station, platform_line, track_from, track_to, track_cost, hub_station,
        hub_cost, depot_platform, depot_cost, capacity, max_transfers, passed_platforms=None,
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python passes them by name")]
    fn new(
        stations: usize,
        platform_station: Array<i64>,
        platform_line: Array<i64>,
        track_from: Array<i64>,
        track_to: Array<i64>,
        track_cost: Array<Price>,
        hub_station: Array<i64>,
        hub_cost: Array<Price>,
        depot_platform: Array<i64>,
        depot_cost: Array<Price>,
        capacity: Array<Load>,
        max_transfers: usize,
        passed_platforms: Option<Array<i64>>,
    ) -> PyResult<Self> {
        let layout = Layout {
            stations,
            platform_station: to_ids(to_vec(platform_station)),
            platform_line: to_ids(to_vec(platform_line)),
            track_from: to_ids(to_vec(track_from)),
            track_to: to_ids(to_vec(track_to)),
            track_cost: to_vec(track_cost),
            hub_station: to_ids(to_vec(hub_station)),
            hub_cost: to_vec(hub_cost),
            depot_platform: to_ids(to_vec(depot_platform)),
            depot_cost: to_vec(depot_cost),
            capacity: to_vec(capacity),
            max_transfers,
            passed_platforms: to_ids(passed_platforms.map(to_vec).unwrap_or_default()),
        };
        routing::Network::new(layout).map(Self).map_err(refuse)
    }

    fn prices<'py>(
        &self,
        py: Python<'py>,
        hubs: Array<bool>,
        tolls: Array<Price>,
    ) -> PyResult<Bound<'py, PyArray1<Price>>> {
        let hubs = hubs.as_slice()?;
        let tolls = tolls.as_slice()?;
        self.0.check_tolls(hubs, tolls).map_err(refuse)?;
        let mut paths = ShortestPaths::default();
        let prices = RoutePrices::new(&self.0, &mut paths, hubs, tolls, Price::INFINITY);
        Ok(prices.by_commodity.into_pyarray(py))
    }

    fn route<'py>(
        &self,
        py: Python<'py>,
        hubs: Array<bool>,
        parcels: Array<Load>,
    ) -> PyResult<Routing<'py>> {
        let hubs = to_vec(hubs);
        let parcels = to_vec(parcels);
        let routing = py.detach(|| Router::routes(&self.0, &hubs, &parcels));
        let (flows, routes) = routing.map_err(refuse)?;
        let export = |route: RouteFlow| {
            let platforms = route.platforms.into_iter().map(PlatformId::index).collect();
            (route.depot.index(), route.parcels, platforms)
        };
        let routes = routes.into_iter().map(export).collect();
        Ok((flows.overload, flows.tolls.into_pyarray(py), routes))
    }
}
