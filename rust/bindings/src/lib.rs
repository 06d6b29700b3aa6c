//! The `mulsrs._core` extension: arrays in, arrays out.

mod admission;
mod arrays;
mod cover;
mod location;
mod network;
mod running;
mod streets;

use arrays::{arcs, array, ids, indices, to_ids};
use mulsrs_core::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Bad input is a `ValueError`, and a numerical failure a `RuntimeError`.
fn refuse(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Invalid(invalid) => PyValueError::new_err(invalid.0),
        failure => PyRuntimeError::new_err(failure.to_string()),
    }
}

#[pymodule]
mod _core {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use super::admission::admit;
    #[pymodule_export]
    use super::cover::Cover;
    #[pymodule_export]
    use super::location::{Found, Problem};
    #[pymodule_export]
    use super::network::Network;
    #[pymodule_export]
    use super::streets::Streets;
}
