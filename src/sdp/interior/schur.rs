//! The Schur matrix of a group: M_rs = tr(A_r X A_s Y).
//!
//! For each block, M = LᵀHL, where H pairs the block's pieces and L holds their weights.

use super::map::{BlockMap, Map, Piece};
use crate::budget::Budget;
use crate::sdp::dense::{LANES, Lanes, Real, add_scaled, clear, vectorised};
use faer::Mat;
use pulp::Simd;
use std::borrow::Cow;

/// The work on a block up to this side is too brief to ask the budget about.
const SMALL_SIDE: usize = 16;

impl<T: Real> Map<T> {
    /// By row, the size of the terms that [`Self::schur`] adds up on the diagonal, and so of its rounding errors.
    ///
    /// The diagonal itself can be far smaller, or negative.
    pub fn term_sizes(&self, x: &[T], y: &[T]) -> Vec<f64> {
        let mut sizes = vec![0.0; self.rows];
        for block in &self.blocks {
            let diagonal =
                |matrix: &[T], i: usize| matrix[block.span.start + i * (block.side + 1)].double();
            let term = |&(i, j): &(usize, usize)| {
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
        // One entry can stand for its orbit only once the rounding errors are the same throughout it.
        let [x, y] = [x, y].map(|matrix| {
            let mut matrix = Cow::Borrowed(matrix);
            if self.blocks.iter().any(|block| !block.orbits.is_empty()) {
                self.average(matrix.to_mut());
            }
            matrix
        });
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
    /// Entry k of columns i and j of X and of Y, for a leader (i, j) in each lane. X is times its orbit's size.
    columns: Vec<[T::Lanes; 4]>,
    /// H_pq = tr(E_p X E_q Y) by q, for a piece p in each lane.
    pairs: Vec<T::Lanes>,
    /// The sums of `pairs` by position in M, lane after lane. It is zero between blocks.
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
        for layer in 0..lanes[lanes.len() - 1].leaders.len() {
            columns.fill([zero; 4]);
            for (lane, piece) in lanes.iter().enumerate() {
                let Some(&(i, j, size)) = piece.leaders.get(layer) else {
                    continue;
                };
                for (which, start) in [i * side, j * side].into_iter().enumerate() {
                    let values = x[start..].iter().zip(&y[start..]);
                    for (target, (&x, &y)) in columns.iter_mut().zip(values) {
                        target[which].set(lane, size * x);
                        target[which + 2].set(lane, y);
                    }
                }
            }
            for &(k, l, q) in &self.woven[lanes[0].entries.start..] {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sdp::dense::Update;
    use crate::sdp::{Block, Cone, Slot};
    use std::collections::BTreeMap;

    type Exponents = [usize; 3];

    /// The squares of quadratics in three variables, where monomials with the same `row` share one.
    fn squares(row: fn(Exponents) -> Exponents) -> Map<f64> {
        let all = (0..27).map(|n| [n % 3, n / 3 % 3, n / 9]);
        let basis = Vec::from_iter(all.filter(|m| m.iter().sum::<usize>() <= 2));
        let (mut rows, mut slots) = (BTreeMap::new(), Vec::new());
        for (i, j) in (0..basis.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            let (product, next) = ([0, 1, 2].map(|v| basis[i][v] + basis[j][v]), rows.len());
            slots.push(Slot {
                entries: vec![(i, j)],
                rows: vec![(*rows.entry(row(product)).or_insert(next), 1.0.into())],
            });
        }
        Map::new(&Cone {
            rows: rows.len(),
            blocks: vec![Block {
                side: basis.len(),
                slots,
            }],
        })
    }

    /// The number of orbits that the Schur matrix is built from, once it has been compared with its definition.
    fn checked_orbits(map: &Map<f64>) -> usize {
        let iterate = |seed: f64| {
            let y = Vec::from_iter((0..map.rows).map(|row| (seed + 7.0 * row as f64).sin()));
            let mut z = map.identity(11.0);
            add_scaled(&mut z, 1.0, &map.slack(&y));
            map.inverse(&z).unwrap().whole
        };
        let (x, y, mut m) = (iterate(1.0), iterate(2.0), Mat::zeros(map.rows, map.rows));
        let position = Vec::from_iter(0..map.rows);
        map.schur(&x, &y, &position, &mut m, &Budget::default());
        for s in 0..map.rows {
            let unit = Vec::from_iter((0..map.rows).map(|row| -f64::from(row == s)));
            let (mut half, mut whole) = (vec![0.0; map.len], vec![0.0; map.len]);
            map.multiply(&mut half, Update::Set, &x, &map.slack(&unit));
            map.multiply(&mut whole, Update::Set, &half, &y);
            map.symmetrise(&mut whole);
            for (r, expected) in map.apply(&whole).into_iter().enumerate().skip(s) {
                assert!((m[(r, s)] - expected).abs() < 1e-13, "entry ({r}, {s})");
            }
        }
        let pieces = map.blocks[0].pieces.iter();
        pieces.map(|piece| piece.leaders.len()).sum()
    }

    #[test]
    fn one_entry_stands_for_each_orbit_of_a_symmetry() {
        // By Burnside's lemma, a rotation fixes 1 of the 55 entries and a transposition 13.
        assert_eq!(checked_orbits(&squares(|m| m)), 55);
        let rotated = |[a, b, c]: Exponents| [a, b, c].max([b, c, a]).max([c, a, b]);
        assert_eq!(checked_orbits(&squares(rotated)), (55 + 1 + 1) / 3);
        let sorted = |mut m: Exponents| {
            m.sort_unstable();
            m
        };
        assert_eq!(checked_orbits(&squares(sorted)), (55 + 1 + 1 + 3 * 13) / 6);
    }

    #[test]
    fn entries_that_only_share_a_row_are_no_orbit() {
        let weighted = |[a, b, c]: Exponents| [a + 3 * b + 9 * c, 0, 0];
        assert_eq!(checked_orbits(&squares(weighted)), 55);
    }
}
