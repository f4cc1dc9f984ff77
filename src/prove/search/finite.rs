//! An interval for a fixed number of rounds.

use super::cases::{Cases, Scope};
use super::degrees;
use super::target::Target;
use crate::poly::{Rational, magnitude, power_of_two, to_f64};
use crate::problem::{Advice, Model};
use crate::proof::Proof;
use crate::proof::clock_at;
use crate::prove::arguments::{self, Reach, crude, forward, occupation};
use crate::prove::context::Refused;
use crate::prove::context::{Context, News};
use crate::prove::outcome::Obstacle;
use crate::prove::reachable;
use crate::prove::supervisor::Ending;
use crate::prove::tuning::{ADVICE_SHARE, LONG_RUN, MAX_LOWER_BITS, SAMPLE_ROUNDS, STRATEGY_SHARE};
use crate::prove::{Method, ProveError};
use crate::rules::{self, Level, Region};
use crate::sos::{Excess, TooLarge};
use crate::strategies::{Guess, played};
use seqbound_verifier::format::{Body, Claim, Number, v2};
use std::sync::Arc;

/// The best proof and the best strategy so far. The supervisor hears of each change.
struct Standing<'a> {
    context: &'a Context<'a>,
    proof: Option<Proof>,
    target: Target,
}

pub fn search(context: &Context, rounds: usize) -> Result<Ending, ProveError> {
    let options = context.options;
    let advising = context.budget.share(ADVICE_SHARE);
    let Advice { guesses, proof } = context.problem.advice(&|| advising.is_spent())?;
    if let Some(body) = proof.filter(|_| options.method == Method::Auto) {
        return Ok(written_down(context, body));
    }
    refuse_hopeless(context, rounds).map_err(|excess| ProveError::TooLarge(excess.to_string()))?;
    let mut target = Target::near(context, None, Vec::new());
    target.exactness = options.exactness;
    let mut best = Standing {
        context,
        proof: None,
        target,
    };

    let reach = Reach::default();
    best.consider_proof(crude::for_rounds(context, rounds, &reach));
    best.find_strategy(&guesses);
    if best.target.played.is_none() && arguments::has_no_run(context) {
        return Err(ProveError::EmptyDomain);
    }
    let is_tight = is_induction_tight(context, &best.target, rounds);
    let induction_first = is_tight || rounds >= LONG_RUN;
    if induction_first {
        best.consider_proof(by_induction(context, rounds));
    }
    let scope = Scope {
        cases: options.max_cases,
        work: None,
    };
    // Where the user names a relaxation, the crude bound only stands in until that has done as well.
    let known = best
        .proof
        .clone()
        .filter(|_| is_tight || !options.names_relaxation());
    let mut cases = Cases::new(context, None, scope, known, reach);
    let Standing { proof, target, .. } = &mut best;
    let refined = cases.refine(target, |better, target| {
        if proof
            .as_ref()
            .is_none_or(|old| better.bound <= old.bound || target.is_near(&better.bound))
        {
            hand_over(context, better, target)?;
            *proof = Some(better.clone());
        }
        Ok(())
    });
    if let Err(Obstacle::NoRun) = refined {
        return Err(ProveError::EmptyDomain);
    }
    if refined.is_err() && !induction_first {
        best.consider_proof(by_induction(context, rounds));
    }
    Ok(Ending {
        obstacle: refined.err(),
        inexact: best.target.failures.last().map(ToString::to_string),
    })
}

impl Standing<'_> {
    fn consider_proof(&mut self, proof: Option<Proof>) {
        let is_better = |new: &Proof| self.proof.as_ref().is_none_or(|old| new.bound < old.bound);
        if let Some(better) = proof.filter(is_better)
            && hand_over(self.context, &better, &self.target).is_ok()
        {
            self.proof = Some(better);
        }
    }

    /// Searches from random points, and from the family's guess.
    fn find_strategy(&mut self, guesses: &[Guess]) {
        let context = self.context;
        let model = &context.problem.model;
        let budget = || context.budget.share(STRATEGY_SHARE);
        context.stage("searching for the best strategy");
        self.consider_strategy(played::find(model, &budget()));
        if !guesses.is_empty() {
            self.consider_strategy(played::find_near(model, guesses, &budget()));
        }
    }

    fn consider_strategy(&mut self, played: Option<played::Played>) {
        if self.target.consider(self.context, played.map(Arc::new)) {
            self.proof
                .take_if(|proof| hand_over(self.context, proof, &self.target).is_err());
        }
    }
}

/// Gives the supervisor the interval between the target's strategy and a proof.
fn hand_over(context: &Context, proof: &Proof, target: &Target) -> Result<(), Refused> {
    let played = (target.played.as_deref())
        .filter(|played| played.precision.is_none() || context.may_use_format_2());
    let lower = played.map(|played| match target.is_attained(&proof.bound) {
        true => played.strategy.value.clone(),
        false => shortened(&played.strategy.value),
    });
    let claim = Claim::Interval {
        lower: lower.map(Number),
        upper: Number(proof.bound.clone()),
    };
    let strategy = played.map(|played| v2::Strategy {
        precision: played.precision,
        ..played.strategy.to_format().into()
    });
    context.hand_over(proof, claim, strategy, target.is_met_by(Some(proof)))
}

/// A strategy's total, or a short fraction just below it.
fn shortened(total: &Rational) -> Rational {
    if total.denom().bits() <= MAX_LOWER_BITS {
        return total.clone();
    }
    let step = magnitude(total) * power_of_two(-128);
    let steps = Rational::new_raw(total.numer() * step.denom(), total.denom() * step.numer());
    steps.floor() * step
}

/// Hands over a proof that the problem's family wrote down, so that no search is needed.
fn written_down(context: &Context, body: Body) -> Ending {
    context.tell(News::Proof(
        Box::new(move |_| (body.claim, body.proof.into())),
        None,
    ));
    let cause = "the values of the recursion are not short fractions, and were rounded";
    Obstacle::Other(cause.into()).into()
}

/// Fails at once if a few rounds show that no budget would admit all of them, and the crude bound would
/// only say that a probability is at most 1.
fn refuse_hopeless(context: &Context, rounds: usize) -> Result<(), TooLarge> {
    let mut setting = context.setting(Vec::new());
    let has_other_ways =
        context.options.method == Method::Direct || context.problem.hints.induction.is_some();
    if rounds < 4 * SAMPLE_ROUNDS || !setting.model.state_is_confined() || has_other_ways {
        return Ok(());
    }
    let level = Level {
        exact_tail: false,
        ..degrees::levels(&setting, context.options)[0]
    };
    let region = Region {
        extents: reachable::guessed_extents(&setting, &[]),
        ..Region::default()
    };
    let short = Model {
        rounds: Some(SAMPLE_ROUNDS),
        ..setting.model.clone()
    };
    setting.model = &short;
    let sample = rules::chain(&setting, &vec![region; SAMPLE_ROUNDS - 1], level, 1);
    match sample.and_then(|sample| {
        sample
            .system
            .check_repeated((rounds / SAMPLE_ROUNDS) as f64)
    }) {
        Err(refusal @ TooLarge(Excess::Limit { .. })) => Err(refusal),
        _ => Ok(()),
    }
}

/// Whether the best run ends on the boundary of a suggested invariant that moves with the clock. Such an
/// induction may well be tight, at a cost that does not grow with the rounds.
fn is_induction_tight(context: &Context, target: &Target, rounds: usize) -> bool {
    let Some(hints) = &context.problem.hints.induction else {
        return false;
    };
    let Some(last) = target
        .played
        .as_ref()
        .and_then(|played| played.points.last())
    else {
        return true;
    };
    let alpha = clock_at(&hints.clock, rounds);
    let point: Vec<f64> = last.iter().chain([&alpha]).map(to_f64).collect();
    let mut moving =
        (hints.invariants.iter()).filter(|fact| fact.variables().contains(&last.len()));
    moving.any(|fact| fact.estimate(&point).abs() <= 1e-9 * to_f64(&fact.height()))
}

/// A forward induction holds for this N as for any other.
fn by_induction(context: &Context, rounds: usize) -> Option<Proof> {
    (context.options.method == Method::Auto).then_some(())?;
    let at_rounds = |found: forward::Induction| found.proved().at_rounds(rounds);
    let suggested = forward::prove(context, 1).ok().map(at_rounds);
    Proof::better(suggested, occupation::prove(context, 1).map(at_rounds))
}
