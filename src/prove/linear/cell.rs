//! A case of the parameters: for each row a smaller simplex, of which some corners are cut off.

use super::rows::{Row, Rows};
use crate::poly::{Poly, ratio};
use crate::proof::Constraint;
use serde::{Deserialize, Serialize};

/// Probabilities in cuts are whole multiples of 2 to the minus this.
pub const GRID_BITS: u32 = 40;
/// The probability 1 on that grid.
pub const ONE: i64 = 1 << GRID_BITS;

/// A cut at a total probability of some entries of one row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Split {
    pub row: usize,
    /// A bit for each of those entries.
    pub entries: u64,
    /// On the grid.
    pub at: i64,
}

#[derive(Clone)]
pub struct Cell {
    pub parts: Vec<Part>,
    /// The number of cuts that made it.
    pub depth: usize,
}

/// Where one row lies.
#[derive(Clone)]
pub struct Part {
    /// For each entry its least value, on the grid, and the constraint that says so.
    pub floors: Vec<(i64, Constraint)>,
    /// That some entries sum to at most so much.
    pub caps: Vec<(Split, Constraint)>,
}

impl Split {
    pub fn has(&self, entry: usize) -> bool {
        self.entries >> entry & 1 == 1
    }

    /// The polynomial that is at least 0 above it, in the scale of the row's own constraints.
    pub fn poly(&self, rows: &Rows) -> Poly {
        let row = &rows.all[self.row];
        let has_last = i64::from(self.has(row.len() - 1));
        let mut sum = Poly::constant(ratio(has_last * ONE - self.at, ONE));
        for (entry, coordinate) in row.coordinates.clone().enumerate() {
            sum.add_scaled(
                &rows.poly(coordinate),
                &ratio(i64::from(self.has(entry)) - has_last, 1),
            );
        }
        sum.scaled(&row.width)
    }
}

impl Cell {
    pub fn whole(rows: &Rows) -> Self {
        let part = |row: &Row| Part {
            floors: row.signs.iter().map(|&sign| (0, sign)).collect(),
            caps: Vec::new(),
        };
        Self {
            parts: rows.all.iter().map(part).collect(),
            depth: 0,
        }
    }

    /// The halves below and above a cut.
    pub fn halves(&self, split: Split) -> [Self; 2] {
        let all = u64::MAX >> (64 - self.parts[split.row].floors.len());
        let others = Split {
            entries: all & !split.entries,
            at: ONE - split.at,
            ..split
        };
        [(split, others), (others, split)].map(|(cap, rest)| {
            let mut half = Self {
                depth: self.depth + 1,
                ..self.clone()
            };
            let (part, id) = (&mut half.parts[split.row], Constraint::Cut(self.depth));
            match rest.entries.is_power_of_two() {
                true => part.floors[rest.entries.trailing_zeros() as usize] = (rest.at, id),
                false => part.caps.push((cap, id)),
            }
            part.drop_idle_caps();
            half
        })
    }

    /// The bits of the coarsest grid that has all its cuts.
    pub fn bits(&self) -> u32 {
        let of_part = |part: &Part| {
            let floors = part.floors.iter().map(|floor| floor.0);
            floors
                .chain(part.caps.iter().map(|cap| cap.0.at))
                .fold(ONE, |all, at| all | at)
        };
        GRID_BITS
            - self
                .parts
                .iter()
                .map(of_part)
                .fold(ONE, |all, at| all | at)
                .trailing_zeros()
    }
}

impl Part {
    /// The probability that the floors leave free, on the grid.
    pub fn size(&self) -> i64 {
        ONE - self.floors.iter().map(|floor| floor.0).sum::<i64>()
    }

    /// How much of that a cap lets its entries have.
    pub fn room(&self, cap: &Split) -> i64 {
        let floors = self
            .floors
            .iter()
            .enumerate()
            .filter(|(entry, _)| cap.has(*entry));
        cap.at - floors.map(|(_, floor)| floor.0).sum::<i64>()
    }

    /// Drops each cap that the floors imply, or they and a later cap.
    fn drop_idle_caps(&mut self) {
        let is_needed = |&n: &usize| {
            let cap = &self.caps[n].0;
            let implies = |(other, _): &(Split, _)| {
                cap.entries & !other.entries == 0 && self.room(other) <= self.room(cap)
            };
            self.room(cap) < self.size() && !self.caps[n + 1..].iter().any(implies)
        };
        self.caps = (0..self.caps.len())
            .filter(is_needed)
            .map(|n| self.caps[n])
            .collect();
    }
}
