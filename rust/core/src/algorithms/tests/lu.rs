use crate::algorithms::lu::{Lu, Singular};
use crate::testing::{assert_close, cases, whole};

fn factor(lu: &mut Lu, matrix: &[Vec<f64>]) -> Result<(), Singular> {
    lu.reset(matrix.len());
    for (row, cells) in matrix.iter().enumerate() {
        for (column, &cell) in cells.iter().enumerate() {
            lu.add(row, column, cell);
        }
    }
    lu.factor()
}

#[test]
fn a_zero_on_the_diagonal_is_pivoted_away() {
    let mut lu = Lu::default();
    factor(&mut lu, &[vec![0.0, 2.0], vec![4.0, 1.0]]).unwrap();
    let mut x = [6.0, 11.0];
    lu.solve(&mut x);
    assert_eq!(x, [2.0, 3.0]);
}

#[test]
fn both_solves_undo_a_multiplication() {
    let mut lu = Lu::default();
    for (case, mut random) in cases(30).enumerate() {
        let size = 1 + case % 6;
        let mut vector = || {
            (0..size)
                .map(|_| whole(&mut random, 0..999) - 499.5)
                .collect()
        };
        let y: Vec<f64> = vector();
        let matrix: Vec<Vec<f64>> = (0..size).map(|_| vector()).collect();
        factor(&mut lu, &matrix).unwrap();
        let row_times_y = |i: usize| (0..size).map(|j| matrix[i][j] * y[j]).sum();
        let column_times_y = |i: usize| (0..size).map(|j| matrix[j][i] * y[j]).sum();
        let mut plain: Vec<f64> = (0..size).map(row_times_y).collect();
        let mut transposed: Vec<f64> = (0..size).map(column_times_y).collect();
        lu.solve(&mut plain);
        lu.solve_transposed(&mut transposed);
        for i in 0..size {
            assert_close(plain[i], y[i]);
            assert_close(transposed[i], y[i]);
        }
    }
}

#[test]
fn dependent_rows_are_singular() {
    let matrix = [
        vec![1.0, 2.0, 3.0],
        vec![4.0, 5.0, 6.0],
        vec![7.0, 8.0, 9.0],
    ];
    assert_eq!(factor(&mut Lu::default(), &matrix), Err(Singular));
}
