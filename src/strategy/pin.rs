//! Pins the coordinates of a local optimum to simple fractions, wherever that keeps its value.
//!
//! If the optimum is one rational point, its coordinates are evident from their digits. If it is a
//! curve, pinning one coordinate and optimising again leads to a point whose others may be evident.

use super::descent::Bounds;
use super::local::{COARSE, Candidate, FINE, LocalSearch};
use super::meter::EXACT_OPERATION;
use crate::poly::Rational;

/// The share of the total's size that rounding may lose.
const LOSS: f64 = 2e-13;
/// The operations after which no further coordinate is tried.
const MAX_WORK: usize = 100_000_000;

/// A local optimum with some coordinates at exact values.
#[derive(Clone)]
pub(super) struct Pinned {
    pub(super) z: Vec<f64>,
    pub(super) exact: Vec<Option<Rational>>,
    pub(super) bounds: Bounds,
    /// The least total that counts as keeping the optimum's value.
    pub(super) floor: f64,
}

/// Pins as many coordinates as it can, the simplest fractions first.
pub(super) fn pin(search: &mut LocalSearch, optimum: Candidate) -> Pinned {
    let near = pin_within(
        search,
        &optimum,
        &[1e-2, 0.5, 0.2, 0.1, 3e-2, 1e-2, 1e-3, 1e-4],
    );
    if near.is_whole() || !search.objective.is_small() {
        return near;
    }
    // On a curve such as a circle, a nearby fraction makes the other coordinates irrational, while the
    // simplest value of the whole range often does not.
    let far = pin_within(search, &optimum, &[2.0, 0.5, 1e-2]);
    if far.is_whole() { far } else { near }
}

/// Tries each coordinate at the simplest fraction within each of these tolerances in turn.
fn pin_within(search: &mut LocalSearch, optimum: &Candidate, tolerances: &[f64]) -> Pinned {
    let objective = search.objective;
    let limit = search.meter.work() + MAX_WORK;
    let mut pinned = Pinned {
        exact: vec![None; optimum.z.len()],
        bounds: search.discrete_bounds(&optimum.z),
        floor: optimum.value - LOSS * search.size(&optimum.z),
        z: optimum.z.clone(),
    };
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
    /// Whether every coordinate is pinned.
    pub(super) fn is_whole(&self) -> bool {
        self.exact.iter().all(Option::is_some)
    }

    /// Pins the coordinates that are far nearer to a fraction than chance would make them.
    fn pin_evident(&mut self, search: &mut LocalSearch) {
        let objective = search.objective;
        // If a coarse match loses value, it was one by chance.
        for tolerance in [1e-5, 1e-12] {
            let evident = |i: usize| {
                search.meter.add(20 * EXACT_OPERATION);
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
            if optimum.reaches(self.floor - 1e-6 * search.size(&self.z)) {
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
