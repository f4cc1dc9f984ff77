//! A division of each round's states into cells, by cuts along the coordinates.

use crate::poly::Rational;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The cells of rounds 2 to N.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Partition(Vec<Cell>);

/// A box of states and parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Cell {
    Whole(Occupancy),
    Cut {
        variable: usize,
        at: Rational,
        /// Below and above.
        halves: Box<[Cell; 2]>,
    },
}

/// Whether the dual solutions so far have sent any runs through a cell.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Occupancy {
    /// The last one did, or the cell is new.
    Visited,
    /// The last one did not, so a rough bound will do.
    Idle,
    /// They came back when its bound was rough, so it never is again.
    Revisited,
}

/// The way from a round's whole space to one cell: for each cut, whether it goes above.
pub type Address = Vec<bool>;

impl Partition {
    /// One cell in each round.
    pub fn whole(rounds: usize) -> Self {
        Self(vec![Cell::Whole(Occupancy::Visited); rounds - 1])
    }

    /// The cells that round `round` leads to, unless it is the last.
    pub fn after(&self, round: usize) -> Option<&Cell> {
        self.0.get(round - 1)
    }

    /// One of the cells that a round leads to, to be changed.
    pub fn cell_mut(&mut self, round: usize, address: &Address) -> &mut Cell {
        let whole = &mut self.0[round - 1];
        address.iter().fold(whole, |cell, &is_above| match cell {
            Cell::Cut { halves, .. } => &mut halves[usize::from(is_above)],
            whole => whole,
        })
    }

    /// The number of cells.
    pub fn count(&self) -> usize {
        self.0.len() + self.cuts().count()
    }

    /// The variables that are cut in some round.
    pub fn variables(&self) -> BTreeSet<usize> {
        self.cuts().collect()
    }

    fn cuts(&self) -> impl Iterator<Item = usize> {
        let mut waiting: Vec<&Cell> = self.0.iter().collect();
        std::iter::from_fn(move || {
            loop {
                if let Cell::Cut {
                    variable, halves, ..
                } = waiting.pop()?
                {
                    waiting.extend(halves.iter());
                    return Some(*variable);
                }
            }
        })
    }
}

impl Cell {
    /// A cell in two halves, of which nothing is known yet.
    pub fn cut(variable: usize, at: Rational) -> Self {
        Self::Cut {
            variable,
            at,
            halves: Box::new([
                Self::Whole(Occupancy::Visited),
                Self::Whole(Occupancy::Visited),
            ]),
        }
    }
}
