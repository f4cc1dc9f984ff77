//! The policy: which argument to try next, with how much effort, and when to stop.

mod all_rounds;
mod avenue;
mod cases;
pub mod degrees;
mod far_side;
mod finite;
mod rounding;
mod step;
mod target;
#[cfg(test)]
mod tests;

use super::ProveError;
use super::context::Context;
use super::supervisor::Ending;
use seqbound_verifier::Limits;

/// Hands ever better proofs to the supervisor, until one is good enough or nothing more can be done.
pub fn run(context: &Context) -> Result<Ending, ProveError> {
    (context.problem.statement.describe(&Limits::default())).map_err(ProveError::Statement)?;
    match context.problem.model.rounds {
        Some(rounds) => finite::search(context, rounds),
        None => all_rounds::search(context),
    }
}
