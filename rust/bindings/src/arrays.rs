//! From NumPy arrays to the core's vectors.

use mulsrs_core::algorithms::arcs::Arcs;
use mulsrs_core::{Facilities, Status};
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::refuse;

/// A one-dimensional NumPy array.
pub type Array<'py, T> = PyReadonlyArray1<'py, T>;

pub fn to_vec<T: Element + Clone>(array: Array<T>) -> Vec<T> {
    array.as_array().to_vec()
}

/// A copy of the array that an object has under a name.
pub fn array<T: Element + Clone>(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<T>> {
    Ok(to_vec(object.getattr(name)?.extract()?))
}

/// As `array`, for one of the core's types of index.
pub fn ids<Id: From<i64>>(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<Id>> {
    Ok(to_ids(array(object, name)?))
}

pub fn to_ids<Id: From<i64>>(values: Vec<i64>) -> Vec<Id> {
    values.into_iter().map(Id::from).collect()
}

pub fn arcs(object: &Bound<'_, PyAny>, site_count: usize, client_count: usize) -> PyResult<Arcs> {
    let site = ids(object, "site")?;
    let client = ids(object, "client")?;
    let price = array(object, "price")?;
    Arcs::new(site_count, client_count, site, client, price).map_err(refuse)
}

pub fn facilities(object: &Bound<'_, PyAny>) -> PyResult<Facilities> {
    let must_open: Vec<bool> = array(object, "must_open")?;
    let may_open: Vec<bool> = array(object, "may_open")?;
    let status = |flags| match flags {
        (true, _) => Status::Open,
        (false, true) => Status::Candidate,
        (false, false) => Status::Closed,
    };
    Ok(Facilities {
        fixed_cost: array(object, "fixed_cost")?,
        status: must_open.into_iter().zip(may_open).map(status).collect(),
    })
}
