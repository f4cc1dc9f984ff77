//! The best strategy for one number of rounds, within a share of the time.

use crate::problem::Guess;
use crate::prove::context::Context;
use crate::strategies::played::{self, Played};

/// The share of the time left that a search for a strategy may take, which leaves most of it to the upper bound.
const STRATEGY_SHARE: f64 = 0.25;

/// The best that local searches from random points find.
pub fn best_strategy(context: &Context) -> Option<Played> {
    let budget = context.budget.share(STRATEGY_SHARE);
    played::find(&context.problem.model, &budget)
}

/// The best that local searches from these points find.
pub fn best_near(context: &Context, guesses: &[Guess]) -> Option<Played> {
    let budget = context.budget.share(STRATEGY_SHARE);
    played::find_near(&context.problem.model, guesses, &budget)
}

/// The best that the family's own search leads to.
pub fn best_guessed(context: &Context) -> Option<Played> {
    let (family, budget) = (context.problem.family.as_ref()?, context.family_budget());
    let guesses = family.guesses(&|| budget.is_spent());
    (!guesses.is_empty()).then(|| best_near(context, &guesses))?
}

/// For a model of every number of rounds, the best strategy for this one.
pub fn best_run(context: &Context, rounds: usize) -> Option<Played> {
    best_run_within(context, rounds, STRATEGY_SHARE)
}

pub(super) fn best_run_within(context: &Context, rounds: usize, share: f64) -> Option<Played> {
    let model = context.problem.model.ending_at(rounds);
    played::find(&model, &context.budget.share(share))
}
