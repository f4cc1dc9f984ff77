//! The order of a search: quick bounds, strategies, ladders, and last resorts.

use super::cases::{Cases, Scope};
use super::incumbent::Incumbent;
use super::passes;
use super::step::Step;
use crate::poly::{Poly, to_f64};
use crate::prove::context::Context;
use crate::prove::error::ProveError;
use crate::prove::events::StepName;
use crate::prove::interface::{Case, Ladder, Registration, Turn};
use crate::prove::obstacle::{Ending, Obstacle};
use crate::prove::survey::Trend;
use num_traits::Signed;
use seqbound_verifier::Limits;

/// The work that may go into the finer gap, unless the first took more. It is some ten seconds on two cores.
const EXTRA_WORK: f64 = 5e9;
/// A total below this share of the rewards' greatest coefficient may be what a search in floating point leaves of 0.
const NOISE: f64 = 1e-10;

/// Hands ever better proofs by these arguments to the supervisor, until one is good enough or nothing more can be done.
pub fn search(context: &Context, arguments: &[Registration]) -> Result<Ending, ProveError> {
    (context.problem.statement.describe(&Limits::default())).map_err(ProveError::Statement)?;
    // What one strategy for all N reaches is a bound on another model, which the same steps find.
    let bound_closed = |closed: &Context, expected: Trend| {
        let mut best = Incumbent::expecting(closed, expected);
        single_steps(&mut best, arguments, Turn::First);
        if !best.is_good_enough() {
            best.find_strategies(None).ok()?;
            later_steps(&mut best, arguments).ok()?;
        }
        best.into_proof()
    };
    let mut best = Incumbent::new(context);
    let mut failures = single_steps(&mut best, arguments, Turn::First);
    best.find_strategies(context.options.may_use_format_3().then_some(&bound_closed))?;
    failures.extend(later_steps(&mut best, arguments)?);
    Ok(best.ending(failures))
}

/// The steps that follow the search for strategies. It gives the name and the obstacle of each that failed.
fn later_steps(
    best: &mut Incumbent,
    arguments: &[Registration],
) -> Result<Vec<(String, Obstacle)>, ProveError> {
    let mut failures = single_steps(best, arguments, Turn::BeforeLadders);
    if best.finality.is_some() {
        return Ok(failures);
    }

    let outlook = best.outlook();
    let ladders = (arguments.iter()).flat_map(|argument| (argument.ladders)(&outlook));
    let ladders = Vec::from_iter(ladders.filter(|ladder| !ladder.efforts.is_empty()));
    let shortfalls = passes::climb(best, arguments, ladders.clone());
    if (shortfalls.iter()).any(|(_, obstacle)| matches!(obstacle, Obstacle::NoRun)) {
        return Err(ProveError::EmptyDomain);
    }
    if !shortfalls.is_empty() {
        failures.extend(single_steps(best, arguments, Turn::AfterLadders));
    }
    failures.extend(shortfalls);
    if let Err(stopped @ Obstacle::Interrupted(_)) = narrow_further(best, arguments, &ladders) {
        failures.push((String::new(), stopped));
    }
    Ok(failures)
}

/// Where the total is so small that the default gap says little, climbs the ladders again for a finer one. The
/// optimum may be 0, so the effort is bounded.
fn narrow_further(
    best: &mut Incumbent,
    arguments: &[Registration],
    ladders: &[Ladder],
) -> Result<(), Obstacle> {
    let Context {
        problem, options, ..
    } = best.context;
    let size = problem.model.rewards().map(Poly::height).max();
    let noise = NOISE * to_f64(&size.unwrap_or_default());
    let is_signed =
        |total: f64| total > 0.0 || best.proof_to_beat().is_some_and(|p| p.bound.is_negative());
    let total = (best.target.played.as_ref()).map(|played| to_f64(&played.strategy.value));
    let total = total.filter(|&total| total.abs() > noise || is_signed(total));
    let width = total.and_then(|total| options.finer_width_for(total));
    let Some(width) = width.filter(|_| best.is_good_enough()) else {
        return Ok(());
    };
    best.target.aim_at(width);
    let work = best.work.max(EXTRA_WORK);
    let scope = Scope {
        work: Some(work),
        total_work: work,
        ..Scope::whole(options)
    };
    Cases::new(best, arguments, ladders, scope).refine(best)
}

/// Takes the steps that each argument proposes for this turn. It gives the name and the obstacle of each that failed.
fn single_steps(
    best: &mut Incumbent,
    arguments: &[Registration],
    turn: Turn,
) -> Vec<(String, Obstacle)> {
    let mut failures = Vec::new();
    for argument in arguments {
        // A user's invariants are tried in any case, so that a false one gets its note.
        let owes_notes = turn == Turn::First && best.awaits_advice();
        let is_met = turn == Turn::First && best.formulas().meets_trend();
        if (best.finality.is_some() && !owes_notes) || is_met {
            break;
        }
        for effort in (argument.single_steps)(&best.outlook(), turn) {
            let step = Step {
                case: Case::whole(StepName::new(&effort.label, 1), best.target.clone()),
                reach: best.reach.clone(),
                effort,
            };
            let report = step.take(best.context, arguments);
            best.reach = report.reach;
            match report.outcome {
                Ok(findings) => best.take_in(findings),
                Err(obstacle) => failures.push((step.effort.label, obstacle)),
            }
        }
    }
    failures
}
