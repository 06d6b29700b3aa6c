//! Values within all limits are optimal if the tolls prove, by duality, that none cost less.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Basis, LinearProgram, Simplex, Status, key};

const ROWS: usize = 12;
/// The rows before this are equations.
const EQUATIONS: usize = 3;
const TOLERANCE: f64 = 1e-6;
/// What the perturbation can add up to.
const COST_TOLERANCE: f64 = 5e-3;

/// Small whole numbers, so that ties and degenerate vertices are common.
#[derive(Clone, Debug)]
struct Column {
    cost: f64,
    bounds: [f64; 2],
    /// Its value in one solution, around which the limits are set.
    known: f64,
    entries: [f64; ROWS],
}

fn any_column() -> impl Strategy<Value = Column> {
    let entry = prop_oneof![3 => Just(0), 1 => -3..=3];
    let entries = prop::array::uniform(entry.prop_map(f64::from));
    (-5..=5i8, 0..3u8, 0..3u8, entries).prop_map(|(cost, known, above, entries)| Column {
        cost: cost.into(),
        bounds: [0.0, f64::from(known + above)],
        known: known.into(),
        entries,
    })
}

struct Dense {
    columns: Vec<Column>,
    limits: [f64; ROWS],
}

impl Dense {
    /// With one more column, which balances the equations.
    fn new(mut columns: Vec<Column>, slacks: [u8; ROWS]) -> Self {
        let sum = |row: usize| -> f64 { columns.iter().map(|c| c.entries[row] * c.known).sum() };
        let sums: [f64; ROWS] = std::array::from_fn(sum);
        let is_equation = |row| f64::from(row < EQUATIONS);
        columns.push(Column {
            cost: 1.0,
            bounds: [0.0, 2.0],
            known: 1.0,
            entries: std::array::from_fn(|row| -sums[row] * is_equation(row)),
        });
        let limit = |row: usize| (sums[row] + f64::from(slacks[row])) * (1.0 - is_equation(row));
        let limits = std::array::from_fn(limit);
        Self { columns, limits }
    }

    fn simplex(&self, start: &Basis) -> Simplex {
        let mut program = LinearProgram::default();
        for (row, &limit) in self.limits.iter().enumerate() {
            if row < EQUATIONS {
                program.equation(key(("row", row)));
            } else {
                program.row(key(("row", row)), limit);
            }
        }
        for (index, column) in self.columns.iter().enumerate() {
            let mut cells = column.entries.into_iter().enumerate().collect();
            program.column(key(index), column.cost, column.bounds, &mut cells);
        }
        Simplex::new(program, start)
    }

    fn assert_solved_by(&self, simplex: &mut Simplex) {
        assert_eq!(simplex.solve(f64::INFINITY), Status::Optimal);
        let (mut cost, mut bound) = (0.0, 0.0);
        let mut slacks = self.limits;
        for (index, column) in self.columns.iter().enumerate() {
            let (value, [lower, upper]) = (simplex.value(index), column.bounds);
            assert!((lower - TOLERANCE..=upper + TOLERANCE).contains(&value));
            let mut tolled = column.cost;
            for (row, entry) in column.entries.into_iter().enumerate() {
                slacks[row] -= entry * value;
                tolled += entry * simplex.toll(row);
            }
            cost += column.cost * value;
            bound += (tolled * lower).min(tolled * upper);
        }
        for (row, slack) in slacks.into_iter().enumerate() {
            assert!(slack >= -TOLERANCE);
            if row < EQUATIONS {
                assert!(slack <= TOLERANCE);
            } else {
                assert!(simplex.toll(row) >= -TOLERANCE);
            }
            bound -= simplex.toll(row) * self.limits[row];
        }
        assert!(cost - bound < COST_TOLERANCE, "{cost} > {bound}");
        assert!((simplex.objective() - cost).abs() < COST_TOLERANCE);
    }
}

fn any_program() -> impl Strategy<Value = (Vec<Column>, [u8; ROWS])> {
    let columns = prop::collection::vec(any_column(), 1..30);
    (columns, prop::array::uniform(0..3u8))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn duality_proves_every_optimum_from_any_start(
        (columns, slacks) in any_program(),
        (other_columns, other_slacks) in any_program(),
    ) {
        let mut program = Dense::new(columns, slacks);
        let mut simplex = program.simplex(&Basis::default());
        program.assert_solved_by(&mut simplex);
        let cutoff = simplex.objective() - 0.1;
        prop_assert_eq!(program.simplex(&Basis::default()).solve(cutoff), Status::CutOff);

        // The same keys stand for other columns here, so the basis may be singular or short.
        let other = Dense::new(other_columns, other_slacks);
        other.assert_solved_by(&mut other.simplex(&simplex.basis()));

        // Fix every column in turn, and then free each again.
        let fixed = program.columns.iter().map(|column| [column.known; 2]).enumerate();
        let freed = program.columns.iter().map(|column| column.bounds).enumerate();
        for (index, bounds) in fixed.chain(freed).collect::<Vec<_>>() {
            program.columns[index].bounds = bounds;
            simplex.set_bounds(index, bounds);
            program.assert_solved_by(&mut simplex);
        }
    }
}
