//! The streets that leave each junction, in one flat array.

use super::{Centimetres, Junction, Street};

#[derive(Clone, Copy, Default)]
pub struct Exit {
    pub to: Junction,
    pub length: Centimetres,
}

pub struct Graph {
    /// Where each junction's exits begin, and at the end their number.
    first_exit: Vec<u32>,
    exits: Vec<Exit>,
    pub longest_street: Centimetres,
    pub median_street: Centimetres,
}

impl Graph {
    pub fn new(junctions: usize, streets: &[Street]) -> Self {
        let mut first_exit = vec![0u32; junctions + 1];
        for street in streets {
            first_exit[street.from as usize + 1] += 1;
        }
        for junction in 0..junctions {
            first_exit[junction + 1] += first_exit[junction];
        }

        let mut next_free = first_exit.clone();
        let mut exits = vec![Exit::default(); streets.len()];
        for street in streets {
            let slot = &mut next_free[street.from as usize];
            exits[*slot as usize] = Exit {
                to: street.to,
                length: street.length,
            };
            *slot += 1;
        }

        let mut lengths: Vec<Centimetres> = streets.iter().map(|street| street.length).collect();
        let longest_street = lengths.iter().copied().max().unwrap_or(0);
        let median_street = match lengths.len() {
            0 => 0,
            count => *lengths.select_nth_unstable(count / 2).1,
        };
        Self {
            first_exit,
            exits,
            longest_street,
            median_street,
        }
    }

    pub fn junctions(&self) -> usize {
        self.first_exit.len() - 1
    }

    pub fn exits(&self, junction: Junction) -> &[Exit] {
        let first = self.first_exit[junction as usize] as usize;
        let end = self.first_exit[junction as usize + 1] as usize;
        &self.exits[first..end]
    }
}
