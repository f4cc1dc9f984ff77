//! A bound `limit + slope·α` for all N, from the invariants that a problem suggests.

use crate::prove::context::Context;
use crate::prove::events::{News, Note, Stage};
use crate::prove::induction;
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::{self, Invariants, Reach};
use crate::prove::solving::nonnegative::Certifier;
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Serialize, Deserialize)]
pub struct Suggested;

impl Argument for Suggested {
    const NAME: &'static str = "suggested";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let is_suggested = outlook.context.problem.hints.induction.is_some();
        Vec::from_iter((is_suggested && induction::is_due(outlook, turn)).then_some(Self))
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let (setting, fail) = (context.setting(Vec::new()), |cause: &str| {
            Obstacle::Other(cause.into())
        });
        let hints = (context.problem.hints.induction.as_ref())
            .filter(|_| induction::applies(&setting))
            .ok_or(fail(
                "it needs a model with no discount and no reward before the last",
            ))?;
        context.stage(Stage::Taking(case.name.clone()));
        let candidates = [hints.invariants.clone(), reachable::candidates(context)].concat();
        let extents = reachable::guessed_extents(&setting, &[]);
        let kept = Invariants::among(context, &setting, candidates, extents, Some(&hints.clock));
        let is_dropped = |fact| !kept.region.guards.contains(fact);
        if let Some(at) = hints.invariants.iter().position(is_dropped) {
            context.budget.check().map_err(Obstacle::Interrupted)?;
            context.tell(News::Note(Note::UnprovedInvariant(at + 1)));
        }
        let invariants = (&kept.region, kept.by_position(setting.model));
        let from = induction::first_round(context);
        let found = induction::conclude(Certifier::new(context), invariants, hints, from).ok_or(
            fail("the invariants that could be proved do not bound the last reward"),
        )?;
        Ok(Findings::of(Some(found.proved(setting.model))))
    }
}

impl fmt::Display for Suggested {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the suggested invariants")
    }
}
