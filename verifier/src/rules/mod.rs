//! The proof rules. Each rebuilds its inequalities from the model and hands them to the kernel.

mod attained;
mod augmented;
mod bipartitions;
mod checker;
mod direct;
mod induction;
mod pieces;
mod report;
mod round;
mod run;
mod upper;

pub(crate) use report::Report;
pub(crate) use run::follow;
pub(crate) use run::play;

use crate::error::{Flaw, Result, require};
use crate::format::v2::{Body, Claim, Statement};
use crate::format::v3::Attained;
use crate::kernel::Kernel;
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use checker::{Claimed, at_most};
use upper::{read_claim, upper_bound};

/// Checks that the proof establishes the claim about the model, and that any strategy for all N attains its formula.
pub(crate) fn check(
    body: &Body,
    attained: Option<&Attained>,
    model: &mut Model,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    if let Statement::Biseparable(protocol) = &body.statement {
        require(attained.is_none(), "a statement with a fixed N has no strategy for all N")?;
        return bipartitions::check(protocol, model.rounds.unwrap_or(0), body, budget, report);
    }
    let disagree = Flaw::Condition("the claim and the statement disagree on whether N is fixed");
    let lower = match (&body.claim, model.rounds) {
        (Claim::Interval { lower, .. }, Some(_)) => lower.as_ref(),
        (Claim::AllRounds(_), None) => None,
        _ => return Err(disagree.into()),
    };
    // The strategy is a run of the statement's own model, so it is played before the proof adds to that.
    let strategy = body.proof.strategy.as_ref();
    require(lower.is_some() == strategy.is_some(), "a lower bound and a strategy must come together")?;
    if let Some((lower, strategy)) = lower.zip(strategy) {
        at_most("lower", &Poly::constant(&lower.0), play(model, strategy, budget)?.low(), budget)?;
    }
    if let Some(attained) = attained {
        attained::check(attained, model, budget, report).map_err(|error| error.within("strategy"))?;
        report.leave_strategy();
    }
    let claim = |model: &Model| match &body.claim {
        Claim::Interval { upper, .. } => Ok(Claimed::AtMost(Poly::constant(&upper.0), model.rounds.ok_or(disagree)?)),
        Claim::AllRounds(formula) => read_claim(formula, model, budget).map(Claimed::AllRounds),
    };
    upper_bound(&body.proof, Kernel::new(&body.proof, budget)?, model, claim, budget, report)
}
