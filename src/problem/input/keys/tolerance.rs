//! A file's `tolerance`, and the distributions that it lets be moved to exact ones.

use crate::poly::{Rational, int, ratio, simplest_near, to_f64};
use crate::problem::input::{InputError, Table};
use num_traits::{One, Signed};
use std::cell::Cell;

/// A moved probability is a simple fraction, or else a multiple of one over this.
const GRID: i64 = 1_000_000_000_000;

/// How far a number may be moved, and the farthest that a probability was.
#[derive(Default)]
pub(crate) struct Tolerance {
    pub(crate) most: f64,
    farthest: Cell<Option<f64>>,
}

impl Tolerance {
    /// The file's, or 0.
    pub(crate) fn read(file: &Table) -> Result<Self, InputError> {
        let Some(written) = file.get("tolerance") else {
            return Ok(Self::default());
        };
        let most = written.number()?;
        if most < int(0) || most > ratio(1, 10) {
            return Err(
                written.error("the tolerance is how far an entry may move: give one from 0 to 0.1")
            );
        }
        Ok(Self::of(to_f64(&most)))
    }

    /// One that lets a probability move this far.
    pub(crate) fn of(most: f64) -> Self {
        Self {
            most,
            ..Self::default()
        }
    }

    /// The probabilities if they sum to 1, or else some within the tolerance that do. The error is their sum.
    pub(crate) fn distribution(&self, written: Vec<Rational>) -> Result<Vec<Rational>, Rational> {
        let total: Rational = written.iter().sum();
        if total.is_one() {
            return Ok(written);
        }
        if self.most == 0.0 || !total.is_positive() {
            return Err(total);
        }
        let moved = shortened(&Vec::from_iter(written.iter().map(|p| p / &total)));
        let changes = written
            .iter()
            .zip(&moved)
            .map(|(p, q)| to_f64(&(p - q)).abs());
        let distance = changes.fold(0.0, f64::max);
        if distance > self.most {
            return Err(total);
        }
        let farthest = self.farthest.get().unwrap_or(0.0).max(distance);
        self.farthest.set(Some(farthest));
        Ok(moved)
    }

    /// How far probabilities were moved, if any were.
    pub(crate) fn warning(&self) -> Option<String> {
        Some(format!(
            "to sum to exactly 1, probabilities were moved by up to {}: the theorem is about the exact ones",
            above(self.farthest.get()?)
        ))
    }
}

/// A distribution of short fractions near this one, with the same zeros.
fn shortened(chances: &[Rational]) -> Vec<Rational> {
    let simple = |p: &Rational| simplest_near(to_f64(p), 0.1 / GRID as f64);
    let simple: Vec<_> = chances.iter().filter_map(simple).collect();
    if simple.len() == chances.len() && simple.iter().sum::<Rational>().is_one() {
        return simple;
    }
    // Rounding the running total keeps the sum, and moves each probability by less than one step.
    let (mut total, mut rounded) = (int(0), int(0));
    let share = |p: &Rational| {
        total += p;
        let before = std::mem::replace(&mut rounded, (&total * int(GRID)).round() / int(GRID));
        &rounded - before
    };
    chances.iter().map(share).collect()
}

/// A positive number to two digits, rounded up.
pub(crate) fn above(x: f64) -> String {
    let unit = 10f64.powf(x.max(1e-300).log10().floor() - 1.0);
    format!("{:.1e}", (x / unit).ceil() * unit)
}
