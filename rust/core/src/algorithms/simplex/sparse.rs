//! Sparse vectors and matrices, and triangular solves that visit only what is not zero.

use crate::algorithms::lists::Lists;

/// A value below this is rounding.
const TINY: f64 = 1e-12;

/// An index and its value.
pub type Cell = (usize, f64);
pub type Matrix = Lists<Cell>;

pub fn transposed(matrix: &Matrix, count: usize) -> Matrix {
    let cells_of = |list| {
        let turn = move |&(index, value): &Cell| (index, (list, value));
        matrix[list].iter().map(turn)
    };
    Lists::grouped(count, (0..matrix.count()).flat_map(cells_of))
}

/// A set of indices.
#[derive(Clone, Default)]
pub struct Marks(Vec<u64>);

impl Marks {
    pub fn new(size: usize) -> Self {
        Self(vec![0; size.div_ceil(64)])
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// Visits the indices in rising order, and drops those for which `keep` is false.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        for (number, word) in self.0.iter_mut().enumerate() {
            let mut left = *word;
            while left != 0 {
                let bit = left.trailing_zeros() as usize;
                left &= left - 1;
                if !keep(64 * number + bit) {
                    *word &= !(1 << bit);
                }
            }
        }
    }
}

/// A dense vector that knows which of its entries may be other than zero.
#[derive(Clone, Default)]
pub struct Scattered {
    values: Vec<f64>,
    marks: Marks,
}

impl Scattered {
    pub fn new(size: usize) -> Self {
        Self {
            values: vec![0.0; size],
            marks: Marks::new(size),
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        self.values[index]
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.marks.insert(index);
    }

    #[inline]
    pub fn add_multiple(&mut self, cells: &[Cell], factor: f64) {
        for &(index, value) in cells {
            self.add(index, factor * value);
        }
    }

    /// Hands over each entry that is not zero, and leaves the vector empty.
    #[inline]
    pub fn drain(&mut self, mut take: impl FnMut(usize, f64)) {
        let values = &mut self.values;
        self.marks.retain(|index| {
            let value = std::mem::take(&mut values[index]);
            if value.abs() > TINY {
                take(index, value);
            }
            false
        });
    }

    /// Solves a triangular system whose lists hold only greater indices.
    pub fn sweep_up(&mut self, matrix: &Matrix, diagonal: Option<&[f64]>) {
        for word in 0..self.marks.0.len() {
            let mut left = self.marks.0[word];
            while left != 0 {
                let bit = left.trailing_zeros();
                self.eliminate(64 * word + bit as usize, matrix, diagonal);
                left = self.marks.0[word] & (!1 << bit);
            }
        }
    }

    /// Solves a triangular system whose lists hold only lesser indices.
    pub fn sweep_down(&mut self, matrix: &Matrix, diagonal: Option<&[f64]>) {
        for word in (0..self.marks.0.len()).rev() {
            let mut left = self.marks.0[word];
            while left != 0 {
                let bit = left.ilog2();
                self.eliminate(64 * word + bit as usize, matrix, diagonal);
                left = self.marks.0[word] & ((1 << bit) - 1);
            }
        }
    }

    #[inline]
    fn eliminate(&mut self, index: usize, matrix: &Matrix, diagonal: Option<&[f64]>) {
        if self.values[index].abs() <= TINY {
            return;
        }
        if let Some(diagonal) = diagonal {
            self.values[index] /= diagonal[index];
        }
        self.add_multiple(&matrix[index], -self.values[index]);
    }
}
