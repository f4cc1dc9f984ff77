//! From inequalities to exact witnesses. Nothing here knows what the inequalities are for.

pub mod attempt;
pub mod bernstein;
pub mod goal;
pub mod moments;
pub mod nonnegative;
pub mod simplify;

use super::context::{Context, News};
use crate::poly::Rational;
use seqbound_verifier::format::Claim;
use seqbound_verifier::format::v2::{Case, Strategy};
use std::sync::Arc;
use std::sync::mpsc::channel;

/// An exact argument that has not yet been verified.
#[derive(Clone, Debug)]
pub struct Proved {
    /// What no total exceeds: for all rounds, the formula's first coefficient.
    pub bound: Rational,
    pub case: Arc<Case>,
}

impl Proved {
    pub fn new(bound: Rational, case: impl Into<Case>) -> Self {
        Self {
            bound,
            case: Arc::new(case.into()),
        }
    }

    /// The one with the lower bound, and the first if they tie.
    pub fn better(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let both = first.into_iter().chain(second);
        both.min_by(|a, b| a.bound.cmp(&b.bound))
    }

    /// Gives it to the supervisor, as the best proof so far. If it is meant to be the last, this waits for
    /// the verifier, and says whether it was refused, so that the search can try another way.
    pub fn hand_over(
        &self,
        context: &Context,
        claim: Claim,
        strategy: Option<Strategy>,
        is_last: bool,
    ) -> Result<(), Refused> {
        let (tables, case) = (context.tables.clone(), self.case.clone());
        let candidate = move || (claim, tables.collect(Case::clone(&case), strategy));
        let (asker, verdict) = channel();
        context.tell(News::Proof(Box::new(candidate), is_last.then_some(asker)));
        match verdict.recv() {
            Ok(false) => Err(Refused),
            _ => Ok(()),
        }
    }
}

/// The verifier did not accept a proof. The supervisor has told the user why.
pub struct Refused;
