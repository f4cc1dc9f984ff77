//! Checks a model and its hints that were put together by hand, or were read back from bytes.

use super::{Conditions, Derived, Hints, Model, ProblemError};
use crate::poly::{Hermitian, Poly, int};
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
    confine("a round", rounds.chain([&model.last]), &everything)?;
    conditions(model)
}

/// Refuses derived quantities, matrices and constraints on the state that do not fit the rest of a model.
fn conditions(model: &Model) -> Result<(), ProblemError> {
    let phases = [0, model.phases.len()];
    require(
        phases.contains(&model.conditions.len()) && phases.contains(&model.endings.len()),
        "conditions or endings are given for some phases and not for others",
    )?;
    let fills = |derived: &[Derived], last: usize, all: Range<usize>| {
        let first = last
            .checked_sub(derived.len())
            .filter(|&first| first >= all.start);
        first.is_some_and(|first| derived.iter().map(|q| q.variable).eq(first..last))
    };
    let (parameters, controls) = (model.parameter_indices(), model.control_indices());
    let endings = || {
        model
            .endings
            .iter()
            .map(|own| &own.1)
            .chain([&model.ending])
    };
    let before_ending = controls.end.saturating_sub(model.ending.derived.len());
    let first_derived = controls.end.saturating_sub(model.derived_controls());
    let fills_round = |own: &Conditions| {
        own.derived
            .iter()
            .map(|q| q.variable)
            .eq(first_derived..before_ending)
    };
    require(
        fills(
            &model.derived_parameters,
            parameters.end,
            parameters.clone(),
        ) && endings().all(|own| fills(&own.derived, controls.end, controls.clone()))
            && model.derived_controls() <= controls.len()
            && model.conditions.iter().all(fills_round),
        "the derived quantities are not the last parameters and the last controls",
    )?;
    require(
        model.discount.as_ref().is_none_or(Signed::is_positive),
        "the discount is not above 0",
    )?;
    let arguments = model
        .derived_parameters
        .iter()
        .flat_map(|q| q.operation.arguments());
    confine("a derived parameter", arguments, &[parameters])?;
    let everything = [model.parameter_indices(), controls, model.state_indices()];
    for own in model.conditions.iter().chain(endings()) {
        let arguments = own.derived.iter().flat_map(|q| q.operation.arguments());
        let entries = own.matrices.iter().flat_map(Hermitian::coordinates);
        let polys = arguments
            .chain(entries)
            .chain(&own.inequalities)
            .chain(&own.equalities);
        confine("a condition", polys, &everything)?;
    }
    confine(
        "an ending",
        model.endings.iter().map(|own| &own.0),
        &everything,
    )?;
    let matrices = model.matrices.iter().chain(&model.source);
    confine(
        "a matrix",
        matrices.flat_map(Hermitian::coordinates),
        &everything[..2],
    )?;
    let facts = model.matrix_facts.iter().flat_map(Hermitian::coordinates);
    confine("a matrix fact", facts, &everything[2..])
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

/// Refuses a list of two-valued variables that names one that is no unknown.
pub(crate) fn unenumerated(variables: &[u32], model: &Model) -> Result<(), ProblemError> {
    let is_unknown = |&v: &u32| (v as usize) < model.control_indices().end;
    require(
        variables.iter().all(is_unknown),
        "a variable with two values is no unknown",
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
    let charted = hints.chart.iter().flat_map(|chart| &chart.symmetries);
    require(
        hints.symmetries.iter().chain(charted).all(is_renaming),
        "a symmetry must permute the parameters, the controls and the state, each among themselves",
    )?;
    for (v, image) in hints.chart.iter().flat_map(|chart| &chart.exchanges) {
        require(
            parameters.contains(v),
            "a chart may exchange only parameters",
        )?;
        confine("a chart", [image], &kinds[..1])?;
    }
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
