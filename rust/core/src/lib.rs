//! The numerical core of mulsrs: routing on a metro, facility location, and the terminal cover.
//!
//! Everything here is indices and flat arrays. Ids, files and units belong to the Python package.

pub mod algorithms;
pub mod control;
pub mod cover;
pub mod door_to_door;
mod error;
mod facilities;
pub mod location;
mod numbers;
mod random;
pub mod routing;
pub mod schedule;
pub mod service;
pub mod streets;
#[cfg(test)]
mod testing;
pub mod types;

use error::require;
pub use error::{Error, Invalid};
pub use facilities::{Facilities, Status};
use numbers::{ROUNDING, all_amounts, excess};
