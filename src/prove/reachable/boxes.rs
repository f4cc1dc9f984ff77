//! A box around the state of each round, from the box of the round before.

use crate::poly::{Poly, Rational, int, magnitude, ratio};
use crate::proof::Witnesses;
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Place, Region, Setting};
use crate::sos::Inequality;
use num_traits::Zero;
use rayon::prelude::*;

/// The sides of a box are multiples of about its width over this, which keeps their fractions short.
const BOX_GRID: i64 = 1024;
/// A box that is far thinner than its coordinate's size is widened to multiples of that size over this.
const THIN_GRID: i64 = 16;
/// A box that has grown to this many bits says nothing worth the arithmetic.
pub const MAX_BOX_BITS: u64 = 200;

/// About the least number that must be added to a target for it to hold.
type Estimate<'a> = &'a (dyn Fn(&Inequality) -> Option<Rational> + Sync);

/// Bounds each coordinate in each region, from the region before.
pub fn add_boxes(context: &Context, setting: &Setting, regions: &mut [Region], estimate: Estimate) {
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
        let prove = |next: &Poly| {
            let sides = [-1, 1]
                .map(|sign| setting.inequality(next.scaled(&int(-sign)).into(), place, None, 0));
            let size = magnitude(&setting.size(next, place));
            (prove_sides(context, &sides, &size, estimate), size)
        };
        let proved: Vec<_> = model.phase(round).next.par_iter().map(prove).collect();
        for (coordinate, (sides, size)) in model.state_indices().enumerate().zip(proved) {
            add_sides(&mut rest[0], coordinate, sides, &size);
        }
    }
}

/// For the targets `f` and `−f` of a coordinate of about this size, short numbers that make them at least 0.
fn prove_sides(
    context: &Context,
    sides: &[Inequality; 2],
    size: &Rational,
    estimate: Estimate,
) -> [Option<(Rational, Witnesses)>; 2] {
    let is_modest = |c: &Rational| c.numer().bits() <= c.denom().bits() + MAX_BOX_BITS;
    let estimates = [0, 1].map(|side| estimate(&sides[side]).filter(is_modest));
    let width: Rational = estimates
        .iter()
        .map(|side| side.as_ref().unwrap_or(size))
        .sum();
    // A box with no interior would leave the value function undetermined.
    let thin = width <= size * ratio(1, BOX_GRID * BOX_GRID);
    let step = match thin {
        true => size / int(THIN_GRID),
        false => magnitude(&width) / int(BOX_GRID),
    };
    [0, 1].map(|side| {
        let prove = |certifier: Certifier, bound: Rational| {
            let raised = sides[side].plus(&Poly::constant(bound.clone()).into());
            Some((bound, certifier.witnesses(&raised)?))
        };
        let (certifier, (tight, roomy)) = (
            Certifier::new(context),
            on_grid(estimates[side].as_ref()?, &step),
        );
        let tight = tight
            .filter(|_| !thin)
            .and_then(|bound| prove(certifier.hasty(), bound));
        tight.or_else(|| prove(certifier, roomy))
    })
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
