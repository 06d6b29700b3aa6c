//! The `mulsrs._core` extension: arrays in, arrays out.

mod cover;
mod location;
mod network;
mod running;
mod streets;

use mulsrs_core::arcs::Arcs;
use mulsrs_core::{Invalid, admission};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn refuse(invalid: Invalid) -> PyErr {
    PyValueError::new_err(invalid.0)
}

/// A copy of the one-dimensional array that an object has under a name.
fn array<T: Element + Clone>(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<T>> {
    Ok(object
        .getattr(name)?
        .extract::<PyReadonlyArray1<T>>()?
        .as_array()
        .to_vec())
}

/// Negative values wrap around, and so fail the core's range checks.
fn indices(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<usize>> {
    Ok(array::<i64>(object, name)?
        .into_iter()
        .map(|index| index as usize)
        .collect())
}

fn arcs(object: &Bound<'_, PyAny>, sites: usize, clients: usize) -> PyResult<Arcs> {
    let narrow = |name| {
        PyResult::Ok(
            indices(object, name)?
                .into_iter()
                .map(|i| i.try_into().unwrap_or(u32::MAX))
                .collect(),
        )
    };
    Arcs::new(
        sites,
        clients,
        narrow("site")?,
        narrow("client")?,
        array(object, "price")?,
    )
    .map_err(refuse)
}

#[pyfunction]
fn admit<'py>(needs: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (start, limit) = (indices(needs, "start")?, indices(needs, "limit")?);
    let blockers = admission::admit(
        &start,
        &limit,
        &array(needs, "amount")?,
        &array(needs, "room")?,
    )
    .map_err(refuse)?;
    Ok(PyArray1::from_iter(
        needs.py(),
        blockers
            .into_iter()
            .map(|blocker| blocker.map_or(-1, |limit| limit as i64)),
    ))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use super::admit;
    #[pymodule_export]
    use super::cover::Cover;
    #[pymodule_export]
    use super::location::{Found, Problem};
    #[pymodule_export]
    use super::network::Network;
    #[pymodule_export]
    use super::streets::Streets;
}
