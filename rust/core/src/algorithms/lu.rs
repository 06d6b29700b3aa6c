//! LU factors of a small, mostly empty square matrix, in buffers that are reused.

use crate::numbers::greatest_by;

/// A pivot below this is taken as zero.
const MIN_PIVOT: f64 = 1e-10;

/// The matrix has no inverse.
#[derive(Debug, PartialEq, Eq)]
pub struct Singular;

#[derive(Default)]
pub struct Lu {
    size: usize,
    /// By row, then column: the matrix and, once factored, L below the diagonal and U from it on.
    cells: Vec<f64>,
    /// The row that each row was swapped with, in turn.
    swaps: Vec<usize>,
}

impl Lu {
    /// Starts a matrix of zeros.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.cells.clear();
        self.cells.resize(size * size, 0.0);
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.cells[row * self.size + column] += value;
    }

    #[inline]
    fn cell(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.size + column]
    }

    /// Factors in place, by Gaussian elimination with partial pivoting.
    pub fn factor(&mut self) -> Result<(), Singular> {
        let size = self.size;
        self.swaps.clear();
        for step in 0..size {
            let magnitude = |&row: &usize| self.cell(row, step).abs();
            let pivot_row = greatest_by(step..size, magnitude)
                .filter(|row| magnitude(row) >= MIN_PIVOT)
                .ok_or(Singular)?;
            self.swaps.push(pivot_row);
            for column in 0..size {
                self.cells
                    .swap(step * size + column, pivot_row * size + column);
            }
            let (above, below) = self.cells.split_at_mut((step + 1) * size);
            let top = &above[step * size..];
            for row in below.chunks_exact_mut(size).filter(|row| row[step] != 0.0) {
                row[step] /= top[step];
                let factor = row[step];
                for (cell, top_cell) in row[step + 1..].iter_mut().zip(&top[step + 1..]) {
                    *cell -= factor * top_cell;
                }
            }
        }
        Ok(())
    }

    /// Overwrites `x` with the solution y of A y = x.
    pub fn solve(&self, x: &mut [f64]) {
        for (row, &other) in self.swaps.iter().enumerate() {
            x.swap(row, other);
        }
        for i in 0..self.size {
            let known: f64 = (0..i).map(|j| self.cell(i, j) * x[j]).sum();
            x[i] -= known;
        }
        for i in (0..self.size).rev() {
            let known: f64 = (i + 1..self.size).map(|j| self.cell(i, j) * x[j]).sum();
            x[i] = (x[i] - known) / self.cell(i, i);
        }
    }

    /// Overwrites `x` with the solution y of Aᵀ y = x.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        for i in 0..self.size {
            let known: f64 = (0..i).map(|j| self.cell(j, i) * x[j]).sum();
            x[i] = (x[i] - known) / self.cell(i, i);
        }
        for i in (0..self.size).rev() {
            let known: f64 = (i + 1..self.size).map(|j| self.cell(j, i) * x[j]).sum();
            x[i] -= known;
        }
        for (row, &other) in self.swaps.iter().enumerate().rev() {
            x.swap(row, other);
        }
    }
}
