//! The bound C/N for rounds that are one positive linear map f, from the total time that is spent in each state.
//!
//! Let z lie above every reachable state. Then `s_k ≤ fʲ(z)` for each j < k, so `k·s_k ≤ y_k = Σ_(j<k) fʲ(z)`. If the
//! last reward is what leaks away, it adds up to at most the mass of z along y. The proof keeps y as a record.

mod quantum;

use super::forward::{self, Induction};
use super::invariants::{self, Invariants};
use super::reachable;
use crate::Problem;
use crate::poly::{Monomial, Poly, Rational};
use crate::problem::{Hints, InductionHints, Model, ProblemError};
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::Lemmas;
use crate::prove::tuning::CRUDE_WORK;
use crate::relax::{Place, Structure};
use num_traits::Signed;
use seqbound_verifier::format::v2::Record;
use seqbound_verifier::format::{Clock, Invariant, Witness, Witnesses};

/// The induction from N = `from` on, if the rounds are of that kind.
pub fn prove(context: &Context, from: usize) -> Option<Induction> {
    let (model, setting) = (&context.problem.model, context.setting(Vec::new()));
    let is_linear = model.phases.len() == 1 && Structure::of(model) == Structure::Linear;
    (is_linear && forward::applies(&setting) && context.may_use_format_2()).then_some(())?;
    ProblemError::check_variables((model.clock_index() + model.state.len()) as u128).ok()?;
    let mut induction = match context.problem.model.is_plain() {
        true => classical(context, from)?,
        false => quantum::prove(context)?,
    };
    induction.formula.from = from as u64;
    Some(induction)
}

/// For a state whose coordinates are at least 0. The solver finds the signs, the conclusion and its constant.
fn classical(context: &Context, from: usize) -> Option<Induction> {
    let (original, setting) = (&context.problem.model, context.setting(Vec::new()));
    // With one coordinate a potential does as well, and needs no record.
    (original.state.len() > 1).then_some(())?;
    let z = ceiling(context)?;
    context.stage("bounding the time spent in each state");
    let extents = reachable::guessed_extents(&setting, &[]);
    let kept = Invariants::among(
        context,
        &setting,
        invariants::candidates(context),
        extents,
        None,
    );
    let (model, terms) = with_sum(original, &z);
    let alpha = Poly::variable(model.clock_index());
    let coordinates = original.state_indices().zip(original.clock_index()..);
    let averages = coordinates.map(|(s, y)| &alpha * Poly::variable(y) - Poly::variable(s));

    // The invariants are A = α·y − s and B = z + f(y) − y, and then comes α. A round takes them to
    // f(A) + α·(z − f(s)) and to f(B).
    let (facts, d) = (Vec::from_iter(averages.chain(terms)), z.len());
    let first = setting.listed_through(&kept.region);
    let show = |claim: Poly, place: Place| {
        Lemmas::new(context).witnesses(&setting.inequality(claim.into(), place, None, 0))
    };
    let (mut of_averages, mut of_terms) = (Vec::new(), Vec::new());
    for (i, f) in original.phases[0].next.iter().enumerate() {
        let unit = |j: usize| Vec::from_iter((0..d).map(|k| Poly::integer((j == k).into())));
        let signs = (0..d).map(|j| show(original.at_state(f, &unit(j)), Place::Start));
        let signs: Vec<Witnesses> = signs.collect::<Option<_>>()?;
        let moved = |offset: usize| {
            let by_fact = signs.iter().zip(&facts[offset..]).zip(first + offset..);
            Vec::from_iter(by_fact.map(|((sign, fact), index)| times(sign, fact, index)))
        };
        let room = show(&z[i] - f, Place::Within(&kept.region))?;
        of_averages.push(Invariant {
            fact: facts[i].to_format(),
            base: show(&z[i] - &original.start[i], Place::Start)?,
            step: sum(times(&room, &alpha, first + 2 * d), moved(0)),
        });
        let none = vec![Witness::default(); room.len()];
        of_terms.push(Invariant {
            fact: facts[d + i].to_format(),
            base: show(original.at_state(f, &z), Place::Start)?,
            step: sum(none, moved(d)),
        });
    }
    let mut listed = kept.by_position_before(&setting, 2 * d);
    listed[0].extend(of_averages.into_iter().chain(of_terms));
    let mut region = kept.region;
    region.lemmas.extend(facts);
    region.extents.extend_from_within(..);

    let records = records(&model, d);
    let problem = Problem::new(context.problem.statement.clone(), model, Hints::default());
    let hints = InductionHints {
        clock: Clock::Harmonic,
        invariants: Vec::new(),
        divisors: Vec::new(),
    };
    let augmented = context.augmented(&problem);
    let lemmas = Lemmas {
        work: CRUDE_WORK,
        is_thorough: false,
        ..Lemmas::new(&augmented)
    };
    let found = forward::conclude(lemmas, (&region, listed), &hints, from)?;
    Some(Induction { records, ..found })
}

/// From the witnesses of p ≥ 0, those of its product with the inequality that has this index.
fn times(witnesses: &Witnesses, inequality: &Poly, index: usize) -> Witnesses {
    let mut product = witnesses.clone();
    for witness in &mut product {
        (witness.squares.iter_mut()).for_each(|block| block.constraints.push(index as u32));
        for multiple in &mut witness.multiples {
            let factor = Poly::from_format(&multiple.factor).expect("the prover wrote it");
            multiple.factor = (factor * inequality).to_format();
        }
    }
    product
}

/// The witnesses of a sum, from those of its terms.
fn sum(mut first: Witnesses, others: Vec<Witnesses>) -> Witnesses {
    for other in others {
        for (sum, witness) in first.iter_mut().zip(other) {
            sum.squares.extend(witness.squares);
            sum.multiples.extend(witness.multiples);
        }
    }
    first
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
    let seems_negative = |x: &Poly| x.coefficient(&Monomial::default()).is_negative();
    (!model.start.iter().any(seems_negative)).then_some(())?;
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
