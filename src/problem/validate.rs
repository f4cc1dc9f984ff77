//! Checks a model and its hints that were put together by hand, field by field.

use super::{Hints, Model, ProblemError};
use crate::poly::{Poly, int};
use num_traits::Signed;
use seqbound_verifier::format::{Clock, Statement};
use std::ops::Range;

fn require(holds: bool, otherwise: &str) -> Result<(), ProblemError> {
    let refusal = || ProblemError::Invalid(format!("the model is malformed: {otherwise}"));
    holds.then_some(()).ok_or_else(refusal)
}

/// Refuses polynomials that have a variable outside these ranges.
fn confine<'a>(
    what: &str,
    polys: impl IntoIterator<Item = &'a Poly>,
    allowed: &[Range<usize>],
) -> Result<(), ProblemError> {
    let mut variables = polys.into_iter().flat_map(Poly::variables);
    match variables.find(|v| !allowed.iter().any(|range| range.contains(v))) {
        Some(v) => require(false, &format!("{what} may not mention variable {v}")),
        None => Ok(()),
    }
}

/// Refuses a model whose tables do not fit together.
pub(crate) fn model(model: &Model) -> Result<(), ProblemError> {
    ProblemError::check_rounds(model.rounds)?;
    ProblemError::check_variables(model.clock_index() as u128)?;
    let coordinates = model.state.len();
    require(
        model.start.len() == coordinates,
        "the start needs one polynomial for each coordinate of the state",
    )?;
    require(
        model.phases.iter().all(|p| p.next.len() == coordinates),
        "each phase needs one polynomial for each coordinate of the state",
    )?;
    require(
        !model.schedule.is_empty() && model.schedule.iter().all(|&p| p < model.phases.len()),
        "the schedule is empty, or names a phase that is not there",
    )?;
    for variable in model.unknowns() {
        let has_values = variable.values.as_ref().is_none_or(|v| !v.is_empty());
        require(
            has_values && variable.extent.0 <= variable.extent.1,
            &format!("{:?} has no values, or an empty extent", variable.name),
        )?;
    }
    let (parameters, controls) = (model.parameter_indices(), model.control_indices());
    let everything = [parameters.clone(), controls.clone(), model.state_indices()];
    let constraints = model.inequalities.iter().chain(&model.equalities);
    let rounds = (model.phases.iter()).flat_map(|phase| phase.next.iter().chain([&phase.reward]));
    confine("a constraint", constraints, &everything[..2])?;
    confine("the start", &model.start, &everything[..1])?;
    confine("a fact", &model.facts, &[parameters, model.state_indices()])?;
    confine("a round", rounds.chain([&model.last]), &everything)
}

/// Refuses a model that plainly is not that of the statement. Any other difference makes the verifier refuse
/// the proof.
pub(crate) fn statement(statement: &Statement, model: &Model) -> Result<(), ProblemError> {
    let rounds = match statement {
        Statement::Tick { length, .. } => *length,
        Statement::Sequence { word, .. } => Some(word.chars().count() as u64),
        Statement::Coupled(coupled) => coupled.rounds,
        Statement::Model(stated) => stated.rounds,
        Statement::Protocol(protocol) => protocol.referee.rounds,
        Statement::Game(game) => game.referee.rounds,
        Statement::Magic(magic) => Some(magic.rounds),
    };
    require(
        rounds == model.rounds.map(|rounds| rounds as u64),
        "the statement has another number of rounds",
    )
}

/// Refuses controls to search from that are not this model's.
pub(crate) fn guess(controls: &[Vec<f64>], model: &Model) -> Result<(), ProblemError> {
    let fits = controls.iter().all(|c| c.len() == model.controls.len());
    require(
        fits && Some(controls.len()) == model.rounds,
        "the guess needs a value for each control in each round",
    )
}

/// Refuses hints that are not about this model's variables.
pub(crate) fn hints(hints: &Hints, model: &Model) -> Result<(), ProblemError> {
    let (parameters, state) = (model.parameter_indices(), model.state_indices());
    let kinds = [parameters.clone(), model.control_indices(), state.clone()];
    let permutes = |rename: &[usize], kind: &Range<usize>| {
        kind.clone().all(|v| rename[kind.clone()].contains(&v))
    };
    let is_renaming = |rename: &Vec<usize>| {
        rename.len() == state.end && kinds.iter().all(|kind| permutes(rename, kind))
    };
    require(
        hints.symmetries.iter().all(is_renaming),
        "a symmetry must permute the parameters, the controls and the state, each among themselves",
    )?;
    confine("a cut", &hints.cuts, &kinds[..1])?;
    confine(
        "a claim",
        &hints.claims,
        &[parameters.clone(), state.clone()],
    )?;
    let Some(induction) = &hints.induction else {
        return Ok(());
    };
    if let Clock::Geometric(rate) = &induction.clock {
        let contracts = rate.0.is_positive() && rate.0 < int(1);
        require(contracts, "the rate must lie strictly between 0 and 1")?;
    }
    let clock = state.end..state.end + 1;
    let lasting = [parameters, clock, state];
    confine("a divisor", &induction.divisors, &lasting[..2])?;
    confine("an invariant", &induction.invariants, &lasting)
}
