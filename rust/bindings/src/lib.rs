//! The `mulsrs._core` extension: arrays in, arrays out.

mod admission;
mod arrays;
mod cover;
mod door_to_door;
mod location;
mod network;
mod schedule;
mod service;
mod streets;
mod worker;

use arrays::{Array, arcs, array, facilities, ids, to_ids, to_vec};
use mulsrs_core::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::import_exception!(mulsrs.errors, MulsrsError);

/// Bad input is a `ValueError`, and a numerical failure a `MulsrsError`.
fn refuse(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Invalid(invalid) => PyValueError::new_err(invalid.0),
        failure => MulsrsError::new_err(format!(
            "The search cannot go on: {failure}. Capacities or costs of very different sizes \
             can cause this. Check them, or try another seed."
        )),
    }
}

#[pymodule]
mod _core {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use super::admission::admit;
    #[pymodule_export]
    use super::cover::{CoverBound, CoverProblem};
    #[pymodule_export]
    use super::door_to_door::{DoorToDoorOutcome, solve_door_to_door};
    #[pymodule_export]
    use super::location::{LocationProblem, PySearchResult};
    #[pymodule_export]
    use super::network::PyNetwork;
    #[pymodule_export]
    use super::schedule::{LoadedTrains, load_trains};
    #[pymodule_export]
    use super::service::{PyRelaxed, ServiceOutcome, ServiceSolution, solve_service};
    #[pymodule_export]
    use super::streets::PyStreets;
}
