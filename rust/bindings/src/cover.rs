//! The terminal cover.

use mulsrs_core::cover;
use mulsrs_core::types::{Load, SiteId, Work};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::worker::run;
use crate::{Array, refuse, to_ids, to_vec};

#[pyclass(frozen, module = "mulsrs._core")]
pub struct CoverProblem(cover::Cover);

#[pyclass(frozen, module = "mulsrs._core")]
pub struct CoverBound(cover::Bound);

#[pymethods]
impl CoverBound {
    #[getter]
    fn terminals(&self) -> usize {
        self.0.terminals
    }
}

fn to_indices(sites: Vec<SiteId>) -> Vec<usize> {
    sites.into_iter().map(SiteId::index).collect()
}

#[pymethods]
impl CoverProblem {
    #[new]
    fn new(
        arcs: &Bound<'_, PyAny>,
        sites: usize,
        demand: Array<Load>,
        capacity: Load,
    ) -> PyResult<Self> {
        let demand = to_vec(demand);
        let arcs = crate::arcs(arcs, sites, demand.len())?;
        cover::Cover::new(arcs, demand, capacity)
            .map(Self)
            .map_err(refuse)
    }

    fn bottleneck(&self, sites: Vec<i64>) -> PyResult<Vec<usize>> {
        self.0
            .bottleneck(&to_ids(sites))
            .map(to_indices)
            .map_err(refuse)
    }

    fn bound(&self, budget: &Bound<'_, PyAny>, known: usize) -> PyResult<CoverBound> {
        run(budget, |control| cover::bound(&self.0, known, control)).map(CoverBound)
    }

    #[pyo3(signature = (budget, sites, enough, work, seed, guide=None))]
    fn shrink(
        &self,
        budget: &Bound<'_, PyAny>,
        sites: Vec<i64>,
        enough: usize,
        work: Work,
        seed: u64,
        guide: Option<&CoverBound>,
    ) -> PyResult<Vec<usize>> {
        let guide = guide.map(|bound| &bound.0);
        let sites = to_ids(sites);
        let fewest = run(budget, |control| {
            cover::shrink(&self.0, &sites, enough, guide, work, seed, control)
        })?;
        fewest.map(to_indices).map_err(refuse)
    }

    fn shorten<'py>(
        &self,
        budget: &Bound<'py, PyAny>,
        sites: Vec<i64>,
        work: Work,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray1<Load>>> {
        let sites = to_ids(sites);
        let parcels = run(budget, |control| {
            cover::shorten(&self.0, &sites, work, seed, control)
        })?;
        Ok(parcels.map_err(refuse)?.into_pyarray(budget.py()))
    }
}
