//! Prunes the small coefficients of value functions for as long as the bound stays good enough.

use super::attempt::Attempt;
use super::goal::Goal;
use crate::poly::Rational;
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::{News, Note};
use crate::rounding::Numeric;
use std::collections::BTreeSet;

/// The most programmes that are solved to prune the value functions.
const MAX_PRUNING_SOLVES: usize = 200;

/// The sparsest proof found whose bound is at most `limit`, if any coefficient can go.
///
/// A batch of the smallest coefficients is held at 0. If the bound survives, they stay so; if not, the
/// batch is halved, and a single coefficient that cannot go is put back for good.
pub fn prune(context: &Context, dense: &Attempt, limit: &Rational) -> Option<Proof> {
    let relaxation = dense.relaxation;
    let mut open: Vec<usize> = relaxation
        .values
        .iter()
        .flat_map(|value| value.terms.keys().copied())
        .collect();
    open.sort_unstable();
    open.dedup();
    let sort = |open: &mut Vec<usize>, attempt: &Attempt| {
        let sizes: Vec<f64> = attempt.unknowns().map(f64::abs).collect();
        open.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
    };
    sort(&mut open, dense);
    let total = open.len();
    let (mut zeros, mut best, mut batch) = (BTreeSet::new(), None, total.div_ceil(2));
    for _ in 0..MAX_PRUNING_SOLVES {
        if open.is_empty() || context.budget.is_spent() {
            break;
        }
        batch = batch.min(open.len());
        let trial: BTreeSet<usize> = zeros.iter().chain(&open[..batch]).copied().collect();
        let system = relaxation.system.without(&trial);
        let numeric = Numeric::new(&system);
        let Ok(attempt) = Attempt::solve(context, relaxation, &system, numeric, Goal::default())
        else {
            break;
        };
        match attempt.round().ok().filter(|proof| proof.bound <= *limit) {
            Some(proof) => {
                open.drain(..batch);
                sort(&mut open, &attempt);
                (zeros, best, batch) = (trial, Some(proof), 2 * batch);
            }
            None if batch > 1 => batch /= 2,
            None => drop(open.remove(0)),
        }
    }
    context.tell(News::Note(Note::Pruned {
        zeros: zeros.len(),
        total,
    }));
    best
}
