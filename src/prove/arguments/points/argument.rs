//! When exact dynamic programming is offered, and what it takes from the case.

use super::enumerate::{Fallback, enumerate};
use super::moves::{MAX_POINTS_WORK, applies};
use crate::proof::{Proof, Rule};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub struct Points;

impl Argument for Points {
    const NAME: &'static str = "points";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let context = outlook.context;
        let is_offered = outlook.admits_rivals()
            && context.may_use_format_2()
            && applies(&context.setting(Vec::new()));
        Vec::from_iter(is_offered.then(|| Ladder {
            is_exact: true,
            // A better proof may leave few enough states to enumerate.
            retry_work: Some(MAX_POINTS_WORK),
            ..Ladder::rival([Self.effort()])
        }))
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        context.stage(Stage::Taking(case.name.clone()));
        let fallback = match (case.known.as_ref().map(Proof::rule), &case.target.floor) {
            (Some(Rule::Pieces { layers, .. }), Some(floor)) => Some(Fallback { layers, floor }),
            _ => None,
        };
        let found = enumerate(&case.setting(context), fallback)
            .map_err(|excess| Obstacle::unbuilt(&case.name, excess))?;
        if found.is_empty && case.cuts.is_empty() {
            return Err(Obstacle::NoRun);
        }
        Ok(Findings {
            work: found.work,
            played: found.played.map(Arc::new),
            ..Findings::of(Some(found.proof))
        })
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("exact dynamic programming")
    }
}
