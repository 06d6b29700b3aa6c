//! Admission by rank.

use mulsrs_core::algorithms::admission;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::{array, indices, refuse};

/// What stands for an admitted item among the limits that block the others.
const ADMITTED: i64 = -1;

#[pyfunction]
pub fn admit<'py>(needs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let start = indices(needs, "start")?;
    let limit = indices(needs, "limit")?;
    let amount = array(needs, "amount")?;
    let capacity = array(needs, "room")?;
    let blockers = admission::admit(&start, &limit, &amount, &capacity).map_err(refuse)?;
    let code = |blocker: Option<usize>| blocker.map_or(ADMITTED, |limit| limit as i64);
    Ok(PyArray1::from_iter(
        needs.py(),
        blockers.into_iter().map(code),
    ))
}
