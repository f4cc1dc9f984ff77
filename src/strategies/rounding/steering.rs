//! Adjusts controls in their last digits so that the state stays short, and the run can be exact. Under
//! nonlinear dynamics the state's length would otherwise double in each round.

use super::rounder::Rounder;
use crate::poly::{Poly, Rational, bits, power_of_two, to_f64};
use crate::strategies::meter::fraction_work;

/// A coordinate of the state with more bits than this is steered to a shorter value.
const LONG_BITS: u64 = 400;
/// One with more than this is past steering.
const MAX_BITS: u64 = 4000;
/// A control on a bound first moves inward by this power of two of its range, to leave room to steer either way.
const ROOM: i32 = -40;

/// The adjusted choice, if the dynamics are nonlinear polynomials whose state can be kept short.
pub(crate) fn steer(rounder: &mut Rounder, choice: &[Rational]) -> Option<Vec<Rational>> {
    let playable = rounder.objective.playable;
    let states = playable.state_indices();
    let dynamics = || playable.stages.iter().flat_map(|stage| &stage.next);
    let degree = dynamics()
        .map(|f| f.degree_in(|v| states.contains(&v)))
        .max()?;
    if degree <= 1
        || playable.controls() == 0
        || dynamics().any(|f| f.degree_in(|v| v >= states.end) > 0)
    {
        return None;
    }
    let mut choice = choice.to_vec();
    let start = playable.stage(0).next.iter();
    let mut state: Vec<_> = start
        .map(|s| s.evaluate(&choice[playable.span(0)]))
        .collect();
    for round in 1..playable.rounds {
        let stage = playable.stage(round);
        let length = degree as u64 * state.iter().map(bits).max()?;
        if length > 4 * MAX_BITS {
            return None;
        }
        rounder
            .meter
            .spend(4 * stage.terms() * fraction_work(length))?;
        let constants: Vec<_> = state.into_iter().map(Poly::constant).collect();
        let at_state = |f: &Poly| f.substitute(|v| constants.get(v.checked_sub(states.start)?));
        let next: Vec<_> = stage.next.iter().map(at_state).collect();
        let point = shorten(rounder, &next, playable.point(&choice, round));
        choice[playable.span(round)].clone_from_slice(&point[playable.parameters..]);
        state = next.iter().map(|next| next.evaluate(&point)).collect();
        if state.iter().any(|x| bits(x) > MAX_BITS) {
            return None;
        }
    }
    Some(choice)
}

/// Moves the controls of `point` so that as many as possible of the long values of `next` become short.
fn shorten(rounder: &mut Rounder, next: &[Poly], mut point: Vec<Rational>) -> Vec<Rational> {
    let objective = rounder.objective;
    let movable = rounder.movable(&point, objective.playable.parameters, |_| false);
    let mut targets = Vec::new();
    for coordinate in next {
        let is_linear = movable
            .iter()
            .any(|&v| coordinate.degree_in(|w| w == v) == 1);
        if !is_linear || bits(&coordinate.evaluate(&point)) <= LONG_BITS {
            continue;
        }
        // A control on the boundary needs a little room first.
        let steered = [false, true].into_iter().find_map(|needs_room| {
            let mut start = point.clone();
            for &v in movable.iter().filter(|_| needs_room) {
                let inward = objective.axes[v].middle() - &start[v];
                start[v] += short(&(inward * power_of_two(ROOM)));
            }
            let target = coordinate - Poly::constant(short(&coordinate.evaluate(&start)));
            let point = rounder.solved(start, targets.iter().chain([&target]), &movable)?;
            Some((point, target))
        });
        if let Some((steered, target)) = steered {
            point = steered;
            targets.push(target);
        }
    }
    point
}

/// The nearest float, as a fraction.
fn short(x: &Rational) -> Rational {
    Rational::from_float(to_f64(x)).unwrap_or_default()
}
