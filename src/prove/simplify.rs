//! Prunes the small coefficients of value functions for as long as the bound stays good enough.

use super::attempt::{Attempt, Leaf};
use super::context::Context;
use crate::poly::Rational;
use crate::round::Numeric;
use std::collections::BTreeSet;

/// The most programmes that are solved.
const MAX_SOLVES: usize = 200;

/// The sparsest proof found whose bound is at most `limit`, if any coefficient can go.
///
/// A batch of the smallest coefficients is held at 0. If the bound survives, they stay so; if not, the
/// batch is halved, and a single coefficient that cannot go is put back for good.
pub fn prune(context: &Context, dense: &Attempt, limit: &Rational) -> Option<Leaf> {
    let relaxation = dense.relaxation;
    let mut open: Vec<usize> = relaxation
        .values
        .iter()
        .flat_map(|value| value.terms.keys().copied())
        .collect();
    let sort = |open: &mut Vec<usize>, attempt: &Attempt| {
        let sizes: Vec<f64> = attempt.unknowns().map(f64::abs).collect();
        open.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
    };
    sort(&mut open, dense);
    let total = open.len();
    let (mut zeros, mut best, mut batch) = (BTreeSet::new(), None, total.div_ceil(2));
    for _ in 0..MAX_SOLVES {
        if open.is_empty() || context.out_of_time() {
            break;
        }
        batch = batch.min(open.len());
        let trial: BTreeSet<usize> = zeros.iter().chain(&open[..batch]).copied().collect();
        let system = relaxation.system.without(&trial);
        let attempt = Attempt::solve(context, relaxation, &system, Numeric::new(&system)).ok()?;
        match attempt.round().filter(|leaf| leaf.bound <= *limit) {
            Some(leaf) => {
                open.drain(..batch);
                sort(&mut open, &attempt);
                (zeros, best, batch) = (trial, Some(leaf), 2 * batch);
            }
            None if batch > 1 => batch /= 2,
            None => drop(open.remove(0)),
        }
    }
    context.note(format!(
        "pruned {} of {total} unknown coefficients of the value functions",
        zeros.len()
    ));
    best
}
