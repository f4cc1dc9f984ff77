//! A batch's part of the Newton system, for the HKM direction. With Y = Z⁻¹:
//!
//! ```text
//! dZ = A*(m + dm) − Z      dX = σμY − X − sym(X dZ Y)      A(X + dX) + G(λ + dλ) = C(v + dv) − r
//! ```
//!
//! and likewise for z and λ. That is H dm + C dv = h. With H = L Lᵀ and W = L⁻¹C, it adds WᵀW to the system for dv.

use super::EdgeFlow;
use super::batch::{Batch, Pair};
use super::lanes::{self, Lanes, ZERO, add_product, add_scaled, dot, triangle};
use crate::sdp::dense::{LANES, vectorised};

/// What a step aims at.
#[derive(Clone, Copy)]
pub struct Aim {
    /// σμ.
    pub mu: f64,
    /// The share of the dual infeasibility to remove.
    pub dual: f64,
    /// Whether the last step gives Mehrotra's second-order term.
    pub is_corrector: bool,
}

/// The unknowns of a batch, its step and its factors.
pub struct State<'a> {
    pub batch: Batch<'a>,
    /// Where each of its unknowns is in v.
    pub places: Vec<[usize; LANES]>,
    primal: Pair,
    dual: Pair,
    moments: Vec<Lanes>,
    /// `A(X) + Gλ − Cv + r`.
    residual: Vec<Lanes>,
    /// `Cᵀm`.
    pub outflow: Vec<Lanes>,
    primal_step: Pair,
    dual_step: Pair,
    /// L⁻¹h while the system for dv is solved, and then dm.
    moment_step: Vec<Lanes>,
    /// Y, and 1/z.
    inverse: Pair,
    /// L.
    factor: Vec<Lanes>,
    /// W, column after column.
    reduced: Vec<Lanes>,
    /// The lower triangle of WᵀW.
    pub complement: Vec<Lanes>,
    /// `WᵀL⁻¹h`.
    pub share: Vec<Lanes>,
    scratch: Pair,
}

impl<'a> State<'a> {
    /// On the central path, with X and λ of this size.
    pub fn new(batch: Batch<'a>, places: Vec<[usize; LANES]>, size: f64) -> Self {
        let (rows, unknowns, zero) = (batch.rows, batch.unknowns, batch.identity(ZERO));
        Self {
            places,
            primal: batch.identity(Lanes::all(size)),
            dual: batch.identity(Lanes::all(1.0)),
            moments: vec![ZERO; rows],
            residual: vec![ZERO; rows],
            outflow: vec![ZERO; unknowns],
            primal_step: zero.clone(),
            dual_step: zero.clone(),
            moment_step: vec![ZERO; rows],
            inverse: zero.clone(),
            factor: vec![ZERO; triangle(rows)],
            reduced: vec![ZERO; rows * unknowns],
            complement: vec![ZERO; triangle(unknowns)],
            share: vec![ZERO; unknowns],
            scratch: zero,
            batch,
        }
    }

    /// The unknowns of the edge in one lane.
    pub fn flow(&self, lane: usize) -> EdgeFlow {
        let own = |all: &[Lanes]| Vec::from_iter(all.iter().map(|x| x.0[lane]));
        let mut weights = vec![0.0; self.batch.edges[lane].columns.len()];
        for (column, weight) in self.primal.vector.iter().enumerate() {
            let original = column % weights.len();
            weights[original] += weight.0[lane];
        }
        EdgeFlow {
            gram: own(&self.primal.matrix),
            weights,
            moments: own(&self.moments),
        }
    }

    /// The sum over its edges.
    fn total(&self, x: Lanes) -> f64 {
        x.0[..self.batch.members.len()].iter().sum()
    }

    /// Takes steps of these lengths to where v has these values, and gives `r·m`, the complementarity, and about the most
    /// that the errors in an edge's rows would add to its first.
    pub fn advance(&mut self, [primal, dual]: [f64; 2], values: &[f64]) -> [f64; 3] {
        let batch = &self.batch;
        let [objective, complementarity, error] = vectorised!(|_| {
            self.primal.add(primal, &self.primal_step);
            self.dual.add(dual, &self.dual_step);
            add_scaled(&mut self.moments, Lanes::all(dual), &self.moment_step);
            self.residual.copy_from_slice(&batch.reward);
            for (j, column) in batch.coupling.chunks_exact(batch.rows).enumerate() {
                let value = Lanes(self.places[j].map(|place| values[place]));
                add_scaled(&mut self.residual, ZERO - value, column);
                self.outflow[j] = dot(column, &self.moments);
            }
            batch.add_image(&self.primal, &mut self.residual);
            let mut error = ZERO;
            for &row in &self.residual {
                error = error.max(row.max(ZERO - row));
            }
            // X is at least μ/Z₀₀ in its first entry, whatever the others are, and that much error does no harm.
            let complementarity = self.primal.dot(&self.dual);
            let spare = complementarity
                / (Lanes::all((batch.side + batch.columns()) as f64) * self.dual.matrix[0]);
            let error = Lanes::all(batch.rows as f64) * error - Lanes::all(0.5) * spare;
            [dot(&batch.reward, &self.moments), complementarity, error]
        });
        [
            self.total(objective),
            self.total(complementarity),
            error.0.into_iter().fold(0.0, f64::max),
        ]
    }

    /// Finds Y, L, W and WᵀW. It says whether Z is still in its cone, which rounding errors can take it out of.
    pub fn factor(&mut self, shift: f64) -> bool {
        vectorised!(|_| {
            let (side, rows) = (self.batch.side, self.batch.rows);
            let is_inside = lanes::invert(
                &self.dual.matrix,
                side,
                &mut self.inverse.matrix,
                &mut self.scratch.matrix,
            );
            for (i, &z) in self.dual.vector.iter().enumerate() {
                self.inverse.vector[i] = Lanes::all(1.0) / z;
            }
            self.schur();
            for i in 0..rows {
                let diagonal = &mut self.factor[triangle(i) + i];
                *diagonal += *diagonal * Lanes::all(shift);
            }
            lanes::cholesky(&mut self.factor, rows);
            self.reduced.copy_from_slice(&self.batch.coupling);
            for (i, &top) in self.batch.tops.iter().enumerate() {
                lanes::forward(&self.factor, &mut self.reduced[i * rows..][..rows], top);
                for j in 0..=i {
                    let top = top.max(self.batch.tops[j]);
                    let [a, b] = [i * rows, j * rows];
                    self.complement[triangle(i) + j] = dot(
                        &self.reduced[a + top..a + rows],
                        &self.reduced[b + top..b + rows],
                    );
                }
            }
            is_inside
        })
    }

    /// `H_rs = tr(A_r X A_s Y) + Σ G_r·G_s·λ/z`.
    #[inline(always)]
    fn schur(&mut self) {
        let (batch, side) = (&self.batch, self.batch.side);
        let (x, y, h) = (&self.primal.matrix, &self.inverse.matrix, &mut self.factor);
        h.fill(ZERO);
        for i in 0..side {
            for j in 0..=i {
                let r = batch.row_of[i * side + j];
                let (xi, xj) = (&x[i * side..][..side], &x[j * side..][..side]);
                let (yi, yj) = (&y[i * side..][..side], &y[j * side..][..side]);
                for k in 0..=i {
                    for l in 0..=if k == i { j } else { k } {
                        let s = batch.row_of[k * side + l];
                        let pair = xi[k] * yj[l] + xj[k] * yi[l] + yi[k] * xj[l] + yj[k] * xi[l];
                        // An entry on the diagonal has no mirror image, and two entries of one row meet in both orders.
                        let halves = usize::from(i == j) + usize::from(k == l);
                        let doubles = usize::from(r == s && (i, j) != (k, l));
                        let weight = [2.0, 1.0, 0.5, 0.25][1 + halves - doubles];
                        h[triangle(r.max(s)) + r.min(s)] += Lanes::all(weight) * pair;
                    }
                }
            }
        }
        for column in 0..batch.columns() {
            let ratio = self.primal.vector[column] * self.inverse.vector[column];
            let span = batch.starts[column]..batch.starts[column + 1];
            let (rows, values) = (&batch.column_rows[span.clone()], &batch.column_values[span]);
            for i in 0..rows.len() {
                let (target, weight) = (&mut h[triangle(rows[i])..], ratio * values[i]);
                for j in 0..=i {
                    target[rows[j]] += weight * values[j];
                }
            }
        }
    }

    /// Adds `−sym(P·Y)` to dX, where P is X times a change of Z, plus what the scratch holds. Likewise for dλ.
    #[inline(always)]
    fn respond(
        point: (&Pair, &Pair),
        change: &Pair,
        scratch: &mut Pair,
        step: &mut Pair,
        side: usize,
    ) {
        let (primal, inverse) = point;
        add_product(
            &mut scratch.matrix,
            1.0,
            &primal.matrix,
            &change.matrix,
            side,
        );
        add_product(
            &mut step.matrix,
            -1.0,
            &scratch.matrix,
            &inverse.matrix,
            side,
        );
        lanes::symmetrise(&mut step.matrix, side);
        for i in 0..step.vector.len() {
            step.vector[i] -=
                (scratch.vector[i] + primal.vector[i] * change.vector[i]) * inverse.vector[i];
        }
    }

    /// Finds the part of the step that does not depend on dv, and its share of the right-hand side for dv.
    pub fn begin_step(&mut self, aim: Aim) {
        let (batch, dx, dz) = (&self.batch, &mut self.primal_step, &mut self.dual_step);
        vectorised!(|_| {
            self.scratch.clear();
            if aim.is_corrector {
                add_product(
                    &mut self.scratch.matrix,
                    1.0,
                    &dx.matrix,
                    &dz.matrix,
                    batch.side,
                );
                for i in 0..batch.columns() {
                    self.scratch.vector[i] = dx.vector[i] * dz.vector[i];
                }
            }
            batch.adjoint(&self.moments, dx);
            dx.add(-1.0, &self.dual);
            dz.clear();
            dz.add(aim.dual, dx);
            dx.clear();
            dx.add(aim.mu, &self.inverse);
            dx.add(-1.0, &self.primal);
            Self::respond(
                (&self.primal, &self.inverse),
                dz,
                &mut self.scratch,
                dx,
                batch.side,
            );
            self.moment_step.copy_from_slice(&self.residual);
            batch.add_image(dx, &mut self.moment_step);
            lanes::forward(&self.factor, &mut self.moment_step, 0);
            for (j, column) in self.reduced.chunks_exact(batch.rows).enumerate() {
                self.share[j] = dot(column, &self.moment_step);
            }
        });
    }

    /// Completes the step, with `dm = L⁻ᵀ(L⁻¹h − W dv)`. It gives how far the primal and the dual side can follow it, up
    /// to these limits.
    pub fn finish_step(
        &mut self,
        value_step: &[f64],
        mut limits: [f64; 2],
        change: &mut Pair,
    ) -> [f64; 2] {
        let batch = &self.batch;
        change.matrix.resize(batch.side * batch.side, ZERO);
        change.vector.resize(batch.columns(), ZERO);
        vectorised!(|_| {
            for (j, column) in self.reduced.chunks_exact(batch.rows).enumerate() {
                let value = Lanes(self.places[j].map(|place| value_step[place]));
                add_scaled(&mut self.moment_step, ZERO - value, column);
            }
            lanes::backward(&self.factor, &mut self.moment_step);
            batch.adjoint(&self.moment_step, change);
            self.dual_step.add(1.0, change);
            self.scratch.clear();
            Self::respond(
                (&self.primal, &self.inverse),
                change,
                &mut self.scratch,
                &mut self.primal_step,
                batch.side,
            );
            let sides = [
                (&self.primal, &self.primal_step),
                (&self.dual, &self.dual_step),
            ];
            for (limit, (x, dx)) in limits.iter_mut().zip(sides) {
                let mut fall = Lanes::all(limit.recip());
                for i in 0..batch.columns() {
                    fall = fall.max((ZERO - dx.vector[i]) / x.vector[i]);
                }
                let most = fall.0.into_iter().fold(0.0, f64::max).recip();
                *limit = lanes::longest_step(
                    &x.matrix,
                    &dx.matrix,
                    batch.side,
                    most,
                    &mut self.scratch.matrix,
                );
            }
            limits
        })
    }

    /// The complementarity after steps of these lengths.
    pub fn complementarity_after(&self, [primal, dual]: [f64; 2]) -> f64 {
        self.total(vectorised!(|_| {
            let (x, dx, z, dz) = (&self.primal, &self.primal_step, &self.dual, &self.dual_step);
            let (primal, dual) = (Lanes::all(primal), Lanes::all(dual));
            x.dot(z) + dual * x.dot(dz) + primal * (dx.dot(z) + dual * dx.dot(dz))
        }))
    }
}
