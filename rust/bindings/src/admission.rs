//! Admission by rank.

use mulsrs_core::algorithms::admission;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::{Array, refuse, to_vec};

/// What stands for an admitted item among the limits that block the others.
const ADMITTED: i64 = -1;

/// Negative values wrap around, and so fail the core's range checks.
fn positions(values: Array<i64>) -> Vec<usize> {
    values
        .as_array()
        .iter()
        .map(|&value| value as usize)
        .collect()
}

#[pyfunction]
pub fn admit<'py>(
    py: Python<'py>,
    start: Array<i64>,
    limit: Array<i64>,
    amount: Array<f64>,
    room: Array<f64>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let blockers = admission::admit(
        &positions(start),
        &positions(limit),
        &to_vec(amount),
        &to_vec(room),
    );
    let blockers = blockers.map_err(refuse)?;
    let code = |blocker: Option<usize>| blocker.map_or(ADMITTED, |limit| limit as i64);
    Ok(PyArray1::from_iter(py, blockers.into_iter().map(code)))
}
