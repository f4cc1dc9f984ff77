//! What a search reports as it goes, and the words in which the user is told.

use super::outcome::Estimate;
use crate::proof::Proof;
use crate::sdp::{Iteration, Programme};
use seqbound_verifier::format::v2::{Claim, Strategy};
use seqbound_verifier::format::v3::Attained;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;
use std::sync::mpsc::Sender;

/// A message from the search to its supervisor.
pub enum News {
    Stage(Stage),
    Iteration(Iteration),
    /// Something that the user should know in any case.
    Note(Note),
    /// A failure that the user should know of, unless the target is met in the end.
    Setback(Note),
    /// The total of the best run so far, as the user knows it, while there is no bound.
    Strategy(f64),
    /// Where the best totals seem to be heading.
    Estimate(Option<Estimate>),
    /// A programme that is about to be solved.
    Programme(Programme),
    /// A theorem that is better than all before it, and who is waiting to hear whether it passes.
    Candidate(Box<Candidate>, Option<Sender<bool>>),
}

/// A theorem that has not been verified. Most are bettered before anyone needs to.
pub struct Candidate {
    pub claim: Claim,
    pub proof: Proof,
    pub strategy: Option<Strategy>,
    /// The strategy of a theorem for all N.
    pub attained: Option<Arc<Attained>>,
}

/// The verifier did not accept a candidate. The supervisor has told the user why.
pub struct Refused;

/// How the user knows a step: by its effort, and by the number of cases that there are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepName {
    effort: String,
    cases: usize,
}

impl StepName {
    pub fn new(effort: &str, cases: usize) -> Self {
        let effort = effort.to_owned();
        Self { effort, cases }
    }
}

impl fmt::Display for StepName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.cases {
            1 => f.write_str(&self.effort),
            count => write!(f, "{}, one of {count} cases", self.effort),
        }
    }
}

/// What a search is doing. Totals are as the user knows them, so a cost has its own sign.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Stage {
    #[error("searching for the best strategy")]
    FindingStrategy,
    #[error("estimating the limit")]
    Estimating,
    #[error("proving what one strategy reaches")]
    Attaining,
    #[error("finding where the state stays")]
    FindingInvariants,
    #[error("trying {kind} from N = {from} {variant}")]
    Trying {
        kind: String,
        from: usize,
        variant: String,
    },
    /// A step that has no parts to report.
    #[error("trying {0}")]
    Taking(StepName),
    #[error("{0}: building")]
    Building(StepName),
    #[error("{step}: solving {rows} rows")]
    Solving { step: StepName, rows: usize },
    #[error("{step}: rounding an estimated bound of {estimate:.9}")]
    Rounding { step: StepName, estimate: f64 },
    #[error("solving more accurately")]
    SolvingAccurately,
    #[error("solving in high precision")]
    SolvingPrecisely,
    #[error("solving with more slack")]
    SolvingLoosely,
    #[error("solving in high precision for an exact bound")]
    SolvingSharply,
    #[error("rounding on the optimal face")]
    RoundingSharply,
    /// Sharp rounding has failed, for this reason.
    #[error("{0}")]
    Inexact(String),
    #[error("pruning the value functions")]
    Pruning,
    #[error("verifying")]
    Verifying,
}

/// Something that bears on the result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Note {
    /// It mentions the coordinates with these names.
    #[error(
        "a declared range or invariant of {} could not be proved, so it is not used. If it is meant to restrict \
         the choices, put it under `constraints`",
        Vec::from_iter(.0.iter().map(|name| name.escape_debug().to_string())).join(", ")
    )]
    UnprovedClaim(Vec<String>),
    /// As the file words it.
    #[error("the invariant `{}` could not be proved, so it is not used", .0.escape_debug())]
    UnprovedAsWritten(String),
    /// The one with this number, counted from 1.
    #[error("suggested invariant {0} could not be proved, so it is not used")]
    UnprovedInvariant(usize),
    #[error("the invariants could not be proved for the first round, so they are not used")]
    UnprovedFirstRound,
    #[error("{step} gave an estimate of {estimate:.9}, which could not be proved: {cause}")]
    UnprovedEstimate {
        step: StepName,
        estimate: f64,
        cause: String,
    },
    #[error("pruned {zeros} of {total} unknown coefficients of the value functions")]
    Pruned { zeros: usize, total: usize },
    #[error("the verifier refused a proof: {0}")]
    Refused(String),
    #[error("the width is over 1% of the strategy's total{remark}")]
    RelativelyWide { remark: &'static str },
    #[error("the problem's own proof could not be written down: {0}")]
    Unwritten(String),
    #[error("a better bound may exist: {0}")]
    Improvable(String),
    #[error(
        "no one strategy was found that keeps up with the best for each N, which may have to be tuned to N, as a clock \
         is. The theorem gives what the best one found does reach"
    )]
    Unmatched,
    #[error("no one strategy for all N was found and proved, so the theorem has only one side")]
    Unattained,
    /// The message of a panic.
    #[error("the prover met an internal error ({0}). Please report it, with the problem")]
    Fault(String),
}
