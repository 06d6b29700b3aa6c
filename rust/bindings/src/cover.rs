use mulsrs_core::cover;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::refuse;
use crate::running::run;

#[pyclass(frozen, module = "mulsrs._core")]
pub struct Cover(cover::Cover);

#[pymethods]
impl Cover {
    #[new]
    fn new(
        arcs: &Bound<'_, PyAny>,
        sites: usize,
        demand: PyReadonlyArray1<f64>,
        capacity: f64,
    ) -> PyResult<Self> {
        let demand = demand.as_array().to_vec();
        cover::Cover::new(crate::arcs(arcs, sites, demand.len())?, demand, capacity)
            .map(Self)
            .map_err(refuse)
    }

    fn bottleneck(&self, sites: Vec<usize>) -> PyResult<Vec<usize>> {
        self.0.bottleneck(&sites).map_err(refuse)
    }

    fn bound(&self, budget: &Bound<'_, PyAny>, known: usize) -> PyResult<usize> {
        run(budget, |control| cover::bound(&self.0, known, control))
    }

    fn shrink(
        &self,
        budget: &Bound<'_, PyAny>,
        sites: Vec<usize>,
        enough: usize,
        work: u64,
        seed: u64,
    ) -> PyResult<Vec<usize>> {
        run(budget, |control| {
            cover::shrink(&self.0, &sites, enough, work, seed, control)
        })?
        .map_err(refuse)
    }

    fn shorten<'py>(
        &self,
        budget: &Bound<'py, PyAny>,
        sites: Vec<usize>,
        work: u64,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let parcels = run(budget, |control| {
            cover::shorten(&self.0, &sites, None, work, seed, control)
        })?
        .map_err(refuse)?;
        Ok(parcels.into_pyarray(budget.py()))
    }

    fn market<'py>(
        &self,
        budget: &Bound<'py, PyAny>,
        sites: Vec<usize>,
        most: usize,
        fixed_cost: f64,
        work: u64,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let market = Some(cover::Market { most, fixed_cost });
        let parcels = run(budget, |control| {
            cover::shorten(&self.0, &sites, market, work, seed, control)
        })?
        .map_err(refuse)?;
        Ok(parcels.into_pyarray(budget.py()))
    }
}
