//! The grid that policies are rounded to.

use crate::poly::{Rational, ratio};

/// An exact policy lies on a grid of this many steps across each set.
pub(super) const GRID: i64 = 1_000_000;

/// The nearest multiple of `1/GRID`.
pub(super) fn on_grid(x: f64) -> Rational {
    ratio((x * GRID as f64).round() as i64, GRID)
}
