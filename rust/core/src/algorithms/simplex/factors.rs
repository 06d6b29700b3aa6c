//! The inverse of a sparse basis: LU factors, then one elementary matrix for each later pivot.
//!
//! Singletons are peeled off first, and what is left is factored column by column (Gilbert and
//! Peierls 1988). A basic variable's *position* is the step at which it was factored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sparse::{Cell, Matrix, Scattered, transposed};
use crate::algorithms::lists::Lists;

const NO_STEP: usize = usize::MAX;
/// A column whose entries are all below this depends on those before it.
const MIN_PIVOT: f64 = 1e-7;
/// A pivot is at least this share of its column's largest entry.
const PIVOT_SHARE: f64 = 0.1;

#[derive(Clone, Default)]
pub struct Factors {
    lower: Matrix,
    upper: Matrix,
    lower_by_row: Matrix,
    upper_by_row: Matrix,
    diagonal: Vec<f64>,
    row_of_step: Vec<usize>,
    step_of_row: Vec<usize>,
    /// Each update's position and pivot, and the rest of its column.
    update_pivots: Vec<Cell>,
    updates: Matrix,
    scratch: Scattered,
}

impl Factors {
    /// Factors as many of the `wanted` columns as are independent, and completes them with slacks,
    /// which are the last `rows` of the columns. Returns the basis too, by position.
    pub fn new(columns: &Matrix, rows: usize, wanted: &[usize]) -> (Self, Vec<usize>) {
        let mut factors = Self {
            step_of_row: vec![NO_STEP; rows],
            scratch: Scattered::new(rows),
            ..Self::default()
        };
        let mut peeling = Peeling::new(columns, rows, wanted);
        let mut basis = Vec::with_capacity(rows);
        for (column, row) in peeling.singletons() {
            factors.take(&columns[column], row);
            basis.push(column);
        }
        let mut cells = Vec::new();
        for column in peeling.rest() {
            factors.reduce(&columns[column], &mut cells);
            if let Some(row) = factors.pivot_row(&cells, &peeling.row_count) {
                factors.take(&cells, row);
                basis.push(column);
            }
        }
        for row in 0..rows {
            if factors.step_of_row[row] == NO_STEP {
                factors.take(&[(row, 1.0)], row);
                basis.push(columns.count() - rows + row);
            }
        }
        for (index, _) in factors.lower.items_mut() {
            *index = factors.step_of_row[*index];
        }
        factors.lower_by_row = transposed(&factors.lower, rows);
        factors.upper_by_row = transposed(&factors.upper, rows);
        (factors, basis)
    }

    /// A column after the eliminations so far.
    fn reduce(&mut self, column: &[Cell], cells: &mut Vec<Cell>) {
        let step_at = |&(row, _): &Cell| Reverse(self.step_of_row[row]);
        let eliminates =
            |step: &Reverse<usize>| step.0 != NO_STEP && !self.lower[step.0].is_empty();
        let mut due: BinaryHeap<_> = column.iter().map(step_at).filter(eliminates).collect();
        self.scratch.add_multiple(column, 1.0);
        let mut last = NO_STEP;
        while let Some(Reverse(step)) = due.pop() {
            if std::mem::replace(&mut last, step) != step {
                let value = self.scratch.get(self.row_of_step[step]);
                self.scratch.add_multiple(&self.lower[step], -value);
                due.extend(self.lower[step].iter().map(step_at).filter(eliminates));
            }
        }
        cells.clear();
        self.scratch.drain(|row, value| cells.push((row, value)));
    }

    fn pivot_row(&self, cells: &[Cell], row_count: &[usize]) -> Option<usize> {
        let free = cells.iter().filter(|c| self.step_of_row[c.0] == NO_STEP);
        let largest = free.clone().map(|c| c.1.abs()).fold(0.0, f64::max);
        free.filter(|cell| cell.1.abs() >= (PIVOT_SHARE * largest).max(MIN_PIVOT))
            .map(|cell| cell.0)
            .min_by_key(|&row| row_count[row])
    }

    fn take(&mut self, cells: &[Cell], row: usize) {
        let pivot = cells.iter().find(|c| c.0 == row).map_or(1.0, |c| c.1);
        let step_of_row = &self.step_of_row;
        let others = cells.iter().filter(|cell| cell.0 != row);
        let above = others.clone().filter(|c| step_of_row[c.0] != NO_STEP);
        let below = others.filter(|cell| step_of_row[cell.0] == NO_STEP);
        self.upper.push(above.map(|c| (step_of_row[c.0], c.1)));
        self.lower.push(below.map(|cell| (cell.0, cell.1 / pivot)));
        self.step_of_row[row] = self.diagonal.len();
        self.row_of_step.push(row);
        self.diagonal.push(pivot);
    }

    /// Solves B x = b, for b by row and x by position.
    pub fn solve(&mut self, by_row: impl IntoIterator<Item = Cell>, x: &mut Vec<Cell>) {
        let vector = &mut self.scratch;
        for (row, value) in by_row {
            vector.add(self.step_of_row[row], value);
        }
        vector.sweep_up(&self.lower, None);
        vector.sweep_down(&self.upper, Some(&self.diagonal));
        for (update, &(position, pivot)) in self.update_pivots.iter().enumerate() {
            let value = vector.get(position);
            if value != 0.0 {
                vector.add(position, value / pivot - value);
                vector.add_multiple(&self.updates[update], -value / pivot);
            }
        }
        x.clear();
        vector.drain(|position, value| x.push((position, value)));
    }

    /// Solves Bᵀ y = c, for c by position and y by row.
    pub fn solve_transposed(&mut self, c: impl IntoIterator<Item = Cell>, y: &mut Vec<Cell>) {
        let vector = &mut self.scratch;
        for (position, value) in c {
            vector.add(position, value);
        }
        for (update, &(position, pivot)) in self.update_pivots.iter().enumerate().rev() {
            let known = self.updates[update].iter().map(|c| c.1 * vector.get(c.0));
            let value = vector.get(position);
            let change = (value - known.sum::<f64>()) / pivot - value;
            if change != 0.0 {
                vector.add(position, change);
            }
        }
        vector.sweep_up(&self.upper_by_row, Some(&self.diagonal));
        vector.sweep_down(&self.lower_by_row, None);
        y.clear();
        vector.drain(|step, value| y.push((self.row_of_step[step], value)));
    }

    /// Puts a column, as `solve` gave it, in the place of the one at a position.
    pub fn replace(&mut self, position: usize, pivot: f64, solved: &[Cell]) {
        self.update_pivots.push((position, pivot));
        let others = solved.iter().filter(|cell| cell.0 != position);
        self.updates.push(others.copied());
    }

    pub fn update_count(&self) -> usize {
        self.update_pivots.len()
    }

    pub fn update_size(&self) -> usize {
        self.updates.items().len()
    }
}

/// The order of the pivots that cause no fill. Columns are numbered by their place in `wanted`.
struct Peeling<'a> {
    columns: &'a Matrix,
    wanted: &'a [usize],
    in_row: Lists<usize>,
    /// How many entries each has among the rows and columns that are left; 0 once it is taken.
    column_count: Vec<usize>,
    row_count: Vec<usize>,
}

impl<'a> Peeling<'a> {
    fn new(columns: &'a Matrix, rows: usize, wanted: &'a [usize]) -> Self {
        let rows_of = |place: usize| columns[wanted[place]].iter().map(move |c| (c.0, place));
        let in_row = Lists::grouped(rows, (0..wanted.len()).flat_map(rows_of));
        Self {
            column_count: wanted.iter().map(|&c| columns[c].len()).collect(),
            row_count: (0..rows).map(|row| in_row[row].len()).collect(),
            columns,
            wanted,
            in_row,
        }
    }

    /// Each pivot's column and row.
    fn singletons(&mut self) -> Vec<(usize, usize)> {
        let mut pivots = Vec::with_capacity(self.wanted.len());
        // Slacks are wanted last, so they are taken first.
        let mut places: Vec<_> = (0..self.wanted.len()).collect();
        let mut rows = Vec::new();
        loop {
            let pivot = if let Some(place) = places.pop() {
                self.lone_row(place).map(|row| (place, row))
            } else if let Some(row) = rows.pop() {
                self.lone_column(row).map(|place| (place, row))
            } else if self.list_lone_rows(&mut rows) {
                None
            } else {
                return pivots;
            };
            if let Some((place, row)) = pivot {
                pivots.push((self.wanted[place], row));
                self.remove(place, row, &mut places, &mut rows);
            }
        }
    }

    fn list_lone_rows(&self, rows: &mut Vec<usize>) -> bool {
        rows.extend((0..self.row_count.len()).filter(|&row| self.row_count[row] == 1));
        !rows.is_empty()
    }

    fn lone_row(&self, place: usize) -> Option<usize> {
        let mut rows = self.columns[self.wanted[place]].iter().map(|cell| cell.0);
        (self.column_count[place] == 1).then(|| rows.find(|&row| self.row_count[row] > 0))?
    }

    fn lone_column(&self, row: usize) -> Option<usize> {
        let mut places = self.in_row[row].iter().copied();
        (self.row_count[row] == 1).then(|| places.find(|&place| self.column_count[place] > 0))?
    }

    fn remove(&mut self, place: usize, row: usize, places: &mut Vec<usize>, rows: &mut Vec<usize>) {
        self.column_count[place] = 0;
        self.row_count[row] = 0;
        for &other in &self.in_row[row] {
            self.column_count[other] = self.column_count[other].saturating_sub(1);
            if self.column_count[other] == 1 {
                places.push(other);
            }
        }
        for &(other, _) in &self.columns[self.wanted[place]] {
            self.row_count[other] = self.row_count[other].saturating_sub(1);
            if self.row_count[other] == 1 {
                rows.push(other);
            }
        }
    }

    /// The columns that are left, the sparsest first.
    fn rest(&self) -> Vec<usize> {
        let is_left = |place: &usize| self.column_count[*place] > 0;
        let mut places: Vec<_> = (0..self.wanted.len()).filter(is_left).collect();
        places.sort_by_key(|&place| self.column_count[place]);
        places.into_iter().map(|place| self.wanted[place]).collect()
    }
}
