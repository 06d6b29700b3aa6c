use mulsrs_core::routing::{self, Layout, Paths, Router, Tariff};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::{array, indices, refuse};

type Way = (usize, usize, f64, Vec<usize>);
type Routed<'py> = (f64, Bound<'py, PyArray1<f64>>, Vec<(usize, f64, Vec<u32>)>);

#[pyclass(frozen, module = "mulsrs._core")]
pub struct Network(pub routing::Network);

impl Network {
    fn check(&self, hubs: &[bool], amounts: &[f64], expected: usize) -> PyResult<()> {
        let is_sound = hubs.len() == self.0.hubs() && amounts.len() == expected;
        let is_sound = is_sound
            && amounts
                .iter()
                .all(|amount| amount.is_finite() && *amount >= 0.0);
        if is_sound {
            Ok(())
        } else {
            Err(PyValueError::new_err("the arrays do not suit the network"))
        }
    }
}

#[pymethods]
impl Network {
    #[new]
    fn new(layout: &Bound<'_, PyAny>) -> PyResult<Self> {
        let layout = Layout {
            stations: layout.getattr("stations")?.extract()?,
            platform_station: indices(layout, "platform_station")?,
            platform_line: indices(layout, "platform_line")?,
            track_from: indices(layout, "track_from")?,
            track_to: indices(layout, "track_to")?,
            track_cost: array(layout, "track_cost")?,
            hub_station: indices(layout, "hub_station")?,
            hub_cost: array(layout, "hub_cost")?,
            depot_platform: indices(layout, "depot_platform")?,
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
        tolls: PyReadonlyArray1<f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (hubs, tolls) = (hubs.as_slice()?, tolls.as_slice()?);
        self.check(hubs, tolls, self.0.resources())?;
        Ok(
            Tariff::new(&self.0, &mut Paths::default(), hubs, tolls, f64::INFINITY)
                .prices
                .into_pyarray(py),
        )
    }

    fn cheapest(
        &self,
        hubs: PyReadonlyArray1<bool>,
        tolls: PyReadonlyArray1<f64>,
        stations: Vec<usize>,
    ) -> PyResult<Vec<Way>> {
        let (hubs, tolls, network) = (hubs.as_slice()?, tolls.as_slice()?, &self.0);
        self.check(hubs, tolls, network.resources())?;
        let (mut paths, mut ways) = (Paths::default(), Vec::new());
        for depot in 0..network.depots() {
            paths.grow(network, depot, hubs, tolls);
            for &station in stations
                .iter()
                .filter(|&&s| s < network.layout.stations && paths.price(network, s).is_finite())
            {
                let mut resources = Vec::new();
                paths.visit_resources(network, station, |resource| resources.push(resource));
                ways.push((depot, station, paths.price(network, station), resources));
            }
        }
        Ok(ways)
    }

    fn route<'py>(
        &self,
        py: Python<'py>,
        hubs: PyReadonlyArray1<bool>,
        parcels: PyReadonlyArray1<f64>,
    ) -> PyResult<Routed<'py>> {
        let (hubs, parcels) = (hubs.as_array().to_vec(), parcels.as_array().to_vec());
        self.check(&hubs, &parcels, self.0.depots() * self.0.layout.stations)?;
        let mut router = Router::new(&self.0, 1000.0 * self.0.dearest_route().max(1e-9));
        router.keeps_stops = true;
        let flows = py.detach(|| router.solve(&hubs, &parcels, &vec![0.0; self.0.resources()]));
        Ok((
            flows.overload,
            flows.tolls.into_pyarray(py),
            router.routes().collect(),
        ))
    }
}
