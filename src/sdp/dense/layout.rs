//! Matrices whose columns are slices.

use super::real::{LANES, Real};
use faer::{Mat, MatMut, MatRef};

/// A matrix of zeros. Its columns lie an odd number of vectors apart, or a row would fall into a few sets of the cache.
pub fn zeros<T: Real>(rows: usize, columns: usize) -> Mat<T> {
    let mut matrix = Mat::with_capacity((rows.div_ceil(LANES) | 1) * LANES, columns);
    matrix.resize_with(rows, columns, |_, _| T::ZERO);
    matrix
}

/// Sets every entry to zero.
pub fn clear<T: Real>(matrix: &mut Mat<T>) {
    for j in 0..matrix.ncols() {
        matrix.col_as_slice_mut(j).fill(T::ZERO);
    }
}

/// The square matrix whose columns follow one another in `entries`.
pub fn square<T>(entries: &[T], side: usize) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(entries, side, side)
}

/// [`square`], to be written to.
pub fn square_mut<T>(entries: &mut [T], side: usize) -> MatMut<'_, T> {
    MatMut::from_column_major_slice_mut(entries, side, side)
}

/// Column `j`.
#[inline(always)]
pub fn column<T>(matrix: MatRef<'_, T>, j: usize) -> &[T] {
    let column = matrix.col(j).try_as_col_major();
    column.expect("matrices are column-major").as_slice()
}

/// [`column`], to be written to.
#[inline(always)]
pub fn column_mut<T>(matrix: MatMut<'_, T>, j: usize) -> &mut [T] {
    let column = matrix.col_mut(j).try_as_col_major_mut();
    column.expect("matrices are column-major").as_slice_mut()
}
