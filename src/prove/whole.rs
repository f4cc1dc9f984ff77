//! Certifies a problem that is no sequential model, and whose family therefore finds the whole proof.

use super::certificate::Certificate;
use super::error::ProveError;
use super::events::Stage;
use super::obstacle::Obstacle;
use super::options::{Event, Exactness, Options};
use super::outcome::Outcome;
use crate::Problem;
use crate::problem::{Aim, WholeProofs};
use seqbound_verifier::format::v2::{Claim, Proof};
use seqbound_verifier::format::v3::Body;

/// The strongest of the family's proofs that the verifier accepts, if the problem is of that kind.
pub(super) fn prove(problem: &Problem, options: &Options) -> Option<Result<Outcome, ProveError>> {
    let budget = options.budget();
    let stage = |stage: &str| {
        options
            .observer
            .iter()
            .for_each(|tell| tell(Event::Stage(stage)))
    };
    let WholeProofs { proofs, obstacle } = problem.family.as_ref()?.whole_proofs(&Aim {
        width: &|total| (options.finer_width_for(total)).unwrap_or(options.width_for(Some(total))),
        tries_exact: options.exactness != Exactness::Never,
        is_spent: &|| budget.is_spent(),
        stage: &stage,
    })?;
    let stopped = budget.check().err();
    stage(&Stage::Verifying.to_string());
    let mut verdict = Err(ProveError::NoBound(obstacle.into()));
    for (claim, case) in proofs {
        let proof = Proof {
            bases: Vec::new(),
            grams: Vec::new(),
            unenumerated: Vec::new(),
            case,
            strategy: None,
        };
        let body = Body {
            statement: problem.statement.clone(),
            names: problem.names.clone(),
            claim,
            proof,
            attained: None,
        };
        verdict = verdict.or_else(|_| Certificate::of(body, true));
    }
    Some(verdict.map(|certificate| {
        let claim = certificate.theorem().claim();
        let cause = stopped.map_or(obstacle.into(), |why| {
            Obstacle::Interrupted(why).to_string()
        });
        let is_exact =
            matches!(claim, Claim::Interval { lower: Some(lower), upper } if lower == upper);
        let is_met = options.is_met_by(claim);
        Outcome {
            too_wide: (!is_met).then(|| cause.clone()),
            inexact: (options.exactness == Exactness::Required && !is_exact).then_some(cause),
            programme: None,
            interruption: stopped.filter(|_| !is_met),
            notes: Vec::from_iter(
                options
                    .note_on_width(claim)
                    .filter(|_| is_met)
                    .map(|note| note.to_string()),
            ),
            estimate: None,
            unmatched: None,
            certificate,
        }
    }))
}
