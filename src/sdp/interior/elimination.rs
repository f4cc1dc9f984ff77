//! Eliminates the rows of one group from the Newton system.
//!
//! The group's equations are M dy + B dv = h. With M = L Lᵀ and W = L⁻¹B, it adds WᵀW to the system for dv.
//!
//! Where the rows of A are dependent, M is singular and some rows are really equalities on v. Such a *loose*
//! row r gets δ added to its diagonal, and an extra unknown λ = -δ·dy_r that takes it off again. This is
//! exact for any δ, and leaves the singularity to the system for dv, where B removes it.

use super::map::Map;
use super::shift::Shift;
use super::staircase::Staircase;
use crate::budget::Budget;
use crate::sdp::dense::{
    Part, Real, Update, add_scaled, backward, cholesky_with, cholesky_within, clear,
};
use crate::sdp::dense::{divide, dot, forward, product, vectorised, zeros};
use faer::Mat;
use faer::reborrow::{Reborrow, ReborrowMut};
use rayon::prelude::*;
use std::collections::HashMap;

/// A row is loose when no more than this share of its squared length is independent of the rows before it.
const DEPENDENT: f64 = 1e-10;
/// In place of a loose row's pivot, this keeps it out of the later rows. Its square does not overflow.
const HUGE_PIVOT: f64 = 1e150;

/// The rows of A that depend on the others.
pub fn loose_rows<T: Real>(map: &Map<T>, budget: &Budget) -> Vec<usize> {
    let (identity, mut gram) = (map.identity(1.0), zeros(map.rows, map.rows));
    map.schur(
        &identity,
        &identity,
        &Vec::from_iter(0..map.rows),
        &mut gram,
        budget,
    );
    let lengths: Vec<f64> = (0..map.rows).map(|row| gram[(row, row)].double()).collect();
    let mut loose = Vec::new();
    cholesky_with(gram.as_mut(), 0, &mut |row, pivot| {
        budget.check().ok()?;
        if pivot.double() > DEPENDENT * lengths[row] {
            return Some(pivot);
        }
        loose.push(row);
        Some(T::of(HUGE_PIVOT))
    });
    loose
}

/// The factors of one group.
pub struct Elimination<T> {
    /// The order of its rows and unknowns.
    pub order: Staircase,
    /// The entries of B as `(column, position, value)`.
    coupling: Vec<(usize, usize, T)>,
    /// The `(column, position)` of each loose row.
    loose: Vec<(usize, usize)>,
    shift: Shift,
    /// L.
    factor: Mat<T>,
    /// Wᵀ.
    reduced: Mat<T>,
    /// The lower triangle of WᵀW, less 1/δ for each loose row.
    pub complement: Mat<T>,
    /// The diagonal of WᵀW.
    pub diagonal: Vec<f64>,
}

impl<T: Real> Elimination<T> {
    /// Allocates the factors. The extra unknowns of the `loose` rows are numbered from `extra`.
    pub fn new(rows: usize, coupling: &[(usize, usize, T)], loose: &[usize], extra: usize) -> Self {
        let extras = || {
            loose
                .iter()
                .zip(extra..)
                .map(|(&row, unknown)| (row, unknown, T::of(1.0)))
        };
        let entries = || coupling.iter().copied().chain(extras());
        let order = Staircase::new(rows, entries().map(|(row, unknown, _)| (row, unknown)));
        let column: HashMap<_, _> = order.unknowns.iter().copied().zip(0..).collect();
        let place = |(row, unknown, value)| (column[&unknown], order.position[row], value);
        let columns = order.unknowns.len();
        Self {
            coupling: entries().map(place).collect(),
            loose: extras()
                .map(place)
                .map(|(column, at, _)| (column, at))
                .collect(),
            order,
            shift: Shift::new::<T>(),
            factor: zeros(rows, rows),
            reduced: zeros(columns, rows),
            complement: zeros(columns, columns),
            diagonal: vec![0.0; columns],
        }
    }

    /// Factors at X and Y = Z⁻¹, or fails if no shift of the diagonal makes M positive definite.
    pub fn factor(&mut self, map: &Map<T>, x: &[T], y: &[T], budget: &Budget) -> Option<()> {
        let mut sizes = vec![1.0; map.rows];
        for (size, &at) in map.term_sizes(x, y).into_iter().zip(&self.order.position) {
            if size > 0.0 {
                sizes[at] = size;
            }
        }
        self.shift.retry(budget, |shift| {
            let m = &mut self.factor;
            map.schur(x, y, &self.order.position, m, budget);
            for (at, size) in sizes.iter().enumerate() {
                let extra = T::of(shift * size.max(m[(at, at)].double()));
                m[(at, at)] += extra;
            }
            for &(_, at) in &self.loose {
                m[(at, at)] += T::of(sizes[at]);
            }
            cholesky_within(m.as_mut(), budget)
        })?;
        self.reduce();
        for (column, diagonal) in self.diagonal.iter_mut().enumerate() {
            *diagonal = self.complement[(column, column)].double();
        }
        for &(column, at) in &self.loose {
            self.complement[(column, column)] -= T::of(sizes[at]).recip();
        }
        Some(())
    }

    /// Finds W and WᵀW.
    fn reduce(&mut self) {
        clear(&mut self.reduced);
        for &(column, at, value) in &self.coupling {
            self.reduced[(column, at)] += value;
        }
        let strips = &self.order.strips;
        (cut(&mut self.reduced, &self.order)
            .into_par_iter()
            .zip(strips))
        .for_each(|(w, &(_, top))| {
            divide(w.get_mut(.., top..), self.factor.get(top.., top..));
        });
        let complement = cut(&mut self.complement, &self.order).into_par_iter();
        complement.zip(strips).for_each(|(mut s, (columns, top))| {
            let earlier = self.reduced.get(..columns.start, *top..);
            let own = self.reduced.get(columns.clone(), *top..);
            let beside = s.rb_mut().get_mut(.., ..columns.start);
            product(beside, Part::All, Update::Set, own, earlier);
            product(
                s.get_mut(.., columns.clone()),
                Part::Lower,
                Update::Set,
                own,
                own,
            );
        });
    }

    /// Returns t = L⁻¹h, and the group's share Wᵀt of the right-hand side for dv, by column.
    pub fn forward(&self, h: &[T]) -> (Vec<T>, Vec<T>) {
        let mut t = vec![T::ZERO; h.len()];
        for (&value, &at) in h.iter().zip(&self.order.position) {
            t[at] = value;
        }
        forward(self.factor.rb(), &mut t);
        let mut share = vec![T::ZERO; self.reduced.nrows()];
        vectorised!(|_| {
            for (at, &value) in t.iter().enumerate() {
                add_scaled(&mut share, value, self.row_of_w(at));
            }
        });
        (t, share)
    }

    /// Returns dy = L⁻ᵀ(t - W dv).
    pub fn backward(&self, t: &[T], dv: &[T]) -> Vec<T> {
        let own: Vec<T> = self
            .order
            .unknowns
            .iter()
            .map(|&unknown| dv[unknown])
            .collect();
        let mut t = t.to_vec();
        vectorised!(|simd| {
            for (at, value) in t.iter_mut().enumerate() {
                let row = self.row_of_w(at);
                *value -= dot(simd, row, &own[..row.len()]);
            }
        });
        backward(self.factor.rb(), &mut t);
        self.order.position.iter().map(|&at| t[at]).collect()
    }

    /// A row of W, without the strips that start below it.
    #[inline(always)]
    fn row_of_w(&self, at: usize) -> &[T] {
        let started = self.order.strips.iter().rfind(|(_, top)| *top <= at);
        &self.reduced.col_as_slice(at)[..started.map_or(0, |(columns, _)| columns.end)]
    }
}

/// The rows of the matrix, strip by strip.
fn cut<'a, T>(matrix: &'a mut Mat<T>, order: &Staircase) -> Vec<faer::MatMut<'a, T>> {
    let (mut rest, mut strips) = (matrix.as_mut(), Vec::new());
    for (columns, _) in &order.strips {
        let (strip, below) = rest.split_at_row_mut(columns.len());
        strips.push(strip);
        rest = below;
    }
    strips
}
