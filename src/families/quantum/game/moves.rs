//! The best move in one configuration: the greatest `tr(ρG)` over the player's states ρ, for a gain G.
//!
//! G is first written as `a·1 + b·H`, where the largest entry of H is 1. So an error is a share of b, however small the
//! values have become, and gains that differ only in a and b are solved once.

use super::ppt;
use crate::families::quantum::algebra::density::coordinates;
use crate::families::quantum::algebra::operator::Operator;
use crate::families::quantum::algebra::spectrum::top_eigenpair;
use crate::families::quantum::referee::certain;
use crate::poly::{Rational, compare, int, recognise, short_above, simplest_near, to_f64};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use std::collections::hash_map::{Entry, HashMap};
use std::rc::Rc;

/// A value with a longer denominator is rounded outward to this many leading bits.
pub(super) const VALUE_BITS: u64 = 512;
/// One that is only a bound anyway keeps this many.
const BOUND_BITS: u64 = 64;
/// No value has more binary places. That is past the smallest float, and keeps the size of a proof linear in its rounds.
const MAX_PLACES: u64 = 1600;

/// How near an eigenvector the player's state is. The score falls short by about its square.
const STATE_TOLERANCE: f64 = 1e-6;
/// About the error of a value that the solver found.
const NOISE: f64 = 1e-11;

/// The best state for a normalised gain H.
pub(super) struct Choice {
    /// At least what any state gains.
    value: Rational,
    /// Whether this state gains just that.
    is_attained: bool,
    pub state: Operator,
    pub controls: Vec<Rational>,
    /// With `ppt`, the P and Q of `value·1 − H = P + Q^Γ`.
    pub slacks: Option<[Operator; 2]>,
}

/// The best move for a gain `a·1 + b·H`.
pub(super) struct Move {
    /// At least what any move gains.
    pub value: Rational,
    /// What rounding has added to the value.
    pub surplus: Rational,
    /// b.
    pub size: Rational,
    pub choice: Rc<Choice>,
}

/// Finds the moves of one player.
pub(super) struct Moves<'a> {
    /// The player's states, if they are listed.
    states: Option<&'a [Operator]>,
    /// The dimension of the part that is transposed, for a player with `ppt`.
    second: Option<usize>,
    /// By the numerators and denominators of H.
    known: HashMap<Vec<(BigInt, BigInt)>, Rc<Choice>>,
    /// Whether the first value that no state attained looks like a simple fraction all the same.
    pub has_missed_fraction: Option<bool>,
}

impl<'a> Moves<'a> {
    pub fn new(states: Option<&'a [Operator]>, second: Option<usize>) -> Self {
        Self {
            states,
            second,
            known: HashMap::new(),
            has_missed_fraction: None,
        }
    }

    /// There is none if the search in floating point fails.
    pub fn best(&mut self, gain: &Operator) -> Option<Move> {
        let (offset, size, choice) = match self.states {
            // Listed states are compared exactly, in any scale.
            Some(states) => (int(0), int(1), Rc::new(best_among(gain, states)?)),
            None => {
                let (offset, size, shape) = normalised(gain);
                (offset, size, self.choice(&shape)?)
            }
        };
        let bound = offset + &size * &choice.value;
        let bits = if choice.is_attained {
            VALUE_BITS
        } else {
            (self.has_missed_fraction)
                .get_or_insert_with(|| recognise(&choice.value, NOISE, 100.0 * NOISE).is_some());
            BOUND_BITS
        };
        let value = round_up(bound.clone(), bits);
        Some(Move {
            surplus: &value - bound,
            value,
            size,
            choice,
        })
    }

    fn choice(&mut self, shape: &Operator) -> Option<Rc<Choice>> {
        let parts = shape.entries().flat_map(|z| [&z.re, &z.im]);
        let key = parts.map(|x| x.clone().into_raw()).collect();
        let slot = match self.known.entry(key) {
            Entry::Occupied(known) => return Some(known.get().clone()),
            Entry::Vacant(slot) => slot,
        };
        let (value, state, slacks) = match self.second {
            Some(second) => {
                ppt::optimum(shape, second).map(|best| (best.value, best.state, Some(best.slacks)))
            }
            None => best_of_all(shape).map(|(value, state)| (value, state, None)),
        }?;
        let choice = Choice {
            is_attained: compare(&shape.expectation(&state), &value).is_eq(),
            controls: coordinates(&state),
            value,
            state,
            slacks,
        };
        Some(slot.insert(Rc::new(choice)).clone())
    }
}

/// a, b and H.
fn normalised(gain: &Operator) -> (Rational, Rational, Operator) {
    let offset = gain.entry(0, 0).re.clone();
    let negated = gain.below(&offset);
    let parts = negated.entries().flat_map(|z| [z.re.abs(), z.im.abs()]);
    match parts.max_by(compare).filter(|size| !size.is_zero()) {
        Some(size) => (offset, size.clone(), negated.scaled(&-size.recip())),
        None => (offset, int(1), negated),
    }
}

fn best_among(gain: &Operator, states: &[Operator]) -> Option<Choice> {
    let values = states.iter().map(|state| gain.expectation(state));
    let (value, index) = values.zip(0..).max()?;
    Some(Choice {
        value,
        is_attained: true,
        state: states[index].clone(),
        controls: certain(index, states.len() - 1),
        slacks: None,
    })
}

/// The top eigenvalue, exactly if it is a simple fraction and else from above, and its eigenstate.
fn best_of_all(gain: &Operator) -> Option<(Rational, Operator)> {
    let (estimate, ket) = top_eigenpair(&gain.estimate())?;
    let state = Operator::projector_near(&ket, STATE_TOLERANCE)?;
    let unit = 8.0 * f64::EPSILON * to_f64(&gain.expectation(gain)).sqrt();
    let above = |step: i32| simplest_near(estimate + unit * (2f64.powi(step) - 1.0), unit);
    let mut candidates = std::iter::once(gain.expectation(&state)).chain((0..64).map_while(above));
    let value = candidates.find(|value| gain.below(value).is_positive())?;
    Some((value, state))
}

/// The value itself if it is short, and else the next number above it with this many leading bits.
pub(super) fn round_up(value: Rational, bits: u64) -> Rational {
    let leading_zeros = (value.denom().bits()).saturating_sub(value.numer().bits());
    short_above(value, (bits + leading_zeros).min(MAX_PLACES) as i32)
}
