//! The ends of a root or a quotient y in a region.
//!
//! For any number c its definition says `(y − c)·slope = excess`. For `p/q` these are q and `p − cq`, each times the
//! sign of q, and for `√p` they are `y + c` and `p − c²`. Where the slope is at least 0 and the excess is negative, y
//! cannot be at least c. Likewise it cannot be at most c where the excess is positive.

use super::forks::{Formula, Move, Smooth};
use super::region::{Bound, Region};
use crate::prove::arguments::cells::algebra::{Algebra, Float, Powers, power_above, round_up};
use std::sync::Arc;

/// An end is a multiple of about the width over this, and as much beyond the true one.
const END_GRID: f64 = 1024.0;
/// A bound within this share of a polynomial's coefficients of 0 is taken for 0. Its margin is less.
const NEARLY_ZERO: f64 = 1e-6;

/// That a root or a quotient does not reach a number.
pub struct End {
    pub region: Region,
    whole: Arc<Move>,
    index: usize,
    pub at: f64,
    pub is_top: bool,
    /// The sign of the divisor.
    pub sign: f64,
    /// The number of the tree's cuts before its own.
    pub cuts: usize,
    /// On minus the slope, and on the excess with the sign that makes it negative.
    pub bounds: Vec<Bound>,
}

/// The least and the greatest value of a formula.
fn range(region: &Region, formula: &Formula) -> [f64; 2] {
    let local = region.local(formula);
    [-1.0, 1.0].map(|sign| match region.any_greatest(&local.scaled(sign)) {
        Some(most) if most.value.abs() <= NEARLY_ZERO * local.height() => 0.0,
        most => sign * most.map_or(f64::INFINITY, |most| most.value),
    })
}

/// For the low and for the high end, the sign of the divisor and how far out the intervals of the arguments reach. Where
/// the divisor can only be 0 it has both signs, and the ends cross.
fn reaches(region: &Region, y: &Smooth, unit: f64) -> Option<[(f64, f64); 2]> {
    let p = range(region, &y.argument);
    let Some(q) = y.divisor.as_ref().map(|q| range(region, q)) else {
        return Some([(1.0, -p[0].max(0.0).sqrt()), (1.0, p[1].max(0.0).sqrt())]);
    };
    let (sign, p, q) = match q {
        [low, high] if low >= 0.0 && high <= 0.0 => {
            let sign = if p[0] > 0.0 { 1.0 } else { -1.0 };
            return Some([(sign, -unit), (-sign, -unit)]);
        }
        [low, _] if low >= 0.0 => (1.0, p, q.map(f64::abs)),
        [low, high] if high <= 0.0 => (-1.0, [-p[1], -p[0]], [high.abs(), low.abs()]),
        _ => return None,
    };
    Some([
        (sign, -p[0] / q[usize::from(p[0] > 0.0)]),
        (sign, p[1] / q[usize::from(p[1] < 0.0)]),
    ])
}

impl End {
    /// Those that can be shown for one of a move's roots and quotients, after so many of the tree's cuts.
    pub fn both(region: &Region, whole: &Arc<Move>, index: usize, cuts: usize) -> Vec<Self> {
        let (y, mut ends) = (&whole.smooth[index], Vec::new());
        let unit = region.frame.radii[y.axis];
        let Some(reaches) = reaches(region, y, unit) else {
            return ends;
        };
        let width = (reaches[0].1 + reaches[1].1).abs();
        for ((sign, reach), is_top) in reaches.into_iter().zip([false, true]) {
            // An end near 0 keeps its sign if it can, as the quantity may be a divisor in turn.
            let sizes = [width.min(reach.abs()), width, unit]
                .into_iter()
                .filter(|size| size.is_normal());
            let steps =
                sizes.map(|size| power_above((size / END_GRID).max(NEARLY_ZERO * reach.abs())));
            let places = (reach == 0.0)
                .then_some(0.0)
                .into_iter()
                .chain(steps.map(|step| round_up(reach + step, step)));
            let places = places.map(|at| if is_top { at } else { -at });
            let mut places =
                places.filter(|at| at.is_finite() && (y.divisor.is_some() || *at > 0.0));
            let cuts = cuts + ends.len();
            ends.extend(places.find_map(|at| {
                let (region, whole) = (region.clone(), whole.clone());
                Self {
                    region,
                    whole,
                    index,
                    at,
                    is_top,
                    sign,
                    cuts,
                    bounds: Vec::new(),
                }
                .shown()
            }));
        }
        ends
    }

    pub fn quantity(&self) -> &Smooth {
        &self.whole.smooth[self.index]
    }

    /// The slope, and the excess with the sign that makes it negative, given each formula in local coordinates.
    pub fn sides<A: Algebra>(&self, local: impl Fn(&Formula) -> A) -> [A; 2] {
        let (y, frame) = (self.quantity(), &self.region.frame);
        let argument = local(&y.argument).scaled(self.sign);
        let (slope, known) = match &y.divisor {
            Some(q) => (local(q).scaled(self.sign), local(q).scaled(self.sign)),
            None => {
                let own = A::term(Powers::of(y.axis), frame.radii[y.axis])
                    .plus(A::number(frame.centres[y.axis]));
                (own.plus(A::number(self.at)), A::number(self.at))
            }
        };
        let excess = argument.plus(known.scaled(-self.at));
        [slope, excess.scaled(if self.is_top { 1.0 } else { -1.0 })]
    }

    fn shown(mut self) -> Option<Self> {
        let [slope, excess]: [Float; 2] = self.sides(|formula| self.region.local(formula));
        let excess = self
            .region
            .any_greatest(&excess)
            .filter(|most| most.value < 0.0)?;
        let fall = self.region.any_greatest(&slope.scaled(-1.0));
        self.bounds = vec![
            fall.filter(|most| most.value <= NEARLY_ZERO * slope.height())?,
            excess,
        ];
        Some(self)
    }
}
