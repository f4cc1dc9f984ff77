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
use seqbound_verifier::format::v2::{self, Body};
use seqbound_verifier::format::{Claim, Number};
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

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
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
        let played = proof.strategy.take().zip(lower).map(played).map(Arc::new);
        let mut proof =
            Proof::from_format(proof, model).map_err(|error| fail(error.to_string()))?;
        proof.bound = upper.0;
        // A proof with matrices rests on a solver in double precision, which the general search can outdo.
        let mut target = case.target.clone();
        target.consider(context, played.clone());
        let is_final = model.matrices.is_empty() || target.is_met_by(Some(&proof));
        let cause = "the values of the recursion are not short fractions, and were rounded";
        Ok(Findings {
            played,
            finality: is_final.then(|| cause.into()),
            ..Findings::of(Some(proof))
        })
    }
}

/// A strategy as a file holds it, with the total that is claimed for it. Its states are not worked out.
fn played((strategy, total): (v2::Strategy, Number)) -> Played {
    let values = |numbers: Vec<Number>| numbers.into_iter().map(|number| number.0).collect();
    Played {
        strategy: Strategy {
            parameters: values(strategy.parameters),
            controls: strategy.controls.into_iter().map(values).collect(),
            value: total.0,
        },
        precision: strategy.precision,
        points: Vec::new(),
        is_exact: false,
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the family's own proof")
    }
}
