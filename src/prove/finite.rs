//! An interval for a fixed number of rounds.

use super::attempt::Leaf;
use super::cells::{Budget, Search};
use super::context::Context;
use super::ladder::{self, Rung};
use super::regions;
use super::step::Argument;
use super::target::Target;
use super::{Exactness, Found, Method, ProveError, forward, nonnegative};
use crate::model::Model;
use crate::poly::{Poly, Rational, magnitude, power_of_two};
use crate::relax::{Level, Place, Region, chain, formula_at};
use crate::round::Numeric;
use crate::sdp::{self, Precision};
use crate::strategy::{self, Guess, Strategy};
use seqbound_verifier::format::{Body, Case, Claim, Clock, Number};

/// No iteration may take more operations than this: about a minute on two cores.
pub const MAX_FLOPS: f64 = 5e12;

/// The rounds from which the size of a long chain is judged.
const SAMPLE_ROUNDS: usize = 3;

/// A lower bound with a longer denominator than this is rounded down, unless it is the maximum.
const MAX_LOWER_BITS: u64 = 512;

pub fn prove(context: &Context, rounds: usize) -> Result<Found, ProveError> {
    let options = context.options;
    refuse_too_large(context, rounds).map_err(ProveError::TooLarge)?;
    let mut target = Target::near(context, None, Vec::new());
    target.exactness = options.exactness;
    context.stage("searching for the best strategy");
    target.consider(
        context,
        strategy::search(&context.problem.model, context.search_deadline()),
    );
    if let Some(controls) = context.problem.hints.guess.clone() {
        let guess = Guess {
            controls,
            ..Guess::default()
        };
        let polished =
            strategy::polish(&context.problem.model, &[guess], context.search_deadline());
        target.consider(context, polished);
    }
    if target.strategy.is_none() {
        refuse_empty_domain(context)?;
    }

    let mut best = suits_induction(context)
        .then(|| by_induction(context, rounds))
        .flatten();
    let mut stopped = None;
    if !target.is_met_by(best.as_ref()) {
        let mut search = Search::new(
            context,
            Argument::Finite(rounds),
            Budget {
                cases: options.max_cases,
                flops: MAX_FLOPS,
            },
        );
        stopped = search.run(&mut target)?;
        best = Leaf::better(best, search.proof());
    }
    let Some(Leaf { bound, case }) = best else {
        let advice = if context.out_of_time() {
            "Try a greater --time-limit"
        } else {
            "The total may be unbounded: try giving every variable a range, or another --solver or --degree"
        };
        return Err(ProveError::NoBound(format!(
            "{}. {advice}",
            stopped.unwrap_or_default()
        )));
    };

    let cause = match &target.strategy {
        None => Some(
            "no strategy with short rational values was found, so there is no lower bound"
                .to_owned(),
        ),
        Some(_) => stopped,
    };
    let too_wide = cause.clone().filter(|_| !target.is_near(&bound));
    let inexact = options.exactness == Exactness::Required && !target.is_attained(&bound);
    let inexact = target
        .failures
        .last()
        .map(ToString::to_string)
        .or(cause)
        .filter(|_| inexact);
    let claim = Claim::Interval {
        lower: target.floor.map(|value| Number(shortened(value, &bound))),
        upper: Number(bound),
    };
    let proof = context
        .tables
        .proof(case, target.strategy.as_ref().map(Strategy::to_format));
    Ok(Found {
        body: Body {
            statement: context.problem.statement.clone(),
            claim,
            proof,
        },
        too_wide,
        inexact,
    })
}

/// Fails, before any time goes into a search, if a few rounds show that all of them cannot fit.
fn refuse_too_large(context: &Context, rounds: usize) -> Result<(), String> {
    let setting = context.setting(Vec::new());
    let Rung::Values(level) = ladder::rungs(&setting, Some(rounds), context.options)[0] else {
        return Ok(());
    };
    if rounds < 4 * SAMPLE_ROUNDS || suits_induction(context) {
        return Ok(());
    }
    let region = Region {
        extents: regions::guessed_extents(setting.model, &[]),
        ..Region::default()
    };
    let model = Model {
        rounds: Some(SAMPLE_ROUNDS),
        ..setting.model.clone()
    };
    let mut short = setting.clone();
    short.model = &model;
    let level = Level {
        exact_tail: false,
        ..level
    };
    let sample = chain(&short, &vec![region; SAMPLE_ROUNDS - 1], level)
        .map_err(|error| error.to_string())?;
    let times = (rounds / SAMPLE_ROUNDS) as f64;
    sample
        .system
        .check_repeated(times)
        .map_err(|error| error.to_string())?;
    context.check_memory(
        times * sdp::cost(&Numeric::new(&sample.system).programme, Precision::Double).bytes,
    )
}

/// Fails if the constraints imply that −1 ≥ 0.
pub fn refuse_empty_domain(context: &Context) -> Result<(), ProveError> {
    let absurd =
        context
            .setting(Vec::new())
            .inequality(Poly::integer(-1).into(), Place::Start, None, 0);
    nonnegative::witnesses(context, &absurd).map_or(Ok(()), |_| Err(ProveError::EmptyDomain))
}

/// Where invariants shrink geometrically, a chain's coefficients would grow as fast. The forward
/// induction has no such trouble, and holds for this N as for any other.
fn suits_induction(context: &Context) -> bool {
    let hints = context.problem.hints.induction.as_ref();
    context.options.method == Method::Auto
        && hints.is_some_and(|hints| hints.clock != Clock::Harmonic)
}

fn by_induction(context: &Context, rounds: usize) -> Option<Leaf> {
    let forward = forward::prove(context, 1).ok()?;
    Some(Leaf {
        bound: formula_at(&forward.formula, rounds),
        case: Case::Forward(forward),
    })
}

/// A strategy's exact total, or a short fraction just below it.
fn shortened(total: Rational, upper: &Rational) -> Rational {
    if total.denom().bits() <= MAX_LOWER_BITS || total >= *upper {
        return total;
    }
    let step = magnitude(&total) * power_of_two(-128);
    (total / &step).floor() * step
}
