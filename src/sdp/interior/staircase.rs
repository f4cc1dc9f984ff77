//! Orders the rows and unknowns of a group so that L⁻¹B keeps many of the zeros of B.
//!
//! A column of L⁻¹B is zero above the first entry of that column of B. So the rows of sparse columns go last.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Range;

/// How many columns are treated alike: fewer would skip more zeros, in slower products.
const STRIP: usize = 96;

/// An order of the rows and of the columns of B.
pub struct Staircase {
    /// Where each row goes.
    pub position: Vec<usize>,
    /// The unknown of each column. Later columns start further down.
    pub unknowns: Vec<usize>,
    /// Runs of columns, each with the first position at which one of them has an entry.
    pub strips: Vec<(Range<usize>, usize)>,
}

impl Staircase {
    /// Orders a matrix with entries at `(row, unknown)`.
    pub fn new(rows: usize, entries: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut by_unknown = BTreeMap::<usize, Vec<usize>>::new();
        entries.for_each(|(row, unknown)| by_unknown.entry(unknown).or_default().push(row));
        let columns: Vec<_> = by_unknown.into_iter().collect();
        let mut by_row = vec![Vec::new(); rows];
        for (column, (_, rows)) in columns.iter().enumerate() {
            rows.iter().for_each(|&row| by_row[row].push(column));
        }

        // Fill from the bottom, always with the column that has the fewest rows left to place.
        let mut left: Vec<_> = columns.iter().map(|(_, rows)| Some(rows.len())).collect();
        let mut queue: BinaryHeap<_> = left
            .iter()
            .flatten()
            .copied()
            .zip(0..)
            .map(Reverse)
            .collect();
        let (mut position, mut top, mut starts) = (vec![None; rows], rows, Vec::new());
        while let Some(Reverse((_, column))) = queue.pop() {
            if Option::take(&mut left[column]).is_none() {
                continue;
            }
            let (unknown, rows) = &columns[column];
            for &row in rows {
                if position[row].is_some() {
                    continue;
                }
                top -= 1;
                position[row] = Some(top);
                for &other in &by_row[row] {
                    if let Some(count) = &mut left[other] {
                        *count -= 1;
                        queue.push(Reverse((*count, other)));
                    }
                }
            }
            starts.push((*unknown, top));
        }
        starts.reverse();

        let mut untouched = 0..top;
        let strip = |first: usize| (first..starts.len().min(first + STRIP), starts[first].1);
        Self {
            position: (position.into_iter())
                .filter_map(|at| at.or_else(|| untouched.next()))
                .collect(),
            unknowns: starts.iter().map(|&(unknown, _)| unknown).collect(),
            strips: (0..starts.len()).step_by(STRIP).map(strip).collect(),
        }
    }
}
