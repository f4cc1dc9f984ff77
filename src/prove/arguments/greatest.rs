//! A first bound for all rounds, from the greatest reward R of a round. It tends to `R/(1 − δ)`, or with no discount
//! grows as `R·N`.

use crate::poly::{Poly, Rational, int};
use crate::proof::{BackwardPosition, Constraint, CycleValue, PrefixValue, Proof, Rule, Witnesses};
use crate::prove::context::Context;
use crate::prove::reachable::Invariants;
use crate::prove::solving::nonnegative::{CRUDE_WORK, Certifier};
use crate::rules::{Place, Setting};
use seqbound_verifier::format::{Clock, Formula, Number};

/// The backward induction whose value functions do not depend on the state.
pub fn induction(context: &Context, setting: &Setting, kept: &Invariants) -> Option<Proof> {
    let (model, certifier) = (
        setting.model,
        Certifier {
            work: CRUDE_WORK,
            ..Certifier::new(context)
        },
    );
    let discount = model
        .discount
        .clone()
        .filter(|discount| *discount != int(1));
    discount
        .iter()
        .all(|discount| *discount < int(1))
        .then_some(())?;
    let within = Place::Within(&kept.region);
    // One number that no round exceeds, and the witnesses of that at each position.
    let greatest = |is_last: bool| {
        let of_phase = |&phase: &usize| {
            let round = setting.during_phase(phase, is_last);
            let earned = &model.phases[phase].reward + round.last().scaled(&int(is_last.into()));
            certifier.any_shortfall(&round.inequality((-earned).into(), within, None, 0))
        };
        let all: Vec<_> = model.period().iter().map(of_phase).collect::<Option<_>>()?;
        let most = all.iter().map(|(own, _)| own).max()?.clone();
        let raised = |(own, mut witnesses): (Rational, Witnesses)| {
            witnesses
                .iter_mut()
                .for_each(|witness| witness.add_product(Vec::new(), &most - &own));
            witnesses
        };
        let witnesses = Vec::from_iter(all.into_iter().map(raised));
        Some((most, witnesses))
    };
    let ((each, steps), (first, prefixes)) = (greatest(false)?, greatest(true)?);
    let (clock, growth, coefficients) = match &discount {
        Some(discount) => {
            let limit = each / (int(1) - discount);
            (
                Clock::Geometric(Number(discount.clone())),
                0,
                [limit.clone(), (&first - limit) / discount],
            )
        }
        None => (Clock::Harmonic, 1, [each.clone(), &first - each]),
    };
    let alpha = Poly::variable(model.clock_index());
    let value = Poly::constant(coefficients[0].clone()) + alpha.scaled(&coefficients[1]);
    // There is a witness for each assignment that a place admits, even of 0 ≥ 0.
    let nothing = |round: usize, place| {
        certifier.witnesses(&setting.during(round).inequality(
            Poly::default().into(),
            place,
            None,
            0,
        ))
    };
    let mut positions = Vec::new();
    for (i, ((invariants, witnesses), mut step)) in kept
        .by_position(model)
        .into_iter()
        .zip(prefixes)
        .zip(steps)
        .enumerate()
    {
        if discount.is_none() {
            step = step
                .iter()
                .map(|witness| witness.times(Constraint::Clock, &alpha))
                .collect();
        }
        let conclusion = if i == 0 {
            nothing(1, Place::Start)?
        } else {
            Vec::new()
        };
        positions.push(BackwardPosition {
            invariants,
            prefix: vec![PrefixValue {
                value: Poly::constant(first.clone()).to_format(),
                witnesses,
            }],
            attachment: nothing(i + 1, within)?,
            cycle: vec![CycleValue {
                value: value.to_format(),
                step,
                conclusion,
            }],
        });
    }
    let formula = Formula {
        from: 1,
        clock,
        growth,
        coefficients: coefficients.map(Number).into(),
    };
    Some(Rule::Backward { formula, positions }.into())
}
