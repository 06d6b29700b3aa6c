//! A linear program whose rows and columns have keys, so that a like one can start from its basis.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::sparse::{Cell, Matrix};

pub type Key = u64;

pub fn key(parts: impl Hash) -> Key {
    FxBuildHasher.hash_one(parts)
}

/// The keys of the columns that are basic, and of the rows whose slack is not.
#[derive(Clone, Default)]
pub struct Basis(pub(super) FxHashSet<Key>);

pub(super) struct Row {
    pub key: Key,
    pub limit: f64,
    pub is_equation: bool,
}

pub(super) struct Column {
    pub key: Key,
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    /// The column's largest entry, by which it is divided.
    pub scale: f64,
}

/// Minimises over columns with finite bounds. Costs should be near 1 for an entry of 1.
#[derive(Default)]
pub struct LinearProgram {
    pub(super) rows: Vec<Row>,
    pub(super) columns: Vec<Column>,
    pub(super) matrix: Matrix,
}

impl LinearProgram {
    /// Adds a row whose sum is at most `limit`.
    pub fn row(&mut self, key: Key, limit: f64) -> usize {
        self.rows.push(Row {
            key,
            limit,
            is_equation: false,
        });
        self.rows.len() - 1
    }

    /// Adds a row whose sum is 0.
    pub fn equation(&mut self, key: Key) -> usize {
        let row = self.row(key, 0.0);
        self.rows[row].is_equation = true;
        row
    }

    /// Adds a column, and empties `cells`. Cells of one row add up.
    pub fn column(
        &mut self,
        key: Key,
        cost: f64,
        bounds: [f64; 2],
        cells: &mut Vec<Cell>,
    ) -> usize {
        cells.sort_unstable_by_key(|cell| cell.0);
        cells.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        cells.retain(|cell| cell.1 != 0.0);
        let scale = cells.iter().map(|cell| cell.1.abs()).fold(1.0, f64::max);
        self.matrix
            .push(cells.drain(..).map(|c| (c.0, c.1 / scale)));
        self.columns.push(Column {
            key,
            cost,
            lower: bounds[0],
            upper: bounds[1],
            scale,
        });
        self.columns.len() - 1
    }
}
