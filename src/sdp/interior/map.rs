//! The map A of a group, and its adjoint.
//!
//! The blocks of a group are stored one after another in one vector, each in full and by columns.

use super::orbits::{self, Orbit};
use crate::sdp::dense::{LANES, Real, vectorised};
use crate::sdp::{Block, Cone};
use std::collections::BTreeMap;
use std::ops::Range;

/// A [`Cone`] in the working precision.
pub struct Map<T> {
    /// The number of rows.
    pub rows: usize,
    /// The number of stored entries of all blocks.
    pub len: usize,
    /// The blocks.
    pub blocks: Vec<BlockMap<T>>,
}

/// What one block adds to the rows.
pub struct BlockMap<T> {
    /// Its side.
    pub side: usize,
    /// Where it is stored.
    pub span: Range<usize>,
    /// Those of its orbits that have several entries.
    pub orbits: Vec<Orbit>,
    /// By number of orbits, so that neighbours fill the vector lanes evenly.
    pub pieces: Vec<Piece<T>>,
    /// `(i, j)` for every entry, by piece.
    pub entries: Vec<(usize, usize)>,
    /// `(i, j, piece)` for every entry, with neighbouring pieces taking turns, so that no sum waits for its last term.
    pub woven: Vec<(usize, usize, usize)>,
    /// The rows that it reaches, by the last piece that reaches them.
    pub reached: Vec<Reached<T>>,
}

/// Entries that reach the rows alike: the matrix E = Σ (e_i e_jᵀ + e_j e_iᵀ), which counts a diagonal entry twice.
pub struct Piece<T> {
    /// Where they are among the block's.
    pub entries: Range<usize>,
    /// One entry `(i, j)` of each orbit, and the size of that orbit.
    pub leaders: Vec<(usize, usize, T)>,
    /// The rows and their weights.
    pub rows: Vec<(usize, T)>,
}

/// A row, and the pieces that reach it.
pub struct Reached<T> {
    /// The row.
    pub row: usize,
    /// The pieces with their weights, last piece first.
    pub pieces: Vec<(usize, T)>,
}

impl<T: Real> Map<T> {
    /// Converts the cone.
    pub fn new(cone: &Cone) -> Self {
        let (mut blocks, mut len) = (Vec::new(), 0);
        for block in &cone.blocks {
            blocks.push(BlockMap::new(block, len));
            len += block.side * block.side;
        }
        let rows = cone.rows;
        Self { rows, len, blocks }
    }

    /// `scale` times the identity in every block.
    pub fn identity(&self, scale: f64) -> Vec<T> {
        let mut x = vec![T::ZERO; self.len];
        for block in &self.blocks {
            let diagonal = x[block.span.clone()].iter_mut().step_by(block.side + 1);
            diagonal.for_each(|entry| *entry = T::of(scale));
        }
        x
    }

    /// A(X).
    pub fn apply(&self, x: &[T]) -> Vec<T> {
        let mut rows = vec![T::ZERO; self.rows];
        vectorised!(|_| {
            for block in &self.blocks {
                let x = &x[block.span.clone()];
                for piece in &block.pieces {
                    let mut half = T::ZERO;
                    for &(i, j) in &block.entries[piece.entries.clone()] {
                        half += x[i + j * block.side];
                    }
                    let sum = half + half;
                    for &(row, weight) in &piece.rows {
                        rows[row] += weight * sum;
                    }
                }
            }
        });
        rows
    }

    /// -A*(y).
    pub fn slack(&self, y: &[T]) -> Vec<T> {
        let mut z = vec![T::ZERO; self.len];
        vectorised!(|_| {
            for block in &self.blocks {
                let z = &mut z[block.span.clone()];
                for piece in &block.pieces {
                    let mut value = T::ZERO;
                    for &(row, weight) in &piece.rows {
                        value += weight * y[row];
                    }
                    for &(i, j) in &block.entries[piece.entries.clone()] {
                        z[i + j * block.side] -= value;
                        z[j + i * block.side] -= value;
                    }
                }
            }
        });
        z
    }

    /// Averages each block over its orbits.
    pub fn average(&self, x: &mut [T]) {
        for block in &self.blocks {
            orbits::average(&mut x[block.span.clone()], block.side, &block.orbits);
        }
    }
}

impl<T: Real> BlockMap<T> {
    fn new(block: &Block, offset: usize) -> Self {
        let classes = orbits::classes(block);
        let mut parts = Vec::new();
        for class in classes.iter().filter(|class| !class.rows.is_empty()) {
            let (on, off) = (class.orbits.iter()).partition(|orbit| orbit[0].0 == orbit[0].1);
            for (orbits, scale) in [(on, T::of(0.5)), (off, T::of(1.0))] {
                let chunks = Vec::as_slice(&orbits).chunks(block.side);
                parts.extend(chunks.map(|orbits: &[&Orbit]| (orbits.to_vec(), scale, class.rows)));
            }
        }
        parts.sort_by_key(|(orbits, ..)| orbits.len());

        let (mut pieces, mut entries) = (Vec::new(), Vec::new());
        let mut by_row = BTreeMap::<usize, Vec<_>>::new();
        for (number, (orbits, scale, rows)) in parts.into_iter().enumerate() {
            let start = entries.len();
            entries.extend(orbits.iter().copied().flatten());
            let weigh = |&(row, weight)| (row, scale * T::from_double_double(weight));
            let rows: Vec<_> = rows.iter().map(weigh).collect();
            for &(row, weight) in &rows {
                by_row.entry(row).or_default().push((number, weight));
            }
            let lead = |orbit: &&Orbit| (orbit[0].0, orbit[0].1, T::of(orbit.len() as f64));
            pieces.push(Piece {
                entries: start..entries.len(),
                leaders: orbits.iter().map(lead).collect(),
                rows,
            });
        }
        let mut reached = Vec::new();
        for (row, mut pieces) in by_row {
            pieces.reverse();
            reached.push(Reached { row, pieces });
        }
        reached.sort_by_key(|reached| reached.pieces[0].0);
        let orbits = classes.into_iter().flat_map(|class| class.orbits);
        Self {
            side: block.side,
            span: offset..offset + block.side * block.side,
            orbits: orbits.filter(|orbit| orbit.len() > 1).collect(),
            woven: woven(&pieces, &entries),
            pieces,
            entries,
            reached,
        }
    }
}

/// The entries with their pieces, where each [`LANES`] pieces in a row take turns.
fn woven<T>(pieces: &[Piece<T>], entries: &[(usize, usize)]) -> Vec<(usize, usize, usize)> {
    let mut turns = Vec::new();
    for (number, piece) in pieces.iter().enumerate() {
        let own = entries[piece.entries.clone()].iter().enumerate();
        turns.extend(own.map(|(turn, &(i, j))| ((number / LANES, turn), (i, j, number))));
    }
    turns.sort_by_key(|&(turn, _)| turn);
    turns.into_iter().map(|(_, entry)| entry).collect()
}
