//! LU factors of the routing simplex's small, mostly empty working basis, in buffers that are reused.

#[derive(Default)]
pub struct Lu {
    size: usize,
    cells: Vec<f64>,
    swaps: Vec<usize>,
}

impl Lu {
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        self.cells.clear();
        self.cells.resize(size * size, 0.0);
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.cells[row * self.size + column] += value;
    }

    /// Factors in place, with row pivoting. False if the matrix is singular.
    pub fn factor(&mut self) -> bool {
        let n = self.size;
        self.swaps.clear();
        for k in 0..n {
            let size = |row: &usize| self.cells[row * n + k].abs();
            let pivot = (k..n)
                .max_by(|a, b| size(a).total_cmp(&size(b)))
                .unwrap_or(k);
            if size(&pivot) < 1e-10 {
                return false;
            }
            self.swaps.push(pivot);
            for column in 0..n {
                self.cells.swap(k * n + column, pivot * n + column);
            }
            let (above, below) = self.cells.split_at_mut((k + 1) * n);
            let top = &above[k * n..];
            for row in below.chunks_exact_mut(n).filter(|row| row[k] != 0.0) {
                row[k] /= top[k];
                let factor = row[k];
                row[k + 1..]
                    .iter_mut()
                    .zip(&top[k + 1..])
                    .for_each(|(cell, top)| *cell -= factor * top);
            }
        }
        true
    }

    /// Overwrites `x` with the solution of A y = x.
    pub fn solve(&self, x: &mut [f64]) {
        let n = self.size;
        self.swaps
            .iter()
            .enumerate()
            .for_each(|(k, &pivot)| x.swap(k, pivot));
        for i in 0..n {
            x[i] -= (0..i).map(|j| self.cells[i * n + j] * x[j]).sum::<f64>();
        }
        for i in (0..n).rev() {
            x[i] = (x[i]
                - (i + 1..n)
                    .map(|j| self.cells[i * n + j] * x[j])
                    .sum::<f64>())
                / self.cells[i * n + i];
        }
    }

    /// Overwrites `x` with the solution of Aᵀ y = x.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        let n = self.size;
        for i in 0..n {
            x[i] = (x[i] - (0..i).map(|j| self.cells[j * n + i] * x[j]).sum::<f64>())
                / self.cells[i * n + i];
        }
        for i in (0..n).rev() {
            x[i] -= (i + 1..n)
                .map(|j| self.cells[j * n + i] * x[j])
                .sum::<f64>();
        }
        self.swaps
            .iter()
            .enumerate()
            .rev()
            .for_each(|(k, &pivot)| x.swap(k, pivot));
    }
}
