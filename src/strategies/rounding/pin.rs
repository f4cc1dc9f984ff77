//! Pins the coordinates of a local optimum to simple fractions, wherever that keeps its value.
//!
//! If the optimum is one rational point, its coordinates are evident from their digits. If it is a
//! curve, pinning one coordinate and optimising again leads to a point whose others may be evident.

use crate::poly::{Rational, recognise, to_f64};
use crate::strategies::floating::descent::Bounds;
use crate::strategies::meter::EXACT_OPERATION;
use crate::strategies::optima::local::{COARSE, Candidate, FINE, LocalSearch};
use num_traits::ToPrimitive;

/// The share of the total's size that rounding may lose.
const LOSS: f64 = 2e-13;
/// The operations after which no further coordinate is tried.
const MAX_WORK: usize = 100_000_000;
/// The greatest integer that is written as a sum of two squares, by trial.
const MAX_SUM_OF_SQUARES: i64 = 1 << 40;
/// The distances within which a coordinate is offered its simplest fraction, in turn. The first takes what is
/// nearly simple already, and the others go from the simplest fractions to the nearest.
const NEAR: [f64; 8] = [1e-2, 0.5, 0.2, 0.1, 3e-2, 1e-2, 1e-3, 1e-4];
/// The distances of a second try, which begins with the simplest value of the whole range.
const FAR: [f64; 3] = [2.0, 0.5, 1e-2];
/// The errors within which a fraction may be evident: that of a flat optimum, and that of a sharp one.
const EVIDENT: [f64; 2] = [1e-5, 1e-12];
/// The work of looking for one evident fraction, by its continued fraction.
const EVIDENCE_WORK: usize = 20 * EXACT_OPERATION;
/// The least and the greatest error that a refined modulus, or a part of a complex number, is taken to have.
const MODULUS_ERRORS: (f64, f64) = (1e-14, 1e-9);
/// A pin that loses more than this share after a coarse search is not worth a fine one.
const COARSE_LOSS: f64 = 1e-6;

/// A local optimum with some coordinates at exact values.
#[derive(Clone)]
pub(crate) struct Pinned {
    pub(crate) z: Vec<f64>,
    pub(crate) exact: Vec<Option<Rational>>,
    pub(crate) bounds: Bounds,
    /// The least total that counts as keeping the optimum's value.
    pub(crate) floor: f64,
}

/// Pins as many coordinates as it can, the simplest fractions first.
pub(crate) fn pin(search: &mut LocalSearch, optimum: Candidate) -> Pinned {
    let near = pin_within(search, &optimum, &NEAR);
    if near.is_whole() || !search.objective.is_small() {
        return near;
    }
    // On a curve such as a circle, a nearby fraction makes the other coordinates irrational, while the
    // simplest value of the whole range often does not.
    let far = pin_within(search, &optimum, &FAR);
    if far.is_whole() {
        return far;
    }
    pin_phases(search, &optimum)
        .filter(Pinned::is_whole)
        .unwrap_or(near)
}

/// Puts complex parameters at rational points of their circles. A phase that changes nothing can leave only
/// their moduli determined, and a modulus such as √5 is that of 2 + i but of no real fraction.
fn pin_phases(search: &mut LocalSearch, optimum: &Candidate) -> Option<Pinned> {
    let (objective, playable) = (search.objective, search.objective.playable);
    let mut pinned = Pinned::new(search, optimum);
    let pairs = playable
        .matrices
        .iter()
        .flat_map(|matrix| matrix.complex_variables());
    let mut is_turned = false;
    for (x, y) in pairs.filter(|&(x, y)| x.max(y) < playable.parameters) {
        let point = [x, y].map(|i| to_f64(&objective.axis(i).value(pinned.z[i])));
        let is_fixed = |i: usize| {
            pinned.exact[i].is_some()
                || objective
                    .axis(i)
                    .evident(pinned.z[i], MODULUS_ERRORS.1)
                    .is_some()
        };
        if !is_fixed(x) && !is_fixed(y) {
            let [a, b] = on_same_circle(point)?;
            pinned.attempt(search, vec![(x, a), (y, b)]).then_some(())?;
            is_turned = true;
        }
    }
    is_turned.then(|| {
        pinned.pin_evident(search);
        pinned
    })
}

/// The nearest of some rational points as far from 0 as this one, if that distance has an evident square.
fn on_same_circle([x, y]: [f64; 2]) -> Option<[Rational; 2]> {
    let square = recognise(
        &Rational::from_float(x * x + y * y)?,
        MODULUS_ERRORS.0,
        MODULUS_ERRORS.1,
    )?;
    let sum = (square.numer() * square.denom())
        .to_i64()
        .filter(|&sum| sum <= MAX_SUM_OF_SQUARES)?;
    let partner = |a: i64| Some((sum - a * a).isqrt()).filter(|b| a * a + b * b == sum);
    let points =
        (-sum.isqrt()..=sum.isqrt()).filter_map(|a| Some([a, partner(a)? * y.signum() as i64]));
    let along = |[a, b]: &[i64; 2]| *a as f64 * x + *b as f64 * y;
    let nearest = points.max_by(|p, q| along(p).total_cmp(&along(q)))?;
    Some(nearest.map(|numerator| Rational::new(numerator.into(), square.denom().clone())))
}

/// Tries each coordinate at the simplest fraction within each of these tolerances in turn.
fn pin_within(search: &mut LocalSearch, optimum: &Candidate, tolerances: &[f64]) -> Pinned {
    let objective = search.objective;
    let limit = search.meter.work() + MAX_WORK;
    let mut pinned = Pinned::new(search, optimum);
    pinned.pin_evident(search);
    let mut refused = vec![None; pinned.z.len()];
    for &tolerance in tolerances {
        for (i, refused) in refused.iter_mut().enumerate() {
            if !objective.is_small() || search.meter.work() > limit || search.meter.is_late() {
                return pinned;
            }
            if pinned.exact[i].is_some() {
                continue;
            }
            let value = objective.axis(i).simplest(pinned.z[i], tolerance);
            if refused.as_ref() == Some(&value) {
                continue;
            }
            if pinned.attempt(search, vec![(i, value.clone())]) {
                pinned.pin_evident(search);
            } else {
                *refused = Some(value);
            }
        }
    }
    pinned
}

impl Pinned {
    fn new(search: &mut LocalSearch, optimum: &Candidate) -> Self {
        Self {
            exact: vec![None; optimum.z.len()],
            bounds: search.discrete_bounds(&optimum.z),
            floor: optimum.value - LOSS * search.size(&optimum.z),
            z: optimum.z.clone(),
        }
    }

    /// Whether every coordinate is pinned.
    pub(crate) fn is_whole(&self) -> bool {
        self.exact.iter().all(Option::is_some)
    }

    /// Pins the coordinates that are far nearer to a fraction than chance would make them.
    fn pin_evident(&mut self, search: &mut LocalSearch) {
        let objective = search.objective;
        // If a coarse match loses value, it was one by chance.
        for tolerance in EVIDENT {
            let evident = |i: usize| {
                search.meter.add(EVIDENCE_WORK);
                Some((i, objective.axis(i).evident(self.z[i], tolerance)?))
            };
            let open = (0..self.z.len()).filter(|&i| self.exact[i].is_none());
            let pins: Vec<_> = open
                .take_while(|_| !search.meter.is_late())
                .filter_map(evident)
                .collect();
            if pins.is_empty() || self.attempt(search, pins) {
                return;
            }
        }
    }

    /// Pins these coordinates and optimises again, unless that loses value.
    fn attempt(&mut self, search: &mut LocalSearch, pins: Vec<(usize, Rational)>) -> bool {
        let (mut z, mut bounds) = (self.z.clone(), self.bounds.clone());
        for (i, value) in &pins {
            bounds.pin(*i, search.objective.axis(*i).coordinate(value));
        }
        search.restore(&mut z, &bounds, 0.0);
        let mut optimum = search.measure(z);
        if !optimum.reaches(self.floor) {
            optimum = search.maximise(optimum.z, &bounds, COARSE);
            if optimum.reaches(self.floor - COARSE_LOSS * search.size(&self.z)) {
                optimum = search.maximise(optimum.z, &bounds, FINE);
            }
        }
        let is_kept = optimum.reaches(self.floor);
        if is_kept {
            (self.z, self.bounds) = (optimum.z, bounds);
            for (i, value) in pins {
                self.exact[i] = Some(value);
            }
        }
        is_kept
    }
}
