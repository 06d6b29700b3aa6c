//! The streets that leave each junction, in rows of one length.

use super::{Centimetres, Junction, Street, UNREACHABLE};

/// A crossroads has four. With rows of one length, a search neither looks up where a row begins
/// nor guesses where it ends, and the processor can fetch many rows at once.
const EXITS_A_ROW: usize = 4;

#[derive(Clone, Copy)]
pub struct Exit {
    pub to: Junction,
    pub length: Centimetres,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Row([Exit; EXITS_A_ROW]);

pub struct Graph {
    /// A row for each junction. One with more exits goes on in a row at the end, at no distance.
    rows: Vec<Row>,
    pub longest_street: Centimetres,
    pub median_street: Centimetres,
}

impl Graph {
    pub fn new(junctions: usize, streets: &[Street]) -> Self {
        let mut rows: Vec<Row> = (0..junctions).map(Row::without_exits).collect();
        let mut used = vec![0; junctions];
        for street in streets {
            let from = street.from as usize;
            if used[from] == EXITS_A_ROW {
                let to_the_rest = Exit {
                    to: rows.len() as Junction,
                    length: 0,
                };
                rows.push(rows[from]);
                rows[from] = Row::without_exits(from);
                rows[from].0[0] = to_the_rest;
                used[from] = 1;
            }
            rows[from].0[used[from]] = Exit {
                to: street.to,
                length: street.length,
            };
            used[from] += 1;
        }

        let mut lengths: Vec<Centimetres> = streets.iter().map(|street| street.length).collect();
        let longest_street = lengths.iter().copied().max().unwrap_or(0);
        let median_street = match lengths.len() {
            0 => 0,
            count => *lengths.select_nth_unstable(count / 2).1,
        };
        Self {
            rows,
            longest_street,
            median_street,
        }
    }

    /// The junctions, and after them the rows that continue some.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn exits(&self, junction: Junction) -> &[Exit; EXITS_A_ROW] {
        &self.rows[junction as usize].0
    }
}

impl Row {
    /// A spare place holds an endless loop, which shortens no way.
    fn without_exits(junction: usize) -> Self {
        Self(
            [Exit {
                to: junction as Junction,
                length: UNREACHABLE,
            }; EXITS_A_ROW],
        )
    }
}
