//! Which of two theorems about one problem says more.

use crate::cli::certificate::{compare, width};
use seqbound::poly::Rational;
use seqbound::verifier::Theorem;
use seqbound::verifier::format::Claim;
use std::cmp::Ordering;

/// Formulas are compared at the first N of each, and at 1, 2, 4, … rounds further on, up to this power of two.
const DOUBLINGS: u32 = 20;

/// Whether `a` is strictly better: a narrower interval, or formulas that are tighter for large N, the proved one first.
pub fn is_better(a: &Theorem, b: &Theorem) -> bool {
    let order = match (first_round(a), first_round(b)) {
        (Some(from_a), Some(from_b)) => {
            let samples = samples(from_a.max(from_b)).rev();
            let mut orders = samples.map(|n| tighter(proved_at(a, n), proved_at(b, n)));
            let furthest = from_a.max(from_b) + (1 << DOUBLINGS);
            tighter(a.limit(), b.limit())
                .then_with(|| {
                    orders
                        .find(|order| order.is_ne())
                        .unwrap_or(Ordering::Equal)
                })
                .then_with(|| tighter(missed_at(a, furthest), missed_at(b, furthest)))
                .then(from_a.cmp(&from_b))
        }
        _ => match (width(a), width(b)) {
            widths @ (Some(_), Some(_)) => tighter(widths.0, widths.1),
            // Without a strategy on both sides, only the proved ends can be compared.
            widths => tighter(proved(a), proved(b)).then(tighter(widths.0, widths.1)),
        },
    };
    order.is_lt()
}

/// Whether `a`, though no better on the whole, has what `b` lacks: a strategy, or a tighter bound for some N.
pub fn is_better_somewhere(a: &Theorem, b: &Theorem) -> bool {
    match (first_round(a), first_round(b)) {
        (Some(from_a), Some(from_b)) => samples(from_a).chain(samples(from_b)).any(|n| {
            [proved_at, missed_at]
                .iter()
                .any(|at| tighter(at(a, n), at(b, n)).is_lt())
        }),
        _ => width(a).is_some() && width(b).is_none(),
    }
}

/// The order of two upper bounds, where no bound is the loosest.
fn tighter(a: Option<Rational>, b: Option<Rational>) -> Ordering {
    match (&a, &b) {
        (Some(a), Some(b)) => compare(a, b),
        _ => b.is_some().cmp(&a.is_some()),
    }
}

fn first_round(theorem: &Theorem) -> Option<u64> {
    match theorem.claim() {
        Claim::AllRounds(formula) => Some(formula.from),
        Claim::Interval { .. } => None,
    }
}

fn samples(from: u64) -> impl DoubleEndedIterator<Item = u64> {
    let further = (0..=DOUBLINGS).map(move |power| from + (1 << power));
    [from].into_iter().chain(further)
}

fn proved(theorem: &Theorem) -> Option<Rational> {
    proved_at(theorem, theorem.rounds()? as u64)
}

fn proved_at(theorem: &Theorem, rounds: u64) -> Option<Rational> {
    theorem.upper_at(rounds).ok()
}

/// Minus what the strategy for all N earns, so that less is better here too.
fn missed_at(theorem: &Theorem, rounds: u64) -> Option<Rational> {
    Some(-theorem.attained_at(rounds).ok()??)
}
