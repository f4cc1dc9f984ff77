//! Cholesky factors, and solving with them. Only lower triangles are read.

use super::{LANES, Lanes, Part, Real, Update};
use super::{add_scaled, column, column_mut, dot, product, vectorised};
use crate::budget::Budget;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef};
use pulp::Simd;

/// The side at which the recursions stop.
const LEAF: usize = 16;
/// A factorisation takes at most this many columns at a time, and asks its budget as often.
const PANEL: usize = 512;

/// Overwrites A with L, where A = L Lᵀ. Returns whether every pivot was positive.
#[must_use]
pub fn cholesky<T: Real>(a: MatMut<T>) -> bool {
    let mut positive = |_, pivot: T| (pivot.double() > 0.0).then_some(pivot);
    cholesky_with(a, 0, &mut positive).is_some()
}

/// [`cholesky`], which also fails if the budget is spent.
#[must_use]
pub fn cholesky_within<T: Real>(a: MatMut<T>, budget: &Budget) -> bool {
    let mut goes_on = |number: usize, pivot: T| {
        let gives_up = number.is_multiple_of(PANEL) && budget.is_spent();
        (pivot.double() > 0.0 && !gives_up).then_some(pivot)
    };
    cholesky_with(a, 0, &mut goes_on).is_some()
}

/// [`cholesky`], where `pivot` sees the number of each pivot, counted from `first`, and its value.
/// It returns the positive value to use, or `None` to give up.
pub fn cholesky_with<T: Real>(
    a: MatMut<T>,
    first: usize,
    pivot: &mut impl FnMut(usize, T) -> Option<T>,
) -> Option<()> {
    if a.nrows() <= LEAF {
        return vectorised!(|_| cholesky_leaf(a, first, pivot));
    }
    let half = half(a.nrows()).min(PANEL);
    let (mut top, _, mut corner, mut bottom) = a.split_at_mut(half, half);
    cholesky_with(top.rb_mut(), first, pivot)?;
    divide(corner.rb_mut(), top.rb());
    let corner = corner.rb();
    product(
        bottom.rb_mut(),
        Part::Lower,
        Update::Subtract,
        corner,
        corner,
    );
    cholesky_with(bottom, first + half, pivot)
}

#[inline(always)]
fn cholesky_leaf<T: Real>(
    mut a: MatMut<T>,
    first: usize,
    pivot: &mut impl FnMut(usize, T) -> Option<T>,
) -> Option<()> {
    for j in 0..a.nrows() {
        let (done, rest) = a.rb_mut().split_at_col_mut(j);
        let current = &mut column_mut(rest, 0)[j..];
        for k in 0..j {
            let earlier = &column(done.rb(), k)[j..];
            add_scaled(current, -earlier[0], earlier);
        }
        current[0] = pivot(first + j, current[0])?.sqrt();
        let scale = current[0].recip();
        for entry in &mut current[1..] {
            *entry = *entry * scale;
        }
    }
    Some(())
}

fn half(side: usize) -> usize {
    (side / 2).next_multiple_of(LEAF)
}

/// Overwrites X with X L⁻ᵀ.
pub fn divide<T: Real>(x: MatMut<T>, l: MatRef<T>) {
    if l.nrows() <= LEAF {
        return vectorised!(|simd| divide_leaf(simd, x, l));
    }
    let half = half(l.nrows());
    let (top, _, corner, bottom) = l.split_at(half, half);
    let (mut left, mut right) = x.split_at_col_mut(half);
    divide(left.rb_mut(), top);
    product(
        right.rb_mut(),
        Part::All,
        Update::Subtract,
        left.rb(),
        corner,
    );
    divide(right, bottom);
}

#[inline(always)]
fn divide_leaf<T: Real>(simd: impl Simd, mut x: MatMut<T>, l: MatRef<T>) {
    let side = l.nrows();
    let mut inverses = [T::ZERO; LEAF];
    for j in 0..side {
        inverses[j] = l[(j, j)].recip();
    }
    let mut strip = [T::Lanes::zero(); LEAF];
    let strip = &mut strip[..side];
    for top in (0..x.nrows()).step_by(LANES) {
        for (j, lanes) in strip.iter_mut().enumerate() {
            *lanes = Lanes::load(&column(x.rb(), j)[top..]);
        }
        for j in 0..side {
            let solved = strip[j].settle(simd).times(simd, Lanes::splat(inverses[j]));
            solved.store(&mut column_mut(x.rb_mut(), j)[top..]);
            for (later, &entry) in strip[j + 1..].iter_mut().zip(&column(l, j)[j + 1..]) {
                *later = later.plus_product(simd, solved, Lanes::splat(-entry));
            }
        }
    }
}

/// Overwrites x with L⁻¹x. Columns that L lacks are those of the identity.
pub fn forward<T: Real>(l: MatRef<T>, x: &mut [T]) {
    vectorised!(|_| {
        for j in 0..l.ncols() {
            let column = column(l, j);
            let solved = x[j] * column[j].recip();
            x[j] = solved;
            add_scaled(&mut x[j + 1..], -solved, &column[j + 1..]);
        }
    });
}

/// Overwrites x with L⁻ᵀx. Columns that L lacks are those of the identity.
pub fn backward<T: Real>(l: MatRef<T>, x: &mut [T]) {
    vectorised!(|simd| {
        for j in (0..l.ncols()).rev() {
            let column = column(l, j);
            x[j] = (x[j] - dot(simd, &column[j + 1..], &x[j + 1..])) * column[j].recip();
        }
    });
}
