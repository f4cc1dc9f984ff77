//! The proof that a problem's family writes down by itself, so that no search is needed.

use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::{News, Note};
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Method;
use crate::prove::reachable::Reach;
use crate::strategies::Strategy;
use crate::strategies::played::Played;
use seqbound_verifier::format::{self, Body, Claim, Number};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub struct Written;

impl Argument for Written {
    const NAME: &'static str = "written";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let Context {
            problem, options, ..
        } = outlook.context;
        let is_wanted = problem.model.rounds.is_some() && options.method == Method::Auto;
        Vec::from_iter((is_wanted && turn == Turn::First).then_some(Self))
    }

    fn take(&self, context: &Context, _: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let (model, budget) = (&context.problem.model, context.family_budget());
        let fail = |cause: String| {
            context.tell(News::Note(Note::Unwritten(cause.clone())));
            Obstacle::Other(cause)
        };
        let written = (context.problem.family.as_ref())
            .map_or(Ok(None), |family| {
                family.proof(model, &|| budget.is_spent())
            })
            .map_err(|error| fail(error.to_string()))?;
        let Some(Body {
            claim: Claim::Interval { lower, upper },
            mut proof,
            ..
        }) = written
        else {
            return Ok(Findings::of(None));
        };
        let played = proof.strategy.take().zip(lower).map(played);
        let mut proof =
            Proof::from_format(proof.into(), model).map_err(|error| fail(error.to_string()))?;
        proof.bound = upper.0;
        let cause = "the values of the recursion are not short fractions, and were rounded";
        Ok(Findings {
            played: played.map(Arc::new),
            finality: Some(cause.into()),
            ..Findings::of(Some(proof))
        })
    }
}

/// A strategy as a file holds it, with the total that is claimed for it. Its states are not worked out.
fn played((strategy, total): (format::Strategy, Number)) -> Played {
    let values = |numbers: Vec<Number>| numbers.into_iter().map(|number| number.0).collect();
    Played {
        strategy: Strategy {
            parameters: values(strategy.parameters),
            controls: strategy.controls.into_iter().map(values).collect(),
            value: total.0,
        },
        precision: None,
        points: Vec::new(),
        is_exact: false,
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the family's own proof")
    }
}
