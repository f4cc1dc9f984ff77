//! Pins the coordinates of a summit to simple fractions, wherever that keeps its value.
//!
//! If the optimum is one rational point, its coordinates are evident from their digits. If it is a
//! curve, pinning one coordinate and climbing again leads to a point whose others may be evident.

use super::climb::{COARSE, Climber, FINE, Summit};
use super::descent::Bounds;
use crate::poly::Rational;

/// The share of the total's size that rounding may lose.
const LOSS: f64 = 2e-13;
/// The operations after which no further coordinate is tried.
const MAX_WORK: usize = 100_000_000;

/// A summit with some coordinates at exact values.
#[derive(Clone)]
pub(super) struct Pinned {
    pub(super) z: Vec<f64>,
    pub(super) exact: Vec<Option<Rational>>,
    pub(super) bounds: Bounds,
    /// The least total that counts as keeping the summit's value.
    pub(super) floor: f64,
}

/// Pins as many coordinates as it can, the simplest fractions first.
pub(super) fn pin(climber: &mut Climber, summit: Summit) -> Pinned {
    let near = pin_within(
        climber,
        &summit,
        &[1e-2, 0.5, 0.2, 0.1, 3e-2, 1e-2, 1e-3, 1e-4],
    );
    if near.is_whole() || !climber.landscape.is_small() {
        return near;
    }
    // On a curve such as a circle, a nearby fraction makes the other coordinates irrational, while the
    // simplest value of the whole range often does not.
    let far = pin_within(climber, &summit, &[2.0, 0.5, 1e-2]);
    if far.is_whole() { far } else { near }
}

/// Tries each coordinate at the simplest fraction within each of these tolerances in turn.
fn pin_within(climber: &mut Climber, summit: &Summit, tolerances: &[f64]) -> Pinned {
    let landscape = climber.landscape;
    let limit = climber.work + MAX_WORK;
    let mut pinned = Pinned {
        exact: vec![None; summit.z.len()],
        bounds: climber.discrete_bounds(&summit.z),
        floor: summit.value - LOSS * climber.size(&summit.z),
        z: summit.z.clone(),
    };
    pinned.pin_evident(climber);
    let mut refused = vec![None; pinned.z.len()];
    for &tolerance in tolerances {
        for (i, refused) in refused.iter_mut().enumerate() {
            if !landscape.is_small() || climber.work > limit || landscape.is_late() {
                return pinned;
            }
            if pinned.exact[i].is_some() {
                continue;
            }
            let value = landscape.axis(i).simplest(pinned.z[i], tolerance);
            if refused.as_ref() == Some(&value) {
                continue;
            }
            if pinned.attempt(climber, vec![(i, value.clone())]) {
                pinned.pin_evident(climber);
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
    fn pin_evident(&mut self, climber: &mut Climber) {
        let landscape = climber.landscape;
        let tolerances = [1e-5, 1e-8, 1e-10, 1e-12, 1e-14];
        // If a coarse match loses value, it was one by chance.
        for skipped in [0, 3] {
            let evident = |i: usize| {
                let axis = landscape.axis(i);
                tolerances[skipped..].iter().rev().find_map(|&tolerance| {
                    let value = axis.simplest(self.z[i], tolerance);
                    (axis.complexity(&value).powi(2) * tolerance <= 1e-3).then_some((i, value))
                })
            };
            let open = (0..self.z.len()).filter(|&i| self.exact[i].is_none());
            let pins: Vec<_> = open
                .take_while(|_| !landscape.is_late())
                .filter_map(evident)
                .collect();
            if pins.is_empty() || self.attempt(climber, pins) {
                return;
            }
        }
    }

    /// Pins these coordinates and climbs again, unless that loses value.
    fn attempt(&mut self, climber: &mut Climber, pins: Vec<(usize, Rational)>) -> bool {
        let (mut z, mut bounds) = (self.z.clone(), self.bounds.clone());
        for (i, value) in &pins {
            bounds.pin(*i, climber.landscape.axis(*i).coordinate(value));
        }
        climber.restore(&mut z, &bounds, 0.0);
        let mut summit = climber.measure(z);
        if !summit.reaches(self.floor) {
            summit = climber.ascend(summit.z, &bounds, COARSE);
            if summit.reaches(self.floor - 1e-6 * climber.size(&self.z)) {
                summit = climber.ascend(summit.z, &bounds, FINE);
            }
        }
        let is_kept = summit.reaches(self.floor);
        if is_kept {
            (self.z, self.bounds) = (summit.z, bounds);
            for (i, value) in pins {
                self.exact[i] = Some(value);
            }
        }
        is_kept
    }
}
