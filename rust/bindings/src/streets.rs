//! Shortest drives on a street network.

use mulsrs_core::Invalid;
use mulsrs_core::streets::{self, Centimetres, Junction, JunctionPair, Street};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

type Lengths<'py> = Bound<'py, PyArray1<Centimetres>>;

#[pyclass(name = "Streets", frozen, module = "mulsrs._core")]
pub struct PyStreets(streets::Streets);

#[pymethods]
impl PyStreets {
    #[new]
    fn new(
        junctions: usize,
        start: PyReadonlyArray1<Junction>,
        end: PyReadonlyArray1<Junction>,
        length_cm: PyReadonlyArray1<Centimetres>,
    ) -> PyResult<Self> {
        let ends = side_by_side(start.as_slice()?, end.as_slice()?)?;
        let streets: Vec<Street> = side_by_side(&ends, length_cm.as_slice()?)?
            .into_iter()
            .map(|((from, to), length)| Street { from, to, length })
            .collect();
        streets::Streets::new(junctions, &streets)
            .map(Self)
            .map_err(refuse)
    }

    /// The centimetres from each root to its other, and back. Signals wait until it returns.
    fn measure<'py>(
        &self,
        py: Python<'py>,
        roots: PyReadonlyArray1<Junction>,
        others: PyReadonlyArray1<Junction>,
        threads: usize,
    ) -> PyResult<(Lengths<'py>, Lengths<'py>)> {
        let pairs: Vec<JunctionPair> = side_by_side(roots.as_slice()?, others.as_slice()?)?
            .into_iter()
            .map(|(root, other)| JunctionPair { root, other })
            .collect();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let measured = py
            .detach(|| pool.install(|| self.0.measure(&pairs)))
            .map_err(refuse)?;
        let from_root = PyArray1::from_iter(py, measured.iter().map(|ways| ways.from_root));
        let to_root = PyArray1::from_iter(py, measured.iter().map(|ways| ways.to_root));
        Ok((from_root, to_root))
    }
}

fn side_by_side<A: Copy, B: Copy>(first: &[A], second: &[B]) -> PyResult<Vec<(A, B)>> {
    if first.len() != second.len() {
        return Err(PyValueError::new_err("the arrays differ in length"));
    }
    Ok(first.iter().copied().zip(second.iter().copied()).collect())
}

fn refuse(invalid: Invalid) -> PyErr {
    PyValueError::new_err(invalid.0)
}
