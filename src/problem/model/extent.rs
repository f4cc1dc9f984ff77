//! Boxes that hold the solutions of polynomial inequalities, by exact interval arithmetic.

use super::sequential::Model;
use crate::poly::{Monomial, Poly, Rational, exact_root, int, power_of_two, to_f64};
use num_bigint::BigInt;
use num_traits::Signed;
use std::collections::BTreeMap;

/// Longer bounds and larger inequalities are passed over, so that this stays quick.
const MAX_BOUND_BITS: u64 = 256;
const MAX_INEQUALITY_BITS: u64 = 4096;
/// How often the intervals of a case are narrowed by each of its constraints.
const PASSES: usize = 4;

/// A point of the extended real line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Below,
    At(Rational),
    Above,
}

impl End {
    /// `x`, unless it is too long.
    fn short(x: Rational, otherwise: Self) -> Self {
        if total_bits(&x) <= MAX_BOUND_BITS {
            Self::At(x)
        } else {
            otherwise
        }
    }

    /// The product, where 0·∞ = 0 as an end is never attained at infinity.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let zero = Self::At(int(0));
        match (self, other) {
            (Self::At(a), Self::At(b)) => Self::At(a * b),
            _ if *self == zero || *other == zero => zero,
            _ if (*self > zero) == (*other > zero) => Self::Above,
            _ => Self::Below,
        }
    }

    pub(crate) fn finite(self) -> Option<Rational> {
        match self {
            Self::At(x) => Some(x),
            _ => None,
        }
    }
}

/// The least and the greatest value.
pub(crate) type Interval = [End; 2];

/// The product of two intervals.
pub(crate) fn product([a, b]: &Interval, [c, d]: &Interval) -> Interval {
    let mut corners = [a.times(c), a.times(d), b.times(c), b.times(d)];
    corners.sort();
    let [least, _, _, most] = corners;
    [least, most]
}

impl Model {
    /// For each variable, an interval outside which one of these is negative, if one is seen at once.
    pub(crate) fn extents_under(&self, constraints: &[Poly]) -> Vec<Option<(Rational, Rational)>> {
        let count = self.clock_index();
        let mut extents = Extents::new(std::iter::repeat_n(None, count));
        let mut passes = std::iter::repeat_n(constraints, PASSES).flatten();
        let has_solutions = passes.all(|g| extents.narrow(g));
        (0..count)
            .map(|v| extents.bounded(v).filter(|_| has_solutions))
            .collect()
    }
}

/// An interval for each variable.
#[derive(Clone)]
pub(crate) struct Extents(pub(crate) Vec<Interval>);

impl Extents {
    /// From each variable's own bounds, if it has any.
    pub(crate) fn new(bounds: impl Iterator<Item = Option<(Rational, Rational)>>) -> Self {
        let interval = |bounds: Option<(Rational, Rational)>| match bounds {
            Some((low, high)) => [End::short(low, End::Below), End::short(high, End::Above)],
            None => [End::Below, End::Above],
        };
        Self(bounds.map(interval).collect())
    }

    /// Narrows the intervals by `g ≥ 0`, and says whether that may still have a solution in them.
    pub(crate) fn narrow(&mut self, g: &Poly) -> bool {
        let Some(parts) = parts(g) else {
            return true;
        };
        let tops: Vec<_> = parts
            .iter()
            .map(|(&only, part)| self.top(part, only))
            .collect();
        let unbounded = tops.iter().filter(|top| top.is_none()).count();
        let sum: Rational = tops.iter().flatten().sum();
        if unbounded == 0 && sum.is_negative() {
            return false;
        }
        for ((only, part), top) in parts.iter().zip(tops) {
            if let Some(v) = *only
                && unbounded == usize::from(top.is_none())
            {
                let [low, high] = solve(part, v, &sum - top.unwrap_or_default());
                let [old_low, old_high] = self.0[v].clone();
                self.0[v] = [low.max(old_low), high.min(old_high)];
                if self.0[v][0] > self.0[v][1] {
                    return false;
                }
            }
        }
        true
    }

    /// An interval that holds a polynomial's values.
    pub(crate) fn range(&self, poly: &Poly) -> Interval {
        let top = |(&only, part): (&Option<usize>, &Poly)| match only {
            // A convex parabola is greatest at an end.
            Some(v) if part.degree() == 2 && dome(part, v).is_none() => {
                let [a, b] = [2, 1].map(|n| part.coefficient(&Monomial::of(vec![v; n])));
                let (low, high) = self.bounded(v)?;
                [low, high].map(|x| (&a * &x + &b) * x).into_iter().max()
            }
            _ => self.top(part, only),
        };
        let most = |poly: &Poly| parts(poly)?.iter().map(top).sum::<Option<Rational>>();
        [
            most(&-poly).map_or(End::Below, |most| End::At(-most)),
            most(poly).map_or(End::Above, End::At),
        ]
    }

    /// An upper bound on a polynomial, which may be in `only` one variable.
    fn top(&self, poly: &Poly, only: Option<usize>) -> Option<Rational> {
        if let Some(v) = only
            && let Some((centre, depth, 2)) = dome(poly, v)
        {
            let [low, high] = self.0[v].clone();
            let nearest = End::At(centre.clone()).max(low).min(high).finite()?;
            return Some(depth * (centre.pow(2) - (nearest - &centre).pow(2)));
        }
        let top = |(monomial, coefficient): (&Monomial, &Rational)| {
            let start = [End::At(coefficient.clone()), End::At(coefficient.clone())];
            let times = |so_far, (v, exponent)| product(&so_far, &self.power(v, exponent));
            let [_, top] = monomial.powers().fold(start, times);
            top.finite()
                .filter(|top| total_bits(top) <= MAX_INEQUALITY_BITS)
        };
        poly.terms().map(top).sum()
    }

    fn power(&self, v: usize, exponent: usize) -> [End; 2] {
        let (zero, [low, high]) = (End::At(int(0)), &self.0[v]);
        let [a, b] = [low, high].map(|x| (1..exponent).fold(x.clone(), |power, _| power.times(x)));
        if exponent.is_multiple_of(2) && *low < zero && zero < *high {
            [zero, a.max(b)]
        } else {
            [a.clone().min(b.clone()), a.max(b)]
        }
    }

    /// The interval of a variable, if it is bounded.
    pub(crate) fn bounded(&self, v: usize) -> Option<(Rational, Rational)> {
        let [low, high] = self.0[v].clone();
        low.finite().zip(high.finite())
    }

    /// A guess at where a variable lies, from the sizes at which the constraints' terms balance.
    pub(crate) fn guess<'a>(
        &self,
        v: usize,
        constraints: impl Iterator<Item = &'a Poly>,
    ) -> (Rational, Rational) {
        let logarithm = |x: &Rational| to_f64(x).abs().log2();
        let sizes = constraints.flat_map(|g| {
            let constant = logarithm(&g.coefficient(&Monomial::default()));
            let terms = g.terms().filter(|(m, _)| m.factors().any(|w| w == v));
            terms.map(move |(m, c)| (constant - logarithm(c)) / m.degree() as f64)
        });
        let size = sizes.filter(|size| size.is_finite()).reduce(f64::max);
        let radius = power_of_two(size.map_or(0, |size| size.ceil() as i32));
        match self.0[v].clone().map(End::finite) {
            [Some(low), _] => (low.clone(), low + radius * int(2)),
            [_, Some(high)] => (&high - radius * int(2), high),
            _ => (-&radius, radius),
        }
    }
}

/// A polynomial as one in each single variable, and other terms, unless it is too large.
fn parts(poly: &Poly) -> Option<BTreeMap<Option<usize>, Poly>> {
    if poly.terms().map(|(_, c)| total_bits(c)).sum::<u64>() > MAX_INEQUALITY_BITS {
        return None;
    }
    let mut parts: BTreeMap<Option<usize>, Poly> = BTreeMap::new();
    for (monomial, coefficient) in poly.terms() {
        let only = (monomial.factors().next()).filter(|_| monomial.powers().count() == 1);
        let part = parts.entry(only).or_default();
        part.add_term(monomial.clone(), coefficient.clone());
    }
    Some(parts)
}

/// `(c, a, n)` if the polynomial is a constant less `a·(x − c)ⁿ`, with a > 0 and n even. Unless n is 2,
/// that is seen only for c = 0.
fn dome(poly: &Poly, v: usize) -> Option<(Rational, Rational, usize)> {
    let (leading, coefficient) = poly.terms().next_back()?;
    let degree = leading.degree();
    let is_dome = coefficient.is_negative()
        && (degree == 2 || (degree.is_multiple_of(2) && poly.terms().len() == 1));
    let centre = -poly.coefficient(&Monomial::of([v])) / (coefficient * int(2));
    is_dome.then(|| (centre, -coefficient, degree))
}

/// An interval that holds each x with `poly(x) + rest ≥ 0`, given that there is one.
fn solve(poly: &Poly, v: usize, rest: Rational) -> [End; 2] {
    let slope = poly.coefficient(&Monomial::of([v]));
    if let Some((centre, depth, degree)) = dome(poly, v) {
        let radius = root_above(&(rest / depth + centre.pow(2)), degree as u32);
        [
            End::short(&centre - &radius, End::Below),
            End::short(centre + radius, End::Above),
        ]
    } else if poly.degree() > 1 {
        [End::Below, End::Above]
    } else if slope.is_positive() {
        [End::short(-rest / slope, End::Below), End::Above]
    } else {
        [End::Below, End::short(-rest / slope, End::Above)]
    }
}

/// The nth root of `max(x, 0)` if that is rational, and else a short number a little above it.
pub(crate) fn root_above(x: &Rational, n: u32) -> Rational {
    if !x.is_positive() {
        return int(0);
    }
    if let Some(root) = exact_root(x, n) {
        return root;
    }
    let step = power_of_two((x.numer().bits() as i32 - x.denom().bits() as i32) / n as i32 - 4);
    let steps: BigInt = (x / step.pow(n as i32)).to_integer().nth_root(n) + 1;
    step * steps
}

/// The lengths of the numerator and the denominator together.
pub(crate) fn total_bits(x: &Rational) -> u64 {
    x.numer().bits() + x.denom().bits()
}
