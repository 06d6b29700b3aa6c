//! Reading NumPy arrays from the attributes of Python objects.

use mulsrs_core::algorithms::arcs::Arcs;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::refuse;

/// A copy of the one-dimensional array that an object has under a name.
pub fn array<T: Element + Clone>(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<T>> {
    let array: PyReadonlyArray1<T> = object.getattr(name)?.extract()?;
    Ok(array.as_array().to_vec())
}

/// Negative values wrap around, and so fail the core's range checks.
pub fn indices(object: &Bound<'_, PyAny>, name: &str) -> PyResult<Vec<usize>> {
    let values: Vec<i64> = array(object, name)?;
    Ok(values.into_iter().map(|index| index as usize).collect())
}

/// As `indices`, for one of the core's types of index.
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
