//! The induction for a state whose coordinates are at least 0.

use super::sum::{records, with_sum};
use crate::Problem;
use crate::poly::{Monomial, Poly, Rational};
use crate::problem::{Hints, InductionHints};
use crate::proof::{Constraint, Invariant, Witness, Witnesses};
use crate::prove::context::Context;
use crate::prove::induction::{self, Induction};
use crate::prove::reachable::{self, Invariants};
use crate::prove::solving::nonnegative::{CRUDE_WORK, Certifier};
use crate::rules::Place;
use num_traits::Signed;
use seqbound_verifier::format::Clock;

/// The induction from N = `from` on. The solver finds the signs, the conclusion and its constant.
pub fn prove(context: &Context, from: usize) -> Option<Induction> {
    let (original, setting) = (&context.problem.model, context.setting(Vec::new()));
    // With one coordinate a potential does as well, and needs no record.
    (original.state.len() > 1).then_some(())?;
    let z = ceiling(context)?;
    let extents = reachable::guessed_extents(&setting, &[]);
    let kept = Invariants::among(
        context,
        &setting,
        reachable::candidates(context),
        extents,
        None,
    );
    let (model, terms) = with_sum(original, &z);
    let alpha = Poly::variable(model.clock_index());
    let coordinates = original.state_indices().zip(original.clock_index()..);
    let averages = coordinates.map(|(s, y)| &alpha * Poly::variable(y) - Poly::variable(s));

    // The invariants are A = α·y − s and B = z + f(y) − y. A round takes them to
    // f(A) + α·(z − f(s)) and to f(B).
    let (facts, d) = (Vec::from_iter(averages.chain(terms)), z.len());
    let first = kept.region.guards.len();
    let show = |claim: Poly, place: Place| {
        Certifier::new(context).witnesses(&setting.inequality(claim.into(), place, None, 0))
    };
    let (mut of_averages, mut of_terms) = (Vec::new(), Vec::new());
    for (i, f) in original.phases[0].next.iter().enumerate() {
        let unit = |j: usize| Vec::from_iter((0..d).map(|k| Poly::integer((j == k).into())));
        let signs = (0..d).map(|j| show(original.at_state(f, &unit(j)), Place::Start));
        let signs: Vec<Witnesses> = signs.collect::<Option<_>>()?;
        let moved = |offset: usize| {
            let by_fact = signs.iter().zip(&facts[offset..]).zip(first + offset..);
            Vec::from_iter(
                by_fact.map(|((sign, fact), index)| times(sign, fact, Constraint::Guard(index))),
            )
        };
        let room = show(&z[i] - f, Place::Within(&kept.region))?;
        of_averages.push(Invariant {
            fact: facts[i].to_format(),
            base: show(&z[i] - &original.start[i], Place::Start)?,
            step: sum(times(&room, &alpha, Constraint::Clock), moved(0)),
        });
        let none = vec![Witness::default(); room.len()];
        of_terms.push(Invariant {
            fact: facts[d + i].to_format(),
            base: show(original.at_state(f, &z), Place::Start)?,
            step: sum(none, moved(d)),
        });
    }
    let mut listed = kept.by_position(original);
    listed[0].extend(of_averages.into_iter().chain(of_terms));
    let mut region = kept.region;
    region.guards.extend(facts);
    region.extents.extend_from_within(..);

    let records = records(&model, d);
    let problem = Problem::new(context.problem.statement.clone(), model, Hints::default());
    let hints = InductionHints {
        clock: Clock::Harmonic,
        invariants: Vec::new(),
        divisors: Vec::new(),
    };
    let augmented = context.about(&problem);
    let lemmas = Certifier {
        work: CRUDE_WORK,
        is_thorough: false,
        ..Certifier::new(&augmented)
    };
    let found = induction::conclude(lemmas, (&region, listed), &hints, from)?;
    Some(Induction { records, ..found })
}

/// From the witnesses of p ≥ 0, those of its product with the inequality that has this id.
fn times(witnesses: &Witnesses, inequality: &Poly, id: Constraint) -> Witnesses {
    Vec::from_iter(
        witnesses
            .iter()
            .map(|witness| witness.times(id, inequality)),
    )
}

/// The witnesses of a sum, from those of its terms.
fn sum(mut first: Witnesses, others: Vec<Witnesses>) -> Witnesses {
    for other in others {
        for (sum, witness) in first.iter_mut().zip(other) {
            sum.add(witness);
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
