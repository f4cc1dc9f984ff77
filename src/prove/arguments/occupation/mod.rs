//! The bound C/N for rounds that are one positive linear map f, from the total time that is spent in each state.
//!
//! Let z lie above every reachable state. Then `s_k ≤ fʲ(z)` for each j < k, so `k·s_k ≤ y_k = Σ_(j<k) fʲ(z)`. If the
//! last reward is what leaks away, it adds up to at most the mass of z along y. The proof keeps y as a record.

mod quantum;

use super::forward::{self, Induction};
use super::invariants::{self, Invariants};
use super::reachable;
use crate::Problem;
use crate::model::{Hints, InductionHints, Model};
use crate::poly::{Monomial, Poly, Rational};
use crate::prove::context::Context;
use crate::relax::Structure;
use num_traits::Signed;
use seqbound_verifier::format::Clock;
use seqbound_verifier::format::v2::Record;

/// The induction from N = `from` on, if the rounds are of that kind.
pub fn prove(context: &Context, from: usize) -> Option<Induction> {
    let (model, setting) = (&context.problem.model, context.setting(Vec::new()));
    let is_linear = model.phases.len() == 1 && Structure::of(model) == Structure::Linear;
    (is_linear && forward::applies(&setting) && context.may_use_format_2()).then_some(())?;
    let mut induction = match context.problem.extension.is_plain() {
        true => classical(context, from)?,
        false => quantum::prove(context)?,
    };
    induction.formula.from = from as u64;
    Some(induction)
}

/// For a state whose coordinates are at least 0. The solver finds the witnesses and the constant.
fn classical(context: &Context, from: usize) -> Option<Induction> {
    let original = &context.problem.model;
    // With one coordinate a potential does as well, and needs no record.
    (original.state.len() > 1).then_some(())?;
    let (model, above) = with_sum(original, &ceiling(context)?);
    let alpha = Poly::variable(model.clock_index());
    let coordinates = original.state_indices().zip(original.clock_index()..);
    let averages = coordinates.map(|(s, y)| &alpha * Poly::variable(y) - Poly::variable(s));
    let induction = InductionHints {
        clock: Clock::Harmonic,
        invariants: averages.chain(above).collect(),
        divisors: Vec::new(),
    };
    let candidates = [
        induction.invariants.clone(),
        invariants::candidates(context),
    ]
    .concat();
    let hints = Hints {
        induction: Some(induction.clone()),
        ..Hints::default()
    };
    let problem = Problem::new(context.problem.statement.clone(), model, hints);
    let augmented = context.augmented(&problem);

    context.stage("bounding the time spent in each state");
    let setting = augmented.setting(Vec::new());
    let extents = reachable::guessed_extents(&setting, &[]);
    let clock = Some(&induction.clock);
    let kept = Invariants::among(&augmented, &setting, candidates, extents, clock);
    let is_kept = |fact| kept.region.lemmas.contains(fact);
    induction.invariants.iter().all(is_kept).then_some(())?;
    Some(Induction {
        records: records(&problem.model, original.state.len()),
        ..forward::conclude(&augmented, &kept, &induction, from)?
    })
}

/// A guess at z: the top of each declared range, or else the whole mass that there is at the start.
fn ceiling(context: &Context) -> Option<Vec<Poly>> {
    let Problem { model, hints, .. } = context.problem;
    let start: Option<Vec<Rational>> = model.start.iter().map(Poly::as_constant).collect();
    let top = |v: usize| {
        let side = |claim: &Poly| (claim + Poly::variable(v)).as_constant();
        let declared = hints.claims.iter().find_map(side);
        declared.or_else(|| Some(start.as_ref()?.iter().sum()))
    };
    let is_signed = |x: &Poly| !x.coefficient(&Monomial::default()).is_negative();
    model.start.iter().all(is_signed).then_some(())?;
    (model.state_indices().map(|v| top(v).map(Poly::constant))).collect()
}

/// The model with y after its state, where `y′ = z + f(y)`, and the next term of that sum, `z + f(y) − y`.
fn with_sum(original: &Model, z: &[Poly]) -> (Model, Vec<Poly>) {
    let mut model = original.clone();
    let y = Vec::from_iter((original.clock_index()..).take(z.len()).map(Poly::variable));
    let moved = original.phases[0]
        .next
        .iter()
        .map(|f| original.at_state(f, &y));
    let next = Vec::from_iter(moved.zip(z).map(|(moved, z)| moved + z));
    let term = next.iter().zip(&y).map(|(next, y)| next - y).collect();
    (model.state).extend(original.state.iter().map(|name| format!("sum of {name}")));
    model.start.extend_from_slice(z);
    model.phases[0].next.extend(next);
    (model, term)
}

/// The coordinates of a model from `first` on.
fn records(model: &Model, first: usize) -> Vec<Record> {
    let coordinates = model.start.iter().zip(&model.phases[0].next).skip(first);
    let record = |(start, next): (&Poly, &Poly)| Record {
        start: start.to_format(),
        next: next.to_format(),
    };
    coordinates.map(record).collect()
}
