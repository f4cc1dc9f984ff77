//! How much effort a solution deserves on its way to an exact proof.

use crate::poly::to_f64;
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::{News, Note, Stage};
use crate::prove::interface::{Case, SharpRounding, Target};
use crate::prove::options::Exactness;
use crate::prove::solving::attempt::{Attempt, SLACK_SHARE, Unrounded};
use crate::prove::solving::goal::Goal;
use crate::prove::solving::simplify;
use crate::sdp::Precision;

/// A costly solve in high precision ends as soon as its bound is within this share of the gap of the strategy's total.
const REFINED_SHARE: f64 = 0.8;

pub struct Rounding<'a> {
    pub context: &'a Context<'a>,
    pub case: &'a Case,
    /// That of the case, with any better strategy that the solution has shown.
    pub target: &'a Target,
}

/// The best proof from one solution, and why the last try at a better one failed.
#[derive(Default)]
struct Tries {
    proof: Option<Proof>,
    failure: Option<Unrounded>,
}

impl Tries {
    fn record(&mut self, outcome: Result<Proof, Unrounded>) {
        match outcome {
            Ok(proof) => self.proof = Proof::better(self.proof.take(), Some(proof)),
            Err(Unrounded::Interrupted) if self.failure.is_some() => {}
            Err(failure) => self.failure = Some(failure),
        }
    }
}

impl Rounding<'_> {
    /// Rounds with slack, and then sharply if the relaxation may be tight. It also says why that failed.
    pub fn best_proof(&self, attempt: &mut Attempt) -> (Option<Proof>, Option<SharpRounding>) {
        let ((estimate, error), has_converged) = (attempt.estimate(), attempt.has_converged());
        // Even a solve that is carried further would end above this.
        let at_best = if has_converged {
            estimate - error
        } else {
            estimate
        };
        // One that was stopped early may be so far from feasible that its bound is below the strategy's total.
        let is_void =
            !estimate.is_finite() || (!has_converged && self.target.is_attained(&attempt.bound()));
        if is_void || (self.case.to_beat.as_ref()).is_some_and(|bound| at_best >= to_f64(bound)) {
            return (None, None);
        }
        let (step, stated) = (&self.case.name, self.context.as_stated(estimate));
        self.context.stage(Stage::Rounding {
            step: step.clone(),
            estimate: stated,
        });
        let Tries { proof, failure } = self.with_slack(attempt);
        let is_much_looser =
            |proof: &Proof| self.target.is_progress(to_f64(&proof.bound), estimate);
        let is_missed = !self.is_near(&proof) && proof.as_ref().is_none_or(is_much_looser);
        if let Some(failure) = failure.filter(|_| is_missed && has_converged) {
            self.context.tell(News::Setback(Note::UnprovedEstimate {
                step: step.clone(),
                estimate: stated,
                cause: failure.to_string(),
            }));
        }
        match self.pruned(attempt, &proof) {
            Some(pruned) if self.target.exactness != Exactness::Required => (Some(pruned), None),
            pruned => self.sharply(attempt, pruned.or(proof)),
        }
    }

    fn is_near(&self, proof: &Option<Proof>) -> bool {
        proof
            .as_ref()
            .is_some_and(|proof| self.target.is_near(&proof.bound))
    }

    /// Rounds the solution as it is, and then more accurate ones if they could meet the target.
    fn with_slack(&self, attempt: &mut Attempt) -> Tries {
        let (context, gap) = (self.context, self.context.gap);
        let mut tries = Tries::default();
        if (self.case.to_beat.as_ref()).is_none_or(|bound| attempt.bound() < *bound) {
            tries.record(attempt.round());
        }
        if !attempt.has_converged() {
            return tries;
        }
        let is_missed = |tries: &Tries, attempt: &Attempt, room: f64| {
            !self.is_near(&tries.proof) && self.target.may_be_within(attempt.estimate(), room)
        };
        // A costly solve need only meet the target. If it has stalled, it would stall again in the same precision.
        let is_costly = !attempt.is_cheap();
        let floor = (self.target.floor.as_ref()).filter(|_| is_costly && !context.options.simplify);
        let goal = Goal {
            enough: floor.map(|floor| to_f64(floor) + REFINED_SHARE * gap),
            hopeless: None,
        };
        let precisions = [
            (Precision::Double, Stage::SolvingAccurately),
            (Precision::DoubleDouble, Stage::SolvingPrecisely),
        ];
        let skipped = usize::from(is_costly && attempt.has_stalled());
        for (precision, how) in precisions.into_iter().skip(skipped) {
            if is_missed(&tries, attempt, (1.0 - SLACK_SHARE) * gap) && !context.budget.is_spent() {
                context.stage(how);
                tries.record(attempt.refine(precision, goal));
            }
        }
        // If even high precision misses a bound that seems within reach, it is the slack that does not fit.
        let has_no_room =
            is_missed(&tries, attempt, gap) || (tries.proof.is_none() && !attempt.is_feasible());
        if has_no_room && attempt.is_cheap() {
            tries.record(attempt.round_without_interior());
        }
        if tries.proof.is_none() && tries.failure.is_some() {
            context.stage(Stage::SolvingLoosely);
            // The first failure is the one that explains the looser bound.
            tries.proof = attempt.round_loosely().ok();
        }
        tries
    }

    /// A proof with fewer coefficients that still meets the target, if that was asked for.
    fn pruned(&self, attempt: &Attempt, proof: &Option<Proof>) -> Option<Proof> {
        let is_wanted = self.context.options.simplify && self.is_near(proof);
        let limit = self.target.floor.as_ref().filter(|_| is_wanted)? + &self.target.gap;
        self.context.stage(Stage::Pruning);
        simplify::prune(self.context, attempt, &limit).or(proof.clone())
    }

    /// The proof of exactly the strategy's value if it is wanted and can be had, and else the one given.
    fn sharply(
        &self,
        attempt: &Attempt,
        proof: Option<Proof>,
    ) -> (Option<Proof>, Option<SharpRounding>) {
        let target = self.target;
        let is_wanted = match target.exactness {
            Exactness::Required => true,
            Exactness::IfCheap => attempt.is_cheap(),
            Exactness::Never => false,
        };
        let is_attained = proof
            .as_ref()
            .is_some_and(|proof| target.is_attained(&proof.bound));
        let may_be_tight = attempt.has_converged() && target.may_be_within(attempt.estimate(), 0.0);
        let Some(played) = target
            .played
            .as_ref()
            .filter(|_| is_wanted && may_be_tight && !is_attained)
        else {
            return (proof, None);
        };
        if target.exactness == Exactness::IfCheap && !self.case.is_last {
            return (proof, Some(SharpRounding::PutOff));
        }
        self.context.stage(Stage::SolvingSharply);
        match attempt.round_sharply(played) {
            Ok(exact) => (Some(exact), None),
            Err(failure) => {
                self.context.stage(Stage::Inexact(failure.to_string()));
                (proof, Some(SharpRounding::Failed(failure)))
            }
        }
    }
}
