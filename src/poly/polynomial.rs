//! Sparse polynomials with rational coefficients.

use super::linear::{self, Vector};
use super::rational::{add_to, product};
use super::{Monomial, Rational, int, to_f64};
use num_traits::{One, Signed};
use seqbound_verifier::format;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

/// A polynomial in numbered variables. No stored coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vector<Monomial>);

impl Serialize for Poly {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.terms())
    }
}

impl<'de> Deserialize<'de> for Poly {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let terms = Vec::<(Monomial, Rational)>::deserialize(deserializer)?;
        Ok(terms.into_iter().collect())
    }
}

impl Poly {
    /// The constant `value`.
    pub fn constant(value: Rational) -> Self {
        Self::term(Monomial::default(), value)
    }

    /// The constant `n`.
    pub fn integer(n: i64) -> Self {
        Self::constant(int(n))
    }

    /// The variable with this number.
    pub fn variable(index: usize) -> Self {
        Monomial::of([index]).into()
    }

    /// `coefficient·monomial`.
    pub fn term(monomial: Monomial, coefficient: Rational) -> Self {
        [(monomial, coefficient)].into_iter().collect()
    }

    /// Adds `coefficient·monomial`.
    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        linear::add_entry(&mut self.0, monomial, coefficient);
    }

    /// Adds `factor·other`.
    pub fn add_scaled(&mut self, other: &Self, factor: &Rational) {
        linear::add_scaled(&mut self.0, &other.0, factor);
    }

    /// The terms, by ascending monomial.
    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&Monomial, &Rational)> + ExactSizeIterator {
        self.0.iter()
    }

    /// The coefficient of a monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> Rational {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Its value, if it has no variables.
    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.coefficient(&Monomial::default()))
    }

    /// The total degree, 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.keys().next_back().map_or(0, Monomial::degree)
    }

    /// The degree in the variables that `counts` picks.
    pub fn degree_in(&self, counts: impl Fn(usize) -> bool) -> usize {
        self.0
            .keys()
            .map(|m| m.degree_in(&counts))
            .max()
            .unwrap_or(0)
    }

    /// The variables that occur.
    pub fn variables(&self) -> BTreeSet<usize> {
        self.0.keys().flat_map(Monomial::factors).collect()
    }

    /// The largest magnitude of a coefficient.
    pub fn height(&self) -> Rational {
        self.0.values().map(Signed::abs).max().unwrap_or_default()
    }

    /// `factor` times this.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.terms()
            .map(|(m, c)| (m.clone(), product(c, factor)))
            .collect()
    }

    /// This to a power.
    pub fn pow(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::integer(1), |power, _| &power * self)
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let lowered = |(monomial, coefficient): (&Monomial, &Rational)| {
            let at = monomial.factors().position(|v| v == variable)?;
            let rest = monomial.factors().enumerate().filter(|&(i, _)| i != at);
            let exponent = monomial.degree_in(|v| v == variable);
            Some((
                Monomial::of(rest.map(|(_, v)| v)),
                coefficient * int(exponent as i64),
            ))
        };
        self.terms().filter_map(lowered).collect()
    }

    /// This with each variable v replaced by the variable `rename(v)`.
    pub fn renamed(&self, rename: impl Fn(usize) -> usize) -> Self {
        self.terms()
            .map(|(m, c)| (m.renamed(&rename), c.clone()))
            .collect()
    }

    /// This with each variable v replaced, all at once, by `image(v)`; one with no image stays.
    pub fn substitute<'a>(&self, image: impl Fn(usize) -> Option<&'a Self>) -> Self {
        let mut images: HashMap<Monomial, Self> = HashMap::new();
        let mut result = Self::default();
        for (monomial, coefficient) in self.terms() {
            let kept = Monomial::of(monomial.factors().filter(|&v| image(v).is_none()));
            let replaced = Monomial::of(monomial.factors().filter(|&v| image(v).is_some()));
            let expanded = images.entry(replaced).or_insert_with_key(|replaced| {
                replaced.factors().filter_map(&image).cloned().product()
            });
            for (m, c) in expanded.terms() {
                result.add_term(m.times(&kept), product(c, coefficient));
            }
        }
        result
    }

    /// The exact value at a point, which has a coordinate for each variable that occurs.
    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        let mut sum = Rational::default();
        for (monomial, coefficient) in self.terms() {
            let term = monomial
                .factors()
                .fold(coefficient.clone(), |x, v| product(&x, &point[v]));
            add_to(&mut sum, term);
        }
        sum
    }

    /// The value at a point in floating point.
    pub fn estimate(&self, point: &[f64]) -> f64 {
        let value =
            |(m, c): (&Monomial, &Rational)| m.factors().fold(to_f64(c), |x, v| x * point[v]);
        self.terms().map(value).sum()
    }

    /// As a certificate holds it.
    pub fn to_format(&self) -> format::Polynomial {
        let term = |(m, c): (&Monomial, &Rational)| {
            let powers = m.powers().map(|(v, e)| (v as u32, e as u32)).collect();
            format::Term(format::Number(c.clone()), powers)
        };
        let mut terms: format::Polynomial = self.terms().map(term).collect();
        terms.sort_by(|a, b| a.1.cmp(&b.1));
        terms
    }

    /// From a certificate, unless a variable's number is too large for [`Monomial`].
    pub fn from_format(terms: &format::Polynomial) -> Option<Self> {
        let term = |format::Term(coefficient, powers): &format::Term| {
            let fits = powers
                .iter()
                .all(|&(v, _)| (v as usize) < super::MAX_VARIABLES);
            let factors = powers
                .iter()
                .flat_map(|&(v, e)| (0..e).map(move |_| v as usize));
            fits.then(|| (Monomial::of(factors), coefficient.0.clone()))
        };
        terms.iter().map(term).collect()
    }
}

impl From<Poly> for Vector<Monomial> {
    fn from(poly: Poly) -> Self {
        poly.0
    }
}

impl From<Monomial> for Poly {
    fn from(monomial: Monomial) -> Self {
        Self::term(monomial, Rational::one())
    }
}

impl FromIterator<(Monomial, Rational)> for Poly {
    fn from_iter<I: IntoIterator<Item = (Monomial, Rational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        for (monomial, coefficient) in terms {
            sum.add_term(monomial, coefficient);
        }
        sum
    }
}

impl AddAssign<&Poly> for Poly {
    fn add_assign(&mut self, other: &Poly) {
        self.add_scaled(other, &Rational::one());
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        Poly(self.terms().map(|(m, c)| (m.clone(), -c)).collect())
    }
}

impl Neg for Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        -&self
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        let mut difference = self.clone();
        difference.add_scaled(other, &int(-1));
        difference
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        self.terms()
            .flat_map(|(m, c)| other.terms().map(move |(n, d)| (m.times(n), product(c, d))))
            .collect()
    }
}

/// Lets either operand be owned.
macro_rules! owned_operands {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<Poly> for Poly {
            type Output = Poly;
            fn $method(self, other: Poly) -> Poly {
                (&self).$method(&other)
            }
        }
        impl $operator<&Poly> for Poly {
            type Output = Poly;
            fn $method(self, other: &Poly) -> Poly {
                (&self).$method(other)
            }
        }
        impl $operator<Poly> for &Poly {
            type Output = Poly;
            fn $method(self, other: Poly) -> Poly {
                self.$method(&other)
            }
        }
    )*};
}
owned_operands!(Add add, Sub sub, Mul mul);

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(summands: I) -> Self {
        summands.flat_map(|p| p.0).collect()
    }
}

impl std::iter::Product for Poly {
    fn product<I: Iterator<Item = Poly>>(factors: I) -> Self {
        factors.fold(Self::integer(1), |product, factor| product * factor)
    }
}
