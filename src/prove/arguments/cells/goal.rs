//! What a bound is to come close to, in floating point.

use crate::poly::to_f64;
use crate::prove::interface::Target;

/// An estimate meets the goal within this share of the gap. The rest is for rounding.
const ENOUGH: f64 = 0.8;
/// Floating point resolves no gap below this share of the total.
const LEAST_GAP: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Goal {
    pub floor: f64,
    pub gap: f64,
}

impl Goal {
    /// That of a target that has a strategy.
    pub fn of(target: &Target) -> Option<Self> {
        let floor = to_f64(&target.played.as_ref()?.strategy.value);
        let gap = to_f64(&target.gap).max(LEAST_GAP * floor.abs());
        (floor.is_finite() && gap.is_normal()).then_some(Self { floor, gap })
    }

    /// By how much an estimate misses it.
    pub fn excess(&self, estimate: f64) -> f64 {
        estimate - self.floor - ENOUGH * self.gap
    }

    pub fn is_met_by(&self, estimate: f64) -> bool {
        self.excess(estimate) <= 0.0
    }
}
