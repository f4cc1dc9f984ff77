//! The matrix product in double precision, for x86's vector units.
//!
//! faer's own product for them reserves twice the processor's last cache on each thread, which can be a gigabyte.
//! This one takes under a megabyte, and its order of operations does not depend on the caches.

use super::layout::{column, column_mut};
use super::simd::once;
use super::update::{Part, Update};
use faer::reborrow::ReborrowMut;
use faer::{MatMut, MatRef};
use pulp::Simd;
use pulp::bytemuck::cast_slice;
use pulp::x86::{V3, V4};
use std::cell::Cell;

/// The columns of A and B in one pass. A strip of A then fills most of the first cache.
const DEPTH: usize = 192;

thread_local! {
    /// Room for the copies of A and B, kept from one product to the next.
    static SCRATCH: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// Updates C with A Bᵀ, with AVX-512. A tile of C takes 24 of its 32 registers.
pub fn wide(simd: V4, c: MatMut<f64>, part: Part, update: Update, a: MatRef<f64>, b: MatRef<f64>) {
    simd.vectorize(once(
        #[inline(always)]
        || passes::<_, 3, 8>(simd, c, part, update, a, b),
    ));
}

/// Updates C with A Bᵀ, with AVX2. A tile of C takes 12 of its 16 registers.
pub fn narrow(
    simd: V3,
    c: MatMut<f64>,
    part: Part,
    update: Update,
    a: MatRef<f64>,
    b: MatRef<f64>,
) {
    simd.vectorize(once(
        #[inline(always)]
        || passes::<_, 2, 6>(simd, c, part, update, a, b),
    ));
}

/// A tile of C has `WIDTH` columns of `HEIGHT` vectors, at most 3. A and B must have at least one column.
#[inline(always)]
fn passes<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
    simd: S,
    mut c: MatMut<f64>,
    part: Part,
    mut update: Update,
    a: MatRef<f64>,
    b: MatRef<f64>,
) {
    let ((rows, columns), lanes) = (c.shape(), S::F64_LANES);
    let (tall, panels) = (HEIGHT * lanes, columns.div_ceil(WIDTH));
    let most = a.ncols().div_ceil(a.ncols().div_ceil(DEPTH));
    let mut scratch = SCRATCH.take();
    let needed = lanes + (tall + panels * WIDTH) * most;
    scratch.resize(scratch.len().max(needed), 0.0);
    // A vector that lies across two lines of the cache takes two loads.
    let misaligned = scratch.as_ptr().addr() / size_of::<f64>() % lanes;
    let (strip, factors) = scratch[lanes - misaligned..].split_at_mut(tall * most);
    let factors = factors.as_chunks_mut::<WIDTH>().0;
    for first in (0..a.ncols()).step_by(most) {
        let depth = most.min(a.ncols() - first);
        // Each group of WIDTH rows of B becomes a panel, in the order in which a tile reads it.
        for k in 0..depth {
            let (whole, rest) = column(b, first + k).as_chunks::<WIDTH>();
            for (panel, entries) in whole.iter().enumerate() {
                factors[panel * depth + k] = *entries;
            }
            if !rest.is_empty() {
                let padded = std::array::from_fn(|j| rest.get(j).copied().unwrap_or(0.0));
                factors[whole.len() * depth + k] = padded;
            }
        }
        for top in (0..rows).step_by(tall) {
            let height = tall.min(rows - top);
            let width = if part == Part::Lower {
                top + height
            } else {
                columns
            };
            let c = c.rb_mut().submatrix_mut(top, 0, height, width);
            let a = a.submatrix(top, first, height, depth);
            match height.div_ceil(lanes) {
                1 => tiles::<S, 1, WIDTH>(simd, c, update, a, strip, factors),
                2 => tiles::<S, 2, WIDTH>(simd, c, update, a, strip, factors),
                _ => tiles::<S, HEIGHT, WIDTH>(simd, c, update, a, strip, factors),
            }
        }
        if update == Update::Set {
            update = Update::Add;
        }
    }
    SCRATCH.set(scratch);
}

/// Updates a row of tiles that are `VECTORS` high, from the rows of A beside them, which it copies into `strip`.
#[inline(always)]
fn tiles<S: Simd, const VECTORS: usize, const WIDTH: usize>(
    simd: S,
    mut c: MatMut<f64>,
    update: Update,
    a: MatRef<f64>,
    strip: &mut [f64],
    factors: &[[f64; WIDTH]],
) {
    let (depth, zero) = (a.ncols(), simd.splat_f64s(0.0));
    let strip = &mut S::as_mut_simd_f64s(strip).0.as_chunks_mut::<VECTORS>().0[..depth];
    for (k, vectors) in strip.iter_mut().enumerate() {
        load(simd, column(a, k), vectors);
    }
    let sign = simd.splat_f64s(if update == Update::Subtract {
        -1.0
    } else {
        1.0
    });
    for (left, panel) in (0..c.ncols()).step_by(WIDTH).zip(factors.chunks(depth)) {
        let mut tile = [[zero; VECTORS]; WIDTH];
        for (a, b) in strip.iter().zip(panel) {
            for j in 0..WIDTH {
                let factor = simd.splat_f64s(b[j]);
                for i in 0..VECTORS {
                    tile[j][i] = simd.mul_add_f64s(a[i], factor, tile[j][i]);
                }
            }
        }
        for (j, mut sums) in tile.into_iter().enumerate().take(c.ncols() - left) {
            let target = column_mut(c.rb_mut(), left + j);
            if update != Update::Set {
                let mut before = [zero; VECTORS];
                load(simd, target, &mut before);
                for i in 0..VECTORS {
                    sums[i] = simd.mul_add_f64s(sign, sums[i], before[i]);
                }
            }
            store(simd, &sums, target);
        }
    }
}

/// Fills the vectors with the values, and then with zeros. The values reach into the last vector.
#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f64], vectors: &mut [S::f64s]) {
    let last = vectors.len() - 1;
    let (whole, rest) = values.split_at(last * S::F64_LANES);
    vectors[..last].copy_from_slice(cast_slice(whole));
    vectors[last] = match S::as_simd_f64s(rest).0 {
        [full] => *full,
        _ => simd.partial_load_f64s(rest),
    };
}

/// Writes as much of the vectors as there are values, which reach into the last vector.
#[inline(always)]
fn store<S: Simd>(simd: S, vectors: &[S::f64s], values: &mut [f64]) {
    let last = vectors.len() - 1;
    let (whole, rest) = values.split_at_mut(last * S::F64_LANES);
    whole.copy_from_slice(cast_slice(&vectors[..last]));
    match S::as_mut_simd_f64s(rest) {
        ([full], _) => *full = vectors[last],
        (_, rest) => simd.partial_store_f64s(rest, vectors[last]),
    }
}
