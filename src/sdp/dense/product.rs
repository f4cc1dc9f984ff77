//! The matrix product `C ± A Bᵀ`.

use super::{LANES, Lanes, Part, Real, Update, column, column_mut, vectorised};
use faer::reborrow::ReborrowMut;
use faer::{MatMut, MatRef};

/// A result with a longer side is halved, for idle threads to share. The cuts depend on the size alone,
/// so the digits do not depend on the number of threads.
const LONGEST_SIDE: usize = 384;

/// Updates C with A Bᵀ.
pub fn product<T: Real>(c: MatMut<T>, part: Part, update: Update, a: MatRef<T>, b: MatRef<T>) {
    let (rows, columns) = c.shape();
    if rows.max(columns) <= LONGEST_SIDE {
        return T::product(c, part, update, a, b);
    }
    let half = (rows.max(columns) / 2).next_multiple_of(2 * LANES);
    let piece = |c, part, a, b| product(c, part, update, a, b);
    if part == Part::Lower {
        let (top, _, corner, bottom) = c.split_at_mut(half, half);
        let ((a0, a1), (b0, b1)) = (a.split_at_row(half), b.split_at_row(half));
        rayon::join(
            || piece(corner, Part::All, a1, b0),
            || rayon::join(|| piece(top, part, a0, b0), || piece(bottom, part, a1, b1)),
        );
    } else if rows >= columns {
        let ((c0, c1), (a0, a1)) = (c.split_at_row_mut(half), a.split_at_row(half));
        rayon::join(|| piece(c0, part, a0, b), || piece(c1, part, a1, b));
    } else {
        let ((c0, c1), (b0, b1)) = (c.split_at_col_mut(half), b.split_at_row(half));
        rayon::join(|| piece(c0, part, a, b0), || piece(c1, part, a, b1));
    }
}

/// The columns of C in one tile. With its [`LANES`] rows, a tile stays in registers.
const WIDTH: usize = 4;
/// The columns of A and B in one pass. It also bounds the error that a running sum gathers.
const DEPTH: usize = 64;

/// [`product`] on one thread, for a scalar whose arithmetic costs more than its memory traffic.
pub fn tiled<T: Real>(mut c: MatMut<T>, part: Part, update: Update, a: MatRef<T>, b: MatRef<T>) {
    let (rows, columns) = c.shape();
    if update == Update::Set {
        (0..columns).for_each(|j| column_mut(c.rb_mut(), j).fill(T::ZERO));
    }
    let sign = if update == Update::Subtract {
        -1.0
    } else {
        1.0
    };
    let mut strips = Vec::with_capacity(rows.div_ceil(LANES) * a.ncols().min(DEPTH));
    let mut factors = Vec::with_capacity(a.ncols().min(DEPTH));
    for first in (0..a.ncols()).step_by(DEPTH) {
        let pass = first..a.ncols().min(first + DEPTH);
        strips.clear();
        for top in (0..rows).step_by(LANES) {
            strips.extend((pass.clone()).map(|k| T::Lanes::load(&column(a, k)[top..])));
        }
        for left in (0..columns).step_by(WIDTH) {
            let width = WIDTH.min(columns - left);
            factors.clear();
            factors.extend(pass.clone().map(|k| {
                let mut row = [T::ZERO; WIDTH];
                row[..width].copy_from_slice(&column(b, k)[left..left + width]);
                row
            }));
            let skipped = if part == Part::Lower { left / LANES } else { 0 };
            let c = c.rb_mut().subcols_mut(left, width);
            update_tiles(c, skipped, T::of(sign), &strips, &factors);
        }
    }
}

/// Adds to the tiles of one group of columns, from tile number `skipped` down.
fn update_tiles<T: Real>(
    mut c: MatMut<T>,
    skipped: usize,
    sign: T,
    strips: &[T::Lanes],
    factors: &[[T; WIDTH]],
) {
    vectorised!(|simd| {
        for (number, strip) in strips.chunks(factors.len()).enumerate().skip(skipped) {
            let mut tile = [T::Lanes::zero(); WIDTH];
            for (&a, b) in strip.iter().zip(factors) {
                for j in 0..WIDTH {
                    tile[j] = tile[j].plus_product(simd, a, Lanes::splat(b[j]));
                }
            }
            for (j, sum) in tile.iter().enumerate().take(c.ncols()) {
                let target = &mut column_mut(c.rb_mut(), j)[number * LANES..];
                let total =
                    T::Lanes::load(target).plus_product(simd, sum.settle(simd), Lanes::splat(sign));
                total.settle(simd).store(target);
            }
        }
    });
}
