//! A sparse dual simplex, for searches that solve thousands of like programs.
//!
//! Every variable is boxed, so any basis is dual feasible once its nonbasic variables stand at the
//! right bounds. It prices by steepest edge (Forrest and Goldfarb 1992), and flips bounds in its
//! ratio test. Costs are perturbed for good: its optimum guides a search, and proves nothing.

mod factors;
mod program;
mod sparse;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use factors::Factors;
pub use program::{Basis, Key, LinearProgram, key};
pub use sparse::Cell;
use sparse::{Marks, Matrix, Scattered, transposed};

use crate::types::{Cost, Work};

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-8;
const MIN_PIVOT: f64 = 1e-7;
/// A pivot below this gives way to the one before it in the ratio test.
const SMALL_PIVOT: f64 = 1e-4;
/// The most that is added to a cost, to break ties.
const PERTURBATION: f64 = 2e-6;
const MIN_WEIGHT: f64 = 1e-2;
/// The basis is factored anew after so many pivots, or once their columns outgrow it so many times.
const MAX_UPDATES: usize = 200;
const MAX_UPDATE_GROWTH: usize = 3;
const MAX_PIVOTS_PER_VARIABLE: usize = 10;
const NOT_BASIC: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// No solution costs less than the cutoff, if there is any.
    CutOff,
    /// It ran out of time, or rounding kept it from ending.
    Unfinished,
}

#[derive(Clone, Copy)]
struct Variable {
    cost: f64,
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    weight: f64,
    position: usize,
}

impl Variable {
    fn new(cost: f64, lower: f64, upper: f64) -> Self {
        Self {
            cost,
            lower,
            upper,
            value: lower,
            reduced_cost: cost,
            weight: 1.0,
            position: NOT_BASIC,
        }
    }

    /// How far it lies above its upper bound or, if negative, below its lower.
    fn violation(&self) -> f64 {
        self.value - self.value.max(self.lower).min(self.upper)
    }

    /// Where it must stand, if it is not basic.
    fn resting_place(&self) -> f64 {
        let is_tied = self.reduced_cost.abs() <= DUAL_TOLERANCE;
        let is_up = if is_tied {
            self.value >= self.upper
        } else {
            self.reduced_cost < 0.0
        };
        if is_up { self.upper } else { self.lower }
    }
}

/// The variables are the program's columns, and then a slack for each row.
#[derive(Clone)]
pub struct Simplex {
    columns: Matrix,
    rows: Matrix,
    limits: Vec<f64>,
    keys: Vec<Key>,
    scales: Vec<f64>,
    variables: Vec<Variable>,
    basis: Vec<usize>,
    factors: Factors,
    objective: Cost,
    /// The positions whose variable may be out of bounds.
    suspects: Marks,
    /// By row: what nonbasic variables have moved, and the basic ones have yet to make up for.
    unsettled: Scattered,
    by_variable: Scattered,
    pub work: Work,
}

/// Buffers for one pivot.
#[derive(Default)]
struct Pivot {
    inverse_row: Vec<Cell>,
    row: Vec<Cell>,
    column: Vec<Cell>,
    solved: Vec<Cell>,
    passed: Vec<Cell>,
    breakpoints: Vec<Reverse<(u64, usize)>>,
}

impl Simplex {
    pub fn new(program: LinearProgram, start: &Basis) -> Self {
        let LinearProgram {
            rows,
            columns,
            mut matrix,
        } = program;
        let mut variables = Vec::with_capacity(columns.len() + rows.len());
        let mut most_slack: Vec<_> = rows.iter().map(|row| row.limit.abs() + 1.0).collect();
        for (index, column) in columns.iter().enumerate() {
            let noise = (key(column.key) % 1024) as f64 / 1024.0;
            let cost = column.cost / column.scale + 0.5 * PERTURBATION * (1.0 + noise);
            let upper = column.upper * column.scale;
            variables.push(Variable::new(cost, column.lower * column.scale, upper));
            for &(row, value) in &matrix[index] {
                most_slack[row] += (-value * upper).max(0.0);
            }
        }
        for (index, row) in rows.iter().enumerate() {
            let upper = if row.is_equation {
                0.0
            } else {
                most_slack[index]
            };
            variables.push(Variable::new(0.0, 0.0, upper));
            matrix.push([(index, 1.0)]);
        }
        let row_keys = rows.iter().map(|row| row.key);
        let keys: Vec<_> = columns.iter().map(|c| c.key).chain(row_keys).collect();
        let is_basic = |index: &usize| start.0.contains(&keys[*index]) == (*index < columns.len());
        let mut simplex = Self {
            basis: (0..keys.len()).filter(is_basic).collect(),
            rows: transposed(&matrix, rows.len()),
            limits: rows.iter().map(|row| row.limit).collect(),
            scales: columns.iter().map(|column| column.scale).collect(),
            factors: Factors::default(),
            objective: 0.0,
            suspects: Marks::new(rows.len()),
            unsettled: Scattered::new(rows.len()),
            by_variable: Scattered::new(keys.len()),
            work: 10 * matrix.items().len() as Work,
            columns: matrix,
            keys,
            variables,
        };
        simplex.refactor();
        simplex
    }

    pub fn objective(&self) -> Cost {
        self.objective
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value / self.scales[column]
    }

    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.variables[column].reduced_cost * self.scales[column]
    }

    /// What one more unit of a row's limit would save.
    pub fn toll(&self, row: usize) -> f64 {
        self.variables[self.scales.len() + row].reduced_cost
    }

    pub fn bounds(&self, column: usize) -> [f64; 2] {
        let variable = &self.variables[column];
        [variable.lower, variable.upper].map(|bound| bound / self.scales[column])
    }

    /// The upper bound may not pass the one that the column was made with.
    pub fn set_bounds(&mut self, column: usize, bounds: [f64; 2]) {
        let variable = &mut self.variables[column];
        [variable.lower, variable.upper] = bounds.map(|bound| bound * self.scales[column]);
        if variable.position == NOT_BASIC {
            let place = variable.resting_place();
            self.move_to(column, place);
        } else {
            self.suspects.insert(variable.position);
        }
    }

    pub fn basis(&self) -> Basis {
        let is_listed = |index: &usize| {
            (self.variables[*index].position != NOT_BASIC) == (*index < self.scales.len())
        };
        let listed = (0..self.keys.len()).filter(is_listed);
        Basis(listed.map(|index| self.keys[index]).collect())
    }

    pub fn solve(&mut self, cutoff: Cost) -> Status {
        self.solve_until(cutoff, || false)
    }

    /// It asks `is_late` each time that it factors the basis.
    pub fn solve_until(&mut self, cutoff: Cost, is_late: impl Fn() -> bool) -> Status {
        let mut pivot = Pivot::default();
        self.settle(&mut pivot.solved);
        for _ in 0..=MAX_PIVOTS_PER_VARIABLE * self.variables.len() {
            if self.objective >= cutoff {
                return Status::CutOff;
            }
            let Some(position) = self.leaving_position() else {
                return Status::Optimal;
            };
            self.find_row(position, &mut pivot);
            let Some(entering) = self.ratio_test(position, &mut pivot) else {
                return Status::CutOff;
            };
            let is_accurate = self.exchange(position, entering, &mut pivot);
            let is_stale = self.factors.update_count() >= MAX_UPDATES
                || self.factors.update_size() > MAX_UPDATE_GROWTH * self.variables.len();
            if is_stale || !is_accurate {
                self.refactor();
                if is_late() {
                    break;
                }
            }
        }
        Status::Unfinished
    }

    /// Factors the basis, and works out every value anew.
    fn refactor(&mut self) {
        self.basis.sort_unstable();
        (self.factors, self.basis) = Factors::new(&self.columns, self.limits.len(), &self.basis);
        for variable in &mut self.variables {
            variable.position = NOT_BASIC;
            variable.reduced_cost = variable.cost;
        }
        let mut solved = Vec::new();
        let costs = self.basis.iter().map(|&basic| self.variables[basic].cost);
        self.factors
            .solve_transposed(costs.enumerate(), &mut solved);
        for &(row, dual) in &solved {
            for &(index, value) in &self.rows[row] {
                self.variables[index].reduced_cost -= dual * value;
            }
        }
        for (position, &basic) in self.basis.iter().enumerate() {
            let variable = &mut self.variables[basic];
            (variable.position, variable.reduced_cost, variable.value) = (position, 0.0, 0.0);
            self.suspects.insert(position);
        }
        for (row, &limit) in self.limits.iter().enumerate() {
            self.unsettled.add(row, limit);
        }
        for (index, variable) in self.variables.iter_mut().enumerate() {
            if variable.position == NOT_BASIC {
                variable.value = variable.resting_place();
            }
            if variable.value != 0.0 {
                self.unsettled
                    .add_multiple(&self.columns[index], -variable.value);
            }
        }
        self.settle(&mut solved);
        self.objective = self.variables.iter().map(|v| v.cost * v.value).sum();
        self.work += 4 * self.columns.items().len() as Work;
    }

    fn move_to(&mut self, nonbasic: usize, value: f64) {
        let variable = &mut self.variables[nonbasic];
        let step = value - std::mem::replace(&mut variable.value, value);
        if step != 0.0 {
            self.objective += variable.reduced_cost * step;
            self.unsettled.add_multiple(&self.columns[nonbasic], -step);
        }
    }

    fn settle(&mut self, solved: &mut Vec<Cell>) {
        let mut by_row = Vec::new();
        self.unsettled.drain(|row, value| by_row.push((row, value)));
        if !by_row.is_empty() {
            self.factors.solve(by_row, solved);
            self.shift_basics(solved, 1.0);
        }
    }

    fn shift_basics(&mut self, by_position: &[Cell], factor: f64) {
        for &(position, value) in by_position {
            self.variables[self.basis[position]].value += factor * value;
            self.suspects.insert(position);
        }
    }

    fn leaving_position(&mut self) -> Option<usize> {
        let mut best = (0.0, None);
        self.suspects.retain(|position| {
            let variable = &self.variables[self.basis[position]];
            let violation = variable.violation().abs();
            self.work += 1;
            let is_out = violation > PRIMAL_TOLERANCE;
            if is_out && violation * violation > best.0 * variable.weight {
                best = (violation * violation / variable.weight, Some(position));
            }
            is_out
        });
        best.1
    }

    /// The row of the tableau at a position, over the nonbasic variables.
    fn find_row(&mut self, position: usize, pivot: &mut Pivot) {
        self.factors
            .solve_transposed([(position, 1.0)], &mut pivot.inverse_row);
        for &(row, value) in &pivot.inverse_row {
            self.by_variable.add_multiple(&self.rows[row], value);
            self.work += 10 + 2 * self.rows[row].len() as Work;
        }
        pivot.row.clear();
        self.by_variable.drain(|index, value| {
            if self.variables[index].position == NOT_BASIC {
                pivot.row.push((index, value));
            }
        });
        self.work += (self.factors.update_size() / 2 + self.variables.len() / 16) as Work;
    }

    /// The entering variable and its entry in the row. Those in `passed` flip to their other bound.
    fn ratio_test(&self, position: usize, pivot: &mut Pivot) -> Option<Cell> {
        let violation = self.variables[self.basis[position]].violation();
        let mut breakpoints = std::mem::take(&mut pivot.breakpoints);
        breakpoints.clear();
        for (place, &(index, entry)) in pivot.row.iter().enumerate() {
            let variable = &self.variables[index];
            let direction = if variable.value < variable.upper {
                1.0
            } else {
                -1.0
            };
            let helps = direction * entry * violation.signum() > MIN_PIVOT;
            if helps && variable.lower < variable.upper {
                let ratio = (direction * variable.reduced_cost).max(0.0) / entry.abs();
                // The bits of floats that are not negative sort as the floats do.
                breakpoints.push(Reverse((ratio.abs().to_bits(), place)));
            }
        }
        let mut breakpoints = BinaryHeap::from(breakpoints);
        let mut slope = violation.abs();
        pivot.passed.clear();
        while slope > 0.5 * PRIMAL_TOLERANCE {
            let Reverse((_, place)) = breakpoints.pop()?;
            let (index, entry) = pivot.row[place];
            slope -= entry.abs() * (self.variables[index].upper - self.variables[index].lower);
            pivot.passed.push((index, entry));
        }
        pivot.breakpoints = breakpoints.into_vec();
        if let Some(last) = pivot.passed.iter().rposition(|c| c.1.abs() >= SMALL_PIVOT) {
            pivot.passed.truncate(last + 1);
        }
        pivot.passed.pop()
    }

    /// Pivots, and returns whether the row and the column agreed on their common entry.
    fn exchange(&mut self, position: usize, (entering, entry): Cell, pivot: &mut Pivot) -> bool {
        let cells = self.columns[entering].iter().copied();
        self.factors.solve(cells, &mut pivot.column);
        let in_column = pivot.column.iter().find(|cell| cell.0 == position);
        let error = (in_column.map_or(0.0, |cell| cell.1) - entry).abs();
        if error > 1e-6 * entry.abs() && self.factors.update_count() > 0 {
            return false;
        }
        let leaving = self.basis[position];
        let Variable { lower, upper, .. } = self.variables[leaving];
        let is_above = self.variables[leaving].value > upper;
        let bound = if is_above { upper } else { lower };

        for &(index, _) in &pivot.passed {
            let Variable {
                lower,
                upper,
                value,
                ..
            } = self.variables[index];
            self.move_to(index, if value < upper { upper } else { lower });
        }
        self.settle(&mut pivot.solved);
        let step = (self.variables[leaving].value - bound) / entry;
        self.shift_basics(&pivot.column, -step);
        self.variables[entering].value += step;
        self.objective += self.variables[entering].reduced_cost * step;

        let dual_step = self.variables[entering].reduced_cost / entry;
        for &(index, value) in &pivot.row {
            self.variables[index].reduced_cost -= dual_step * value;
        }
        self.variables[entering].weight = self.update_weights(entry, pivot);
        let left = &mut self.variables[leaving];
        (left.position, left.reduced_cost, left.value) = (NOT_BASIC, -dual_step, bound);
        self.variables[entering].position = position;
        self.variables[entering].reduced_cost = 0.0;
        self.basis[position] = entering;
        self.factors.replace(position, entry, &pivot.column);
        self.work += 10 * pivot.column.len() as Work;
        true
    }

    /// Returns the weight of the entering variable.
    fn update_weights(&mut self, entry: f64, pivot: &mut Pivot) -> f64 {
        let weight: f64 = pivot.inverse_row.iter().map(|cell| cell.1 * cell.1).sum();
        let cells = pivot.inverse_row.iter().copied();
        self.factors.solve(cells, &mut pivot.solved);
        let products = &mut self.by_variable;
        products.add_multiple(&pivot.solved, 1.0);
        for &(position, value) in &pivot.column {
            let ratio = value / entry;
            let variable = &mut self.variables[self.basis[position]];
            let change = ratio * (ratio * weight - 2.0 * products.get(position));
            variable.weight = (variable.weight + change).max(MIN_WEIGHT.max(ratio * ratio));
        }
        products.drain(|_, _| {});
        (weight / (entry * entry)).max(MIN_WEIGHT)
    }
}

#[cfg(test)]
mod tests;
