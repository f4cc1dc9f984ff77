//! The map A of a group, its adjoint, and its Schur matrix.
//!
//! The blocks of a group are stored one after another in one vector, each in full and by columns.

use crate::budget::Budget;
use crate::sdp::dense::{LANES, Lanes, Real, add_scaled, clear, vectorised};
use crate::sdp::{Block, Cone};
use faer::Mat;
use pulp::Simd;
use std::collections::BTreeMap;
use std::ops::Range;

/// The work on a block up to this side is too brief to ask the budget about.
const SMALL_SIDE: usize = 16;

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
    /// By number of entries, so that neighbours fill the vector lanes evenly.
    pieces: Vec<Piece<T>>,
    /// `(i, j, piece)` for every entry, by piece.
    entries: Vec<(usize, usize, usize)>,
    /// The rows that it reaches, by the last piece that reaches them.
    reached: Vec<Reached<T>>,
}

/// Part of a slot: the matrix E = Σ (e_i e_jᵀ + e_j e_iᵀ), which counts a diagonal entry twice.
struct Piece<T> {
    entries: Range<usize>,
    rows: Vec<(usize, T)>,
}

/// A row, and the pieces that reach it with their weights, last piece first.
struct Reached<T> {
    row: usize,
    pieces: Vec<(usize, T)>,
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
                    for &(i, j, _) in &block.entries[piece.entries.clone()] {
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
                    for &(i, j, _) in &block.entries[piece.entries.clone()] {
                        z[i + j * block.side] -= value;
                        z[j + i * block.side] -= value;
                    }
                }
            }
        });
        z
    }

    /// By row, the size of the terms that [`Self::schur`] adds up on the diagonal, and so of its rounding errors.
    ///
    /// The diagonal itself can be far smaller, or negative.
    pub fn term_sizes(&self, x: &[T], y: &[T]) -> Vec<f64> {
        let mut sizes = vec![0.0; self.rows];
        for block in &self.blocks {
            let diagonal =
                |matrix: &[T], i: usize| matrix[block.span.start + i * (block.side + 1)].double();
            let term = |&(i, j, _): &(usize, usize, usize)| {
                diagonal(x, i) * diagonal(y, j) + diagonal(x, j) * diagonal(y, i)
            };
            for piece in &block.pieces {
                let size: f64 = block.entries[piece.entries.clone()].iter().map(term).sum();
                for &(row, weight) in &piece.rows {
                    sizes[row] += weight.double().powi(2) * size;
                }
            }
        }
        sizes
    }

    /// Writes the lower triangle of M, where M_rs = tr(A_r X A_s Y), with row r at `position[r]`.
    /// It is left unfinished if the budget is spent.
    pub fn schur(&self, x: &[T], y: &[T], position: &[usize], m: &mut Mat<T>, budget: &Budget) {
        clear(m);
        let mut scratch = Scratch::new(self.rows);
        for block in &self.blocks {
            if block.side > SMALL_SIDE && budget.is_spent() {
                return;
            }
            let (x, y) = (&x[block.span.clone()], &y[block.span.clone()]);
            scratch.positions.clear();
            (scratch.positions).extend(block.reached.iter().map(|reached| position[reached.row]));
            vectorised!(|simd| {
                for first in (0..block.pieces.len()).step_by(LANES) {
                    block.pair_pieces(simd, first, x, y, &mut scratch);
                    block.spread(simd, first, position, &mut scratch, m);
                }
            });
        }
        add_transpose(m);
    }
}

/// Work space for one block's share of M.
struct Scratch<T: Real> {
    /// Where the rows that the block reaches are in M.
    positions: Vec<usize>,
    /// Entry k of columns i and j of X and of Y, for an entry (i, j) in each lane.
    columns: Vec<[T::Lanes; 4]>,
    /// H_pq = tr(E_p X E_q Y) by q, for a piece p in each lane.
    pairs: Vec<T::Lanes>,
    /// The same sums by position in M, lane after lane. It is zero between blocks.
    by_row: Vec<T>,
}

impl<T: Real> Scratch<T> {
    fn new(rows: usize) -> Self {
        Self {
            positions: Vec::new(),
            columns: Vec::new(),
            pairs: Vec::new(),
            by_row: vec![T::ZERO; LANES * rows],
        }
    }
}

impl<T: Real> BlockMap<T> {
    fn new(block: &Block, offset: usize) -> Self {
        let mut parts = Vec::new();
        for slot in block.slots.iter().filter(|slot| !slot.rows.is_empty()) {
            let (on, off): (Vec<_>, Vec<_>) = slot.entries.iter().partition(|(i, j)| i == j);
            for (entries, scale) in [(on, T::of(0.5)), (off, T::of(1.0))] {
                let chunks = entries.chunks(block.side);
                parts.extend(
                    chunks.map(|entries: &[(usize, usize)]| (entries.to_vec(), scale, slot)),
                );
            }
        }
        parts.sort_by_key(|(entries, ..)| entries.len());

        let (mut pieces, mut entries) = (Vec::new(), Vec::new());
        let mut by_row = BTreeMap::<usize, Vec<_>>::new();
        for (number, (positions, scale, slot)) in parts.into_iter().enumerate() {
            let start = entries.len();
            entries.extend(positions.iter().map(|&(i, j)| (i, j, number)));
            let weigh = |&(row, weight)| (row, scale * T::from_double_double(weight));
            let rows: Vec<_> = slot.rows.iter().map(weigh).collect();
            for &(row, weight) in &rows {
                by_row.entry(row).or_default().push((number, weight));
            }
            let entries = start..entries.len();
            pieces.push(Piece { entries, rows });
        }
        let mut reached = Vec::new();
        for (row, mut pieces) in by_row {
            pieces.reverse();
            reached.push(Reached { row, pieces });
        }
        reached.sort_by_key(|reached| reached.pieces[0].0);
        Self {
            side: block.side,
            span: offset..offset + block.side * block.side,
            pieces,
            entries,
            reached,
        }
    }

    /// The pieces that share the lanes with piece `first`.
    #[inline(always)]
    fn lanes(&self, first: usize) -> &[Piece<T>] {
        &self.pieces[first..self.pieces.len().min(first + LANES)]
    }

    /// Finds H_pq for the pieces p in the lanes and every q ≥ `first`.
    #[inline(always)]
    fn pair_pieces(
        &self,
        simd: impl Simd,
        first: usize,
        x: &[T],
        y: &[T],
        scratch: &mut Scratch<T>,
    ) {
        let (lanes, side, zero) = (self.lanes(first), self.side, T::Lanes::zero());
        scratch.columns.resize(side, [zero; 4]);
        scratch.pairs.resize(self.pieces.len(), zero);
        let (columns, pairs) = (&mut scratch.columns[..], &mut scratch.pairs[..]);
        pairs[first..].fill(zero);
        for layer in 0..lanes[lanes.len() - 1].entries.len() {
            columns.fill([zero; 4]);
            for (lane, piece) in lanes.iter().enumerate() {
                let Some(&(i, j, _)) = self.entries[piece.entries.clone()].get(layer) else {
                    continue;
                };
                for (which, (matrix, index)) in
                    [(x, i), (x, j), (y, i), (y, j)].into_iter().enumerate()
                {
                    for (target, &value) in columns.iter_mut().zip(&matrix[index * side..]) {
                        target[which].set(lane, value);
                    }
                }
            }
            for &(k, l, q) in &self.entries[lanes[0].entries.start..] {
                let ([xik, xjk, yik, yjk], [xil, xjl, yil, yjl]) = (columns[k], columns[l]);
                let sum = pairs[q]
                    .plus_product(simd, xik, yjl)
                    .plus_product(simd, xjk, yil);
                pairs[q] = sum
                    .plus_product(simd, xil, yjk)
                    .plus_product(simd, xjl, yik);
            }
        }
        for (q, pair) in pairs[first..].iter_mut().enumerate() {
            // Two pieces in the same lanes meet in both orders, and any other two in one.
            *pair = pair
                .settle(simd)
                .times(simd, Lanes::splat(T::of(if q < LANES { 0.5 } else { 1.0 })));
        }
    }

    /// Adds the part of LᵀHL that [`Self::pair_pieces`] found to N, where L holds the weights and M = N + Nᵀ.
    #[inline(always)]
    fn spread(
        &self,
        simd: impl Simd,
        first: usize,
        position: &[usize],
        scratch: &mut Scratch<T>,
        n: &mut Mat<T>,
    ) {
        let passed = |first| (self.reached).partition_point(|reached| reached.pieces[0].0 < first);
        let (rows, skipped) = (position.len(), passed(first));
        let (positions, by_row) = (&scratch.positions[skipped..], &mut scratch.by_row[..]);
        for (row, &at) in self.reached[skipped..].iter().zip(positions) {
            let mut sum = T::Lanes::zero();
            for &(q, weight) in &row.pieces {
                if q < first {
                    break;
                }
                sum = sum.plus_product(simd, scratch.pairs[q], Lanes::splat(weight));
            }
            sum = sum.settle(simd);
            for lane in 0..LANES {
                by_row[lane * rows + at] = sum.get(lane);
            }
        }
        for (piece, sums) in self.lanes(first).iter().zip(by_row.chunks(rows)) {
            for &(row, weight) in &piece.rows {
                let column = n.col_as_slice_mut(position[row]);
                // Unless the sums are very sparse, a vectorised pass beats the cache misses of a scattered one.
                if rows <= 2 * LANES * positions.len() {
                    add_scaled(column, weight, sums);
                } else {
                    positions
                        .iter()
                        .for_each(|&at| column[at] += weight * sums[at]);
                }
            }
        }
        for &at in &positions[..passed(first + LANES) - skipped] {
            (0..LANES).for_each(|lane| by_row[lane * rows + at] = T::ZERO);
        }
    }
}

/// Adds the transpose to the lower triangle, in tiles that stay in the cache.
fn add_transpose<T: Real>(m: &mut Mat<T>) {
    const TILE: usize = 16;
    let side = m.nrows();
    for left in (0..side).step_by(TILE) {
        for i in left..side {
            for j in left..(i + 1).min(left + TILE) {
                let mirrored = m[(j, i)];
                m[(i, j)] += mirrored;
            }
        }
    }
}
