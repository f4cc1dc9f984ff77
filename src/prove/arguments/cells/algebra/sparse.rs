//! Polynomials whose monomials fit a machine word.

use num_traits::Zero;
use std::ops::{Add, AddAssign, Mul};

/// The bits of one exponent.
const BITS: usize = 4;
pub const MAX_AXES: usize = 64 / BITS;
/// The greatest degree whose square has exponents that fit.
pub const MAX_DEGREE: usize = (1 << (BITS - 1)) - 1;

/// A monomial. A sum of two is their product, and a divisor comes before its multiples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Powers(u64);

impl Powers {
    pub const ONE: Self = Self(0);

    pub fn of(axis: usize) -> Self {
        Self(1 << (BITS * axis))
    }

    pub fn exponent(self, axis: usize) -> usize {
        (self.0 >> (BITS * axis)) as usize % (1 << BITS)
    }

    /// The axes, ascending, each as often as its exponent.
    pub fn factors(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let axis = (self.0 > 0).then(|| self.0.trailing_zeros() as usize / BITS)?;
            self = self.without(axis);
            Some(axis)
        })
    }

    /// Its axis, if it is one alone.
    pub fn as_axis(self) -> Option<usize> {
        self.factors().next().filter(|&axis| self == Self::of(axis))
    }

    pub fn degree(self) -> usize {
        self.factors().count()
    }

    /// This over one of its factors.
    pub fn without(self, axis: usize) -> Self {
        Self(self.0 - Self::of(axis).0)
    }

    /// Two monomials of nearly equal degree whose product it is.
    pub fn halves(self) -> [Self; 2] {
        let half = |first| self.factors().skip(first).step_by(2).map(Self::of);
        [0, 1].map(|first| half(first).fold(Self::ONE, Add::add))
    }

    /// Adds it and its divisors to a sorted list that holds the divisors of its members.
    pub fn add_divisors_to(self, list: &mut Vec<Self>) {
        if let Err(at) = list.binary_search(&self) {
            list.insert(at, self);
            (self.factors()).for_each(|axis| self.without(axis).add_divisors_to(list));
        }
    }
}

impl Add for Powers {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// Terms by ascending monomial, none of them zero.
#[derive(Clone, Debug, Default)]
pub struct Sparse<T>(pub Vec<(Powers, T)>);

pub type Float = Sparse<f64>;

impl<T: Clone + Zero + AddAssign> Sparse<T>
where
    for<'a> &'a T: Mul<Output = T>,
{
    pub fn from_terms(mut terms: Vec<(Powers, T)>) -> Self {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|later, earlier| {
            let is_like = later.0 == earlier.0;
            if is_like {
                earlier.1 += std::mem::replace(&mut later.1, T::zero());
            }
            is_like
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    pub fn sum(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        Self::from_terms(self.0)
    }

    pub fn product(&self, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() * other.0.len());
        for (a, x) in &self.0 {
            terms.extend(other.0.iter().map(|(b, y)| (*a + *b, x * y)));
        }
        Self::from_terms(terms)
    }

    pub fn coefficient(&self, monomial: Powers) -> T {
        let at = self.0.binary_search_by_key(&monomial, |term| term.0);
        at.map_or_else(|_| T::zero(), |at| self.0[at].1.clone())
    }

    pub fn monomials(&self) -> impl Iterator<Item = Powers> + Clone {
        self.0.iter().map(|term| term.0)
    }

    /// The terms whose monomials pass a test.
    pub fn part(&self, keeps: impl Fn(Powers) -> bool) -> Self {
        Self(Vec::from_iter(
            self.0.iter().filter(|t| keeps(t.0)).cloned(),
        ))
    }
}

/// What is done alike in floating point and exactly.
pub trait Algebra: Clone {
    /// A polynomial whose coefficients are these very floats.
    fn from_float(poly: &Float) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Each monomial, with its coefficient as a constant polynomial.
    fn summands(&self) -> impl Iterator<Item = (Powers, Self)>;

    fn term(monomial: Powers, coefficient: f64) -> Self {
        Self::from_float(&Float::from_terms(vec![(monomial, coefficient)]))
    }

    fn number(value: f64) -> Self {
        Self::term(Powers::ONE, value)
    }

    fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::number(factor))
    }

    /// This with each axis replaced by its image.
    fn compose(&self, images: &[Self]) -> Self {
        let image = |(monomial, coefficient): (Powers, Self)| {
            (monomial.factors()).fold(coefficient, |product, axis| product.times(&images[axis]))
        };
        self.summands()
            .map(image)
            .fold(Self::number(0.0), Self::plus)
    }
}

impl Algebra for Float {
    fn from_float(poly: &Float) -> Self {
        poly.clone()
    }

    fn plus(self, other: Self) -> Self {
        self.sum(other)
    }

    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }

    fn summands(&self) -> impl Iterator<Item = (Powers, Self)> {
        self.0.iter().map(|&(m, c)| (m, Self::number(c)))
    }
}

impl Float {
    /// The largest magnitude of a coefficient.
    pub fn height(&self) -> f64 {
        self.0.iter().map(|term| term.1.abs()).fold(0.0, f64::max)
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        let value = |&(m, c): &(Powers, f64)| m.factors().fold(c, |x, axis| x * point[axis]);
        self.0.iter().map(value).sum()
    }

    pub fn derivative(&self, axis: usize) -> Self {
        let own = self.0.iter().filter(|term| term.0.exponent(axis) > 0);
        Self(
            own.map(|&(m, c)| (m.without(axis), c * m.exponent(axis) as f64))
                .collect(),
        )
    }

    /// The linear polynomial that touches it at a point.
    pub fn tangent(&self, point: &[f64]) -> Self {
        let mut terms = vec![(Powers::ONE, self.at(point))];
        for (axis, x) in point.iter().enumerate() {
            let slope = self.derivative(axis).at(point);
            terms.extend([(Powers::of(axis), slope), (Powers::ONE, -slope * x)]);
        }
        Self::from_terms(terms)
    }

    pub fn mentions(&self, is_axis: impl Fn(usize) -> bool) -> bool {
        self.monomials().flat_map(Powers::factors).any(is_axis)
    }
}
