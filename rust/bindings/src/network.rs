//! Routes and flows on the metro.

use mulsrs_core::Invalid;
use mulsrs_core::routing::{self, Layout, RouteFlow, Router, ShortestPaths, Tariff};
use mulsrs_core::types::{Load, PlatformId, Price, StationId};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::{array, ids, refuse, to_ids};

/// Depot, station, price, and the resources used.
type CheapestRoute = (usize, usize, Price, Vec<usize>);
/// Depot, parcels, and platforms.
type LoadedRoute = (usize, Load, Vec<usize>);
/// Overload, tolls, and routes.
type Routing<'py> = (Load, Bound<'py, PyArray1<Price>>, Vec<LoadedRoute>);

#[pyclass(frozen, module = "mulsrs._core")]
pub struct Network(pub routing::Network);

#[pymethods]
impl Network {
    #[new]
    fn new(layout: &Bound<'_, PyAny>) -> PyResult<Self> {
        let layout = Layout {
            stations: layout.getattr("stations")?.extract()?,
            platform_station: ids(layout, "platform_station")?,
            platform_line: ids(layout, "platform_line")?,
            track_from: ids(layout, "track_from")?,
            track_to: ids(layout, "track_to")?,
            track_cost: array(layout, "track_cost")?,
            hub_station: ids(layout, "hub_station")?,
            hub_cost: array(layout, "hub_cost")?,
            depot_platform: ids(layout, "depot_platform")?,
            depot_cost: array(layout, "depot_cost")?,
            capacity: array(layout, "capacity")?,
            max_transfers: layout.getattr("max_transfers")?.extract()?,
        };
        routing::Network::new(layout).map(Self).map_err(refuse)
    }

    fn prices<'py>(
        &self,
        py: Python<'py>,
        hubs: PyReadonlyArray1<bool>,
        tolls: PyReadonlyArray1<Price>,
    ) -> PyResult<Bound<'py, PyArray1<Price>>> {
        let hubs = hubs.as_slice()?;
        let tolls = tolls.as_slice()?;
        self.0.check_tolls(hubs, tolls).map_err(refuse)?;
        let mut paths = ShortestPaths::default();
        let tariff = Tariff::new(&self.0, &mut paths, hubs, tolls, Price::INFINITY);
        Ok(tariff.prices.into_pyarray(py))
    }

    fn cheapest(
        &self,
        hubs: PyReadonlyArray1<bool>,
        tolls: PyReadonlyArray1<Price>,
        stations: Vec<i64>,
    ) -> PyResult<Vec<CheapestRoute>> {
        let network = &self.0;
        let hubs = hubs.as_slice()?;
        let tolls = tolls.as_slice()?;
        let stations: Vec<StationId> = to_ids(stations);
        network.check_tolls(hubs, tolls).map_err(refuse)?;
        if stations
            .iter()
            .any(|station| station.index() >= network.station_count())
        {
            return Err(refuse(Invalid("a station is not in the network")));
        }
        let mut paths = ShortestPaths::default();
        let mut routes = Vec::new();
        for depot in network.depots() {
            paths.grow(network, depot, hubs, tolls);
            for &station in &stations {
                let price = paths.price(network, station);
                if price.is_finite() {
                    let mut resources = Vec::new();
                    paths.visit_resources(network, station, |used| resources.push(used.index()));
                    routes.push((depot.index(), station.index(), price, resources));
                }
            }
        }
        Ok(routes)
    }

    fn route<'py>(
        &self,
        py: Python<'py>,
        hubs: PyReadonlyArray1<bool>,
        parcels: PyReadonlyArray1<Load>,
    ) -> PyResult<Routing<'py>> {
        let hubs = hubs.as_array().to_vec();
        let parcels = parcels.as_array().to_vec();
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
