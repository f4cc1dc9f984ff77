//! The greatest `tr(ρH)` over the states ρ that have a positive partial transpose `ρ^Γ`.
//!
//! It is the least ν with `ν·1 − H = P + Q^Γ` for some P, Q ⪰ 0, since then `ν − tr(ρH) = tr(ρP) + tr(ρ^Γ Q)`. That
//! is a small semidefinite programme, whose dual solution is ρ. The entries of H should be at most about 1.

use crate::families::quantum::algebra::operator::{Amplitude, Operator};
use crate::families::quantum::algebra::spectrum::eigenpairs;
use crate::poly::hermitian::{places, transposed_place};
use crate::poly::linear::{Echelon, Pivot, Vector, add_entry};
use crate::poly::{Rational, dyadic, int, simplest_near, to_f64};
use crate::sdp::{self, Backend, Block, Cone, DoubleDouble, Group, Programme, Slot};
use num_traits::{Signed, Zero};
use std::sync::Arc;

/// About the least error that the solver reaches on so small a programme.
const TOLERANCE: f64 = 1e-13;
/// A solution that is not recognised as exact is rounded to this many binary places.
const PLACES: i32 = 50;
/// Its least eigenvalues are then raised to this, times the dimension, which covers rounding and the error of floats.
const MARGIN: f64 = 1e-14;
/// The distances within which simple fractions are sought. At a degenerate optimum the solver is off by the root of
/// its error.
const SNAPS: [f64; 5] = [1e-2, 1e-3, 1e-4, 1e-6, 1e-8];
/// A simple state is taken for an optimal one if it gains the solver's value to within this.
const TIGHT: f64 = 1e-8;

/// A bound with its reason, and a state that attains it or nearly does.
pub(super) struct Optimum {
    /// ν.
    pub value: Rational,
    pub state: Operator,
    /// P and Q.
    pub slacks: [Operator; 2],
}

/// The optimum for the gain H on a system whose second part has this dimension, unless the solver fails.
pub(super) fn optimum(gain: &Operator, second: usize) -> Option<Optimum> {
    let is_real = gain.is_real();
    let coordinates = places(gain.dimension()).filter(|&(_, _, part)| part == 0 || !is_real);
    let task = Task {
        gain,
        second,
        is_real,
        coordinates: coordinates.collect(),
    };
    let estimate = task.solve()?;
    let mut snaps = SNAPS.into_iter();
    (snaps.find_map(|tolerance| task.exactly(&estimate, tolerance)))
        .or_else(|| task.with_margin(&estimate))
}

struct Task<'a> {
    gain: &'a Operator,
    second: usize,
    /// Whether H is real, so that ρ, P and Q may be.
    is_real: bool,
    /// The row, the column and the real (0) or imaginary (1) part of each number that makes up such a matrix.
    coordinates: Vec<(usize, usize, usize)>,
}

/// ν, and the coordinates of ρ and of Q, in floating point.
struct Estimate {
    value: f64,
    state: Vec<f64>,
    transposed_slack: Vec<f64>,
}

impl Task<'_> {
    /// One row for each coordinate of `P + Q^Γ − ν·1 = −H`, doubled off the diagonal so that its multiplier is that
    /// coordinate of −ρ.
    fn solve(&self) -> Option<Estimate> {
        let (d, number) = (self.gain.dimension(), DoubleDouble::from_f64);
        let block = |place: &dyn Fn(usize, usize) -> (usize, usize)| {
            let slots = (self.coordinates.iter().enumerate()).flat_map(|(row, &(i, j, part))| {
                let terms = self.terms(place(i, j), part).into_iter();
                terms.map(move |(entry, sign)| Slot {
                    entries: vec![entry],
                    rows: vec![(row, number(sign))],
                })
            });
            Block {
                side: if self.is_real { d } else { 2 * d },
                slots: slots.collect(),
            }
        };
        let blocks = vec![
            block(&|i, j| (i, j)),
            block(&|i, j| transposed_place(i, j, self.second)),
        ];
        let rhs = self.coordinates.iter().map(|&(i, j, part)| {
            let z = self.gain.entry(i, j);
            number(to_f64([&z.re, &z.im][part]) * if i == j { -1.0 } else { -2.0 })
        });
        let diagonal = (self.coordinates.iter().enumerate()).filter(|(_, at)| at.0 == at.1);
        let rows = self.coordinates.len();
        let programme = Programme {
            cost: vec![number(1.0)],
            groups: vec![Group {
                cone: Arc::new(Cone { rows, blocks }),
                rhs: rhs.collect(),
                coupling: diagonal.map(|(row, _)| (row, 0, number(-1.0))).collect(),
            }],
        };
        let options = sdp::Options {
            backend: Backend::Chain,
            tolerance: TOLERANCE,
            ..sdp::Options::default()
        };
        let point = sdp::solve(&programme, &options).ok()?.point;
        let of_slack = |&(i, j, part): &(usize, usize, usize)| {
            let terms = self.terms((i, j), part).into_iter();
            (terms.map(|(entry, sign)| sign * point.primal[0][1][entry].0)).sum()
        };
        Some(Estimate {
            value: point.unknowns[0].0,
            state: point.multipliers[0].iter().map(|y| -y.0).collect(),
            transposed_slack: self.coordinates.iter().map(of_slack).collect(),
        })
    }

    /// The entries of a real block X, with their signs, that sum to one part of an entry of the matrix that it stands
    /// for. A complex one is `X₁₁ + X₂₂ + i(X₂₁ − X₁₂)`, which is positive semidefinite if X is.
    fn terms(&self, (i, j): (usize, usize), part: usize) -> Vec<((usize, usize), f64)> {
        let (d, low, high) = (self.gain.dimension(), i.min(j), i.max(j));
        match part {
            0 if self.is_real => vec![((low, high), 1.0)],
            0 => vec![((low, high), 1.0), ((d + low, d + high), 1.0)],
            _ => vec![((j, d + i), 1.0), ((i, d + j), -1.0)],
        }
    }

    /// The Hermitian matrix with these coordinates.
    fn operator(&self, values: impl IntoIterator<Item = Rational>) -> Operator {
        let d = self.gain.dimension();
        let mut upper = vec![Amplitude::zero(); d * d];
        for (&(i, j, part), value) in self.coordinates.iter().zip(values) {
            let z = &mut upper[i * d + j];
            *[&mut z.re, &mut z.im][part] = value;
        }
        Operator::from_fn(d, |i, j| match i <= j {
            true => upper[i * d + j].clone(),
            false => upper[j * d + i].conj(),
        })
    }

    /// `ν·1 − H − Q^Γ`.
    fn plain_slack(&self, value: &Rational, transposed_slack: &Operator) -> Operator {
        let mut slack = self.gain.below(value);
        slack.add_scaled(
            &transposed_slack.partially_transposed(self.second),
            &int(-1),
        );
        slack
    }

    /// The optimum itself, if the simplest state within `tolerance` of the estimate attains it.
    fn exactly(&self, estimate: &Estimate, tolerance: f64) -> Option<Optimum> {
        let simplest = |floats: &[f64]| -> Option<Vec<Rational>> {
            (floats.iter().map(|&x| simplest_near(x, tolerance))).collect()
        };
        let state = self.operator(simplest(&estimate.state)?);
        let trace = Some(state.trace()).filter(Signed::is_positive)?;
        let pairs = state.estimate().into_iter().zip(self.gain.estimate());
        let gained: f64 = pairs.map(|(a, b)| (a * b.conj()).re).sum();
        ((gained / to_f64(&trace) - estimate.value).abs() <= TIGHT).then_some(())?;
        let state = state.scaled(&trace.recip());
        let is_allowed = |state: &Operator| {
            let forms = [state.clone(), state.partially_transposed(self.second)];
            // Floats turn most states away at a fraction of the cost.
            forms
                .iter()
                .all(|form| least_eigenvalue(form) > Some(-TIGHT))
                && forms.iter().all(Operator::is_positive)
        };
        is_allowed(&state).then_some(())?;
        let value = self.gain.expectation(&state);
        let near = simplest(&estimate.transposed_slack)?;
        let transposed_slack = self.complementary(&state, &value, near)?;
        let slacks = [
            self.plain_slack(&value, &transposed_slack),
            transposed_slack,
        ];
        (slacks.iter().all(Operator::is_positive)).then_some(Optimum {
            value,
            state,
            slacks,
        })
    }

    /// A Q with `Q·ρ^Γ = 0` and `P·ρ = 0`, as at an optimum. What these linear equations leave open is as in `near`.
    fn complementary(
        &self,
        state: &Operator,
        value: &Rational,
        near: Vec<Rational>,
    ) -> Option<Operator> {
        let (count, d) = (self.coordinates.len(), state.dimension());
        let transposed = state.partially_transposed(self.second);
        let parts = |sides: [Operator; 2]| -> Vec<Rational> {
            let entries = sides.iter().flat_map(Operator::entries);
            entries.flat_map(|z| [z.re.clone(), z.im.clone()]).collect()
        };
        let constants = parts([
            Operator::scalar(d, &int(0)),
            self.gain.below(value).times(state),
        ]);
        let mut rows = vec![Vector::new(); constants.len()];
        for k in 0..count {
            let unit = self.operator((0..count).map(|n| int((n == k).into())));
            let column = parts([
                unit.times(&transposed),
                unit.partially_transposed(self.second).times(state),
            ]);
            (rows.iter_mut().zip(column)).for_each(|(row, x)| add_entry(row, k, x));
        }
        let mut echelon = Echelon::new(Pivot::Largest);
        for (row, constant) in rows.into_iter().zip(constants) {
            let mut right = Vector::new();
            add_entry(&mut right, 0, constant);
            let left_over = echelon.insert(row, right);
            left_over.is_none_or(|rest| rest.is_empty()).then_some(())?;
        }
        let mut open = Vector::from_iter(near.into_iter().enumerate());
        open.retain(|k, x| !x.is_zero() && echelon.pivots().all(|pivot| pivot != k));
        let mut solution = echelon.solve(open);
        Some(self.operator((0..count).map(|k| solution.remove(&k).unwrap_or_default())))
    }

    /// The estimate, moved just inside the cones by multiples of the identity.
    fn with_margin(&self, estimate: &Estimate) -> Option<Optimum> {
        let d = self.gain.dimension();
        let rounded = |floats: &[f64]| self.operator(floats.iter().map(|&x| dyadic(x, PLACES)));
        let rise = |operator: &Operator| Some(MARGIN * d as f64 - least_eigenvalue(operator)?);

        let mut transposed_slack = rounded(&estimate.transposed_slack);
        let shift = dyadic(rise(&transposed_slack)?, PLACES);
        transposed_slack.add_scaled(&Operator::scalar(d, &int(1)), &shift);
        let value = dyadic(rise(&self.plain_slack(&int(0), &transposed_slack))?, PLACES);

        let state = rounded(&estimate.state);
        let shift = rise(&state)?.max(rise(&state.partially_transposed(self.second))?);
        let trace = to_f64(&state.trace()) + shift * d as f64;
        let raised = (self.coordinates.iter().zip(&estimate.state))
            .map(|(&(i, j, _), x)| (x + if i == j { shift } else { 0.0 }) / trace);
        // The first entry makes up the trace, since dividing by that would give each state its own denominator.
        let mut state = rounded(&Vec::from_iter(raised));
        let missing = int(1) - state.trace();
        state.add_scaled(&self.operator([int(1)]), &missing);
        (trace >= 0.5).then(|| Optimum {
            slacks: [
                self.plain_slack(&value, &transposed_slack),
                transposed_slack,
            ],
            value,
            state,
        })
    }
}

/// An estimate, in floating point.
fn least_eigenvalue(operator: &Operator) -> Option<f64> {
    Some(eigenpairs(&operator.estimate())?[0].0)
}
