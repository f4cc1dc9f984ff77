//! One strategy for every number of rounds, which is the other side of a theorem for all N.
//!
//! `candidates` cuts strategies out of good runs, and `simulation` ranks them in floating point. `closed` fixes the
//! choices of one, and `evidence` shows that it can always be played. Any bound on what is left is its formula.

mod candidates;
mod closed;
mod evidence;
mod simulation;
mod strategy;

pub use candidates::{from_runs, stationary};
pub use strategy::Periodic;

use super::context::Context;
use super::events::Stage;
use super::options::Options;
use super::survey::Trend;
use crate::Problem;
use crate::proof::Proof;
use closed::Closed;
use seqbound_verifier::format::v3::{Attained, Turn};
use seqbound_verifier::format::{Formula, Number};
use simulation::Outcome;

/// How many of the best candidates are tried before the search gives up.
const TRIES: usize = 4;
/// The share of the time left that they may take together.
const SHARE: f64 = 0.25;
/// The share of the gap that a simpler strategy may lose, and that the bound on its total may.
const LOSS: f64 = 0.1;

/// The search for a bound on a model with no choice. It may stop at a formula that meets a trend.
pub type Bounder<'a> = &'a dyn Fn(&Context, Trend) -> Option<Proof>;

/// The formula of the best candidate that has one.
pub fn prove(
    context: &Context,
    candidates: Vec<Periodic>,
    gap: f64,
    bound: Bounder,
) -> Option<Attained> {
    (!candidates.is_empty()).then(|| context.stage(Stage::Attaining))?;
    let (problem, budget) = (context.problem, context.budget.share(SHARE));
    let ranked = simulation::ranked(&problem.model, candidates, LOSS * gap, &budget);
    let closed = ranked.filter_map(|(strategy, outcome)| {
        Some((Closed::of(problem, &strategy)?, strategy, outcome))
    });
    let options = Options {
        gap: LOSS * gap,
        is_gap_given: true,
        backend: context.options.backend,
        ..Options::default()
    };
    closed
        .take(TRIES)
        .zip(0..)
        .find_map(|((closed, strategy, outcome), tried)| {
            let own = Problem::new(
                problem.statement.clone(),
                closed.model.clone(),
                closed.hints.clone(),
            );
            let share = if tried + 1 < TRIES { 0.5 } else { 1.0 };
            attained(
                &Context::new(&own, &options, budget.share(share), &|_| {}),
                &closed,
                &strategy,
                &outcome,
                bound,
            )
        })
}

/// The context is that of the closed model.
fn attained(
    context: &Context,
    closed: &Closed,
    strategy: &Periodic,
    outcome: &Outcome,
    bound: Bounder,
) -> Option<Attained> {
    let shown = evidence::find(context, closed)?;
    let proof = bound(context, closed.trend(outcome))?;
    let formula: Formula = closed.total(&proof.formula()?)?;
    let (proof, evidence) = proof.to_closed_format(
        &closed.model,
        closed.offset,
        shown.guards.len(),
        &shown.evidence,
    );
    let numbers = |values: &Vec<_>| values.iter().cloned().map(Number).collect();
    let guards = Vec::from_iter(
        shown
            .guards
            .iter()
            .map(|guard| guard.renamed(|v| v + closed.offset).to_format()),
    );
    let turns = strategy.cycle.iter().zip(&shown.reciprocals).zip(evidence);
    let cycle = turns.map(|((controls, reciprocals), evidence)| Turn {
        controls: controls.iter().map(|control| control.to_format()).collect(),
        guards: guards.clone(),
        reciprocals: numbers(reciprocals),
        evidence,
    });
    Some(Attained {
        formula,
        parameters: numbers(&strategy.parameters),
        prefix: strategy.prefix.iter().map(numbers).collect(),
        cycle: cycle.collect(),
        proof,
    })
}
