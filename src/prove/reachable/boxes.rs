//! A box around the state of each round, from the box of the round before.

use crate::poly::{Poly, Rational, bits, int, magnitude, ratio};
use crate::proof::Witnesses;
use crate::prove::context::Context;
use crate::prove::solving::bernstein;
use crate::prove::solving::intervals::{Intervals, LowerBound};
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Place, Region, Setting};
use crate::sos::{Affine, Function, Inequality};
use num_traits::{Signed, Zero};
use rayon::prelude::*;

/// The sides of a box are multiples of about its width over this, which keeps their fractions short.
const BOX_GRID: i64 = 1024;
/// A box that is far thinner than its coordinate's size is widened to multiples of that size over this.
const THIN_GRID: i64 = 16;
/// A box that has grown to this many bits says nothing worth the arithmetic.
pub const MAX_BOX_BITS: u64 = 200;
/// A box that no solver will see may grow about as far as a float can.
const MAX_INTERVAL_BITS: u64 = 1000;
/// The share of the time left in which the solver may narrow boxes. Later rounds get intervals alone.
const SOLVER_SHARE: f64 = 0.3;

/// Which sides of the boxes are worth a sum of squares. The others come from intervals.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// None.
    Intervals,
    /// Those for which intervals are known to be loose, or have just failed.
    WhereLoose,
    /// All but those for which intervals are exact.
    Everywhere,
}

/// That `−x` or `x` is at most some number after a round.
struct Side<'a> {
    /// Its target is to be raised by that number.
    inequality: Inequality,
    by_intervals: Option<LowerBound<'a>>,
    /// About the least such number.
    estimate: Option<Rational>,
    may_solve: bool,
}

/// Bounds each coordinate in each region, from the region before.
pub fn add_boxes(context: &Context, setting: &Setting, regions: &mut [Region], care: Care) {
    let hurried = &context.within(context.budget.share(SOLVER_SHARE));
    let model = setting.model;
    for round in 1..=regions.len() {
        let (earlier, rest) = regions.split_at_mut(round - 1);
        let is_like_the_last = || model.phase_index(round) == model.phase_index(round - 1);
        let place = match &*earlier {
            [.., a, b] if a.guards == b.guards && is_like_the_last() => {
                rest[0] = b.clone();
                continue;
            }
            [.., before] => Place::Within(before),
            [] => Place::Start,
        };
        if context.budget.is_spent() {
            return;
        }
        let setting = setting.during_phase(model.phase_index(round), false);
        let domain = setting.inequality(Affine::default(), place, None, 0).domain;
        let intervals = Intervals::new(&domain);
        let guessed = &rest[0].extents;
        let prove = |(i, next): (usize, &Poly)| {
            let sides = [-1, 1].map(|sign| {
                let inequality =
                    setting.inequality(next.scaled(&int(-sign)).into(), place, None, 0);
                let signed = Poly::variable(model.state_indices().start + i).scaled(&int(sign));
                let was_bounded = match place {
                    Place::Start => true,
                    Place::Within(before) => {
                        before.guards.iter().any(|g| (g + &signed).degree() == 0)
                    }
                };
                Side::new(hurried, inequality, intervals.as_ref(), care, was_bounded)
            });
            let mut size = magnitude(&setting.size(next, place));
            // The extent of a derived quantity is a guess for all rounds together, and can be far too wide.
            let ends = sides.iter().flat_map(|side| &side.estimate);
            if let Some(furthest) = ends.map(Signed::abs).max()
                && !domain.definitions.is_empty()
            {
                size = size.min(magnitude(&furthest.max(guessed[i].1.abs())));
            }
            (prove_sides(context, &sides, &size), size)
        };
        let proved: Vec<_> = model
            .phase(round)
            .next
            .par_iter()
            .enumerate()
            .map(prove)
            .collect();
        for (coordinate, (sides, size)) in model.state_indices().enumerate().zip(proved) {
            add_sides(&mut rest[0], coordinate, sides, &size);
        }
    }
}

impl<'a> Side<'a> {
    fn new(
        context: &Context,
        inequality: Inequality,
        intervals: Option<&'a Intervals>,
        care: Care,
        was_bounded: bool,
    ) -> Self {
        let by_intervals = intervals.and_then(|all| all.lower(&inequality.target.constant));
        let may_solve = match (care, &by_intervals) {
            (Care::Intervals, _) => false,
            (Care::WhereLoose, None) => was_bounded,
            (Care::WhereLoose, Some(bound)) => bound.is_loose(),
            (Care::Everywhere, bound) => bound.is_none() || !bernstein::is_exact(&inequality),
        };
        let by_squares = (may_solve && !context.budget.is_spent())
            .then(|| Certifier::new(context).shortfall(&inequality.leaner()));
        let estimates =
            (by_intervals.iter().map(LowerBound::shortfall)).chain(by_squares.flatten());
        let most_bits = match care {
            Care::Intervals => MAX_INTERVAL_BITS,
            _ => MAX_BOX_BITS,
        };
        Self {
            estimate: (estimates.min())
                .filter(|c| c.numer().bits() <= c.denom().bits() + most_bits),
            inequality,
            by_intervals,
            may_solve,
        }
    }

    /// A multiple of `step` that is such a number, with its witnesses.
    fn prove(
        &self,
        context: &Context,
        step: &Rational,
        is_thin: bool,
    ) -> Option<(Rational, Witnesses)> {
        let prove = |certifier: Certifier, bound: Rational| {
            let by_squares = || {
                certifier.witnesses(&self.inequality.plus(&Poly::constant(bound.clone()).into()))
            };
            let witnesses = (self.by_intervals.as_ref())
                .and_then(|known| known.witnesses(&bound))
                .or_else(|| self.may_solve.then(by_squares)?)?;
            Some((bound, witnesses))
        };
        let (certifier, estimate) = (Certifier::new(context), self.estimate.as_ref()?);
        // A coordinate that stays away from 0 may be a denominator, so its box must stay away too.
        let definitions = &self.inequality.domain.definitions;
        let keeps_sign = estimate.is_negative()
            && bits(estimate) <= MAX_BOX_BITS
            && definitions.iter().any(|y| y.function == Function::Quotient);
        let step = &match keeps_sign {
            true => step.clone().min(magnitude(estimate) / int(THIN_GRID)),
            false => step.clone(),
        };
        let (tight, roomy) = on_grid(estimate, step);
        let without_solver = || {
            let by_intervals = self.by_intervals.as_ref()?;
            let (_, bound) = on_grid(&by_intervals.shortfall(), step);
            by_intervals
                .witnesses(&bound)
                .map(|witnesses| (bound, witnesses))
        };
        (tight.filter(|_| !is_thin))
            .and_then(|bound| prove(certifier.hasty(), bound))
            .or_else(|| prove(certifier, roomy))
            .or_else(without_solver)
    }
}

/// Short numbers for both sides of a coordinate of about this size.
fn prove_sides(
    context: &Context,
    sides: &[Side; 2],
    size: &Rational,
) -> [Option<(Rational, Witnesses)>; 2] {
    let width: Rational = (sides
        .iter()
        .map(|side| side.estimate.as_ref().unwrap_or(size)))
    .sum();
    // A box with no interior would leave the value function undetermined.
    let is_thin = width <= size * ratio(1, BOX_GRID * BOX_GRID);
    let step = match is_thin {
        true => size / int(THIN_GRID),
        false => magnitude(&width) / int(BOX_GRID),
    };
    sides
        .each_ref()
        .map(|side| side.prove(context, &step, is_thin))
}

/// Adds to a region that `−x` and `x` are at most these numbers, for coordinate i, which is variable v.
fn add_sides(
    region: &mut Region,
    (i, v): (usize, usize),
    sides: [Option<(Rational, Witnesses)>; 2],
    size: &Rational,
) {
    let (low, high) = &mut region.extents[i];
    for (side, sign) in sides.into_iter().zip([-1, 1]) {
        let Some((bound, witnesses)) = side else {
            continue;
        };
        let guard = Poly::constant(bound.clone()) - Poly::variable(v).scaled(&int(sign));
        if !region.guards.contains(&guard) {
            region.guards.push(guard);
            region.witnesses.push(witnesses);
        }
        *(if sign < 0 { &mut *low } else { &mut *high }) = bound * int(sign);
    }
    if low >= high {
        *high = &*low + size;
    }
}

/// Multiples of `step` to try as an upper bound: the estimate itself if it seems to be one, and one with room
/// to spare.
fn on_grid(estimate: &Rational, step: &Rational) -> (Option<Rational>, Rational) {
    let steps = estimate / step;
    let nearest = steps.round();
    let is_multiple = ((&steps - &nearest) * int(BOX_GRID)).trunc().is_zero();
    (
        is_multiple.then(|| &nearest * step),
        (nearest + int(1)) * step,
    )
}
