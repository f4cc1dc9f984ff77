//! Bounds on a polynomial over a box, and their witnesses, with no solver.
//!
//! On a box, the products `Π C(d, i)·t^i·(1 − t)^(d − i)` of its facets are at least 0 and sum to 1. A
//! polynomial is a combination of them, so it is at least the least of those Bernstein coefficients. That
//! is exact if it has degree 1 in each variable, and else the closer the smaller the box is.

use crate::poly::{Monomial, Poly, Rational, add_to, int, product};
use crate::proof::{Witness, Witnesses};
use crate::sos::{Domain, Inequality};
use num_integer::binomial;
use num_traits::Signed;
use std::collections::BTreeMap;

/// The most Bernstein coefficients of terms that are bounded together. Each is a block of the certificate.
const MAX_BERNSTEIN_GROUP: usize = 128;
/// The most for a single term, which cannot be split.
const MAX_BERNSTEIN_TERM: usize = 4096;

/// A number that the known part of the target is at least, if its variables lie in a box.
pub fn least(inequality: &Inequality) -> Option<Rational> {
    let of_choice =
        |(target, domain): (Poly, Domain)| Some(Expansion::new(&target, &domain)?.least());
    let all: Option<Vec<Rational>> = choices(inequality)?.map(of_choice).collect();
    all?.into_iter().min()
}

/// Whether [`least`] is the true minimum, as it is for a multilinear target on nothing but a box.
pub fn is_exact(inequality: &Inequality) -> bool {
    let is_exact = |(target, domain): (Poly, Domain)| {
        let is_side = |g: &Poly| g.degree() <= 1 && g.variables().len() <= 1;
        let is_multilinear = target
            .terms()
            .all(|(m, _)| m.powers().all(|(_, power)| power == 1));
        let is_one_group = target.variables().len() <= MAX_BERNSTEIN_GROUP.ilog2() as usize;
        let is_box =
            domain.inequalities.iter().all(is_side) && domain.equalities.iter().all(Poly::is_zero);
        is_multilinear && is_one_group && is_box && domain.matrices.is_empty()
    };
    choices(inequality).is_some_and(|mut all| all.all(is_exact))
}

/// The witnesses of an inequality with no unknowns, if [`least`] is at least 0.
pub fn witnesses(inequality: &Inequality) -> Option<Witnesses> {
    let expand = |(target, domain): (Poly, Domain)| {
        Expansion::new(&target, &domain).filter(|expansion| !expansion.least().is_negative())
    };
    let all: Vec<Expansion> = choices(inequality)?.map(expand).collect::<Option<_>>()?;
    Some(
        all.iter()
            .map(|expansion| expansion.witness(&inequality.domain))
            .collect(),
    )
}

/// The target and the constraints under each admissible assignment of the finite variables.
fn choices(inequality: &Inequality) -> Option<impl Iterator<Item = (Poly, Domain)>> {
    let choices = inequality.domain.choices().ok()?.into_iter();
    let target = &inequality.target.constant;
    Some(choices.map(|(assignment, domain)| (target.substitute(|v| assignment.get(&v)), domain)))
}

/// A constraint `slope·(x − at) ≥ 0` on one variable.
#[derive(Clone)]
pub(super) struct Facet {
    pub index: usize,
    pub slope: Rational,
    pub at: Rational,
}

/// A polynomial as a sum of groups of terms, each in the Bernstein basis of its own variables.
pub(super) struct Expansion(Vec<Group>);

struct Group {
    /// For each variable, its lower and its upper facet, and its degree.
    axes: Vec<([Facet; 2], usize)>,
    /// With the last axis fastest.
    coefficients: Vec<Rational>,
}

/// A degree for each variable that occurs.
type Degrees = BTreeMap<usize, usize>;

impl Expansion {
    fn new(poly: &Poly, domain: &Domain) -> Option<Self> {
        Self::between(poly, |v| facets(v, domain))
    }

    /// On the box that has these lower and upper facets for each variable.
    pub fn between(poly: &Poly, facets: impl Fn(usize) -> Option<[Facet; 2]>) -> Option<Self> {
        let count =
            |degrees: &Degrees| (degrees.values()).fold(1, |n: usize, d| n.saturating_mul(d + 1));
        let mut groups: Vec<(Degrees, Poly)> = Vec::new();
        // Terms of high degree first, so that those which divide them can join them.
        for (monomial, coefficient) in poly.terms().rev() {
            let joined = |mut degrees: Degrees| {
                for (v, power) in monomial.powers() {
                    let degree = degrees.entry(v).or_default();
                    *degree = power.max(*degree);
                }
                degrees
            };
            let has_room = |(degrees, _): &(Degrees, Poly)| {
                count(&joined(degrees.clone())) <= MAX_BERNSTEIN_GROUP.max(count(degrees))
            };
            let at = groups.iter().position(has_room).unwrap_or_else(|| {
                groups.push(Default::default());
                groups.len() - 1
            });
            let (degrees, sum) = &mut groups[at];
            *degrees = joined(std::mem::take(degrees));
            sum.add_term(monomial.clone(), coefficient.clone());
        }
        let group = |(degrees, sum): &(Degrees, Poly)| {
            (count(degrees) <= MAX_BERNSTEIN_TERM).then(|| Group::new(sum, degrees, &facets))?
        };
        groups.iter().map(group).collect::<Option<_>>().map(Self)
    }

    pub fn least(&self) -> Rational {
        self.0.iter().map(Group::least).sum()
    }

    /// Whether the least coefficient of each group is its value at a corner of the box, and so its minimum.
    pub fn is_least_at_corners(&self) -> bool {
        self.0.iter().all(Group::is_least_at_corner)
    }

    /// Products of facets, by their indices, and weights with which they sum to the polynomial less [`Self::least`].
    pub fn products(&self) -> impl Iterator<Item = (Vec<usize>, Rational)> {
        self.0.iter().flat_map(Group::products)
    }

    /// `poly = least + Σ (coefficient − least of its group)·product`.
    fn witness(&self, domain: &Domain) -> Witness {
        let (mut witness, products) = (Witness::default(), self.products());
        for (facets, weight) in products.chain([(Vec::new(), self.least())]) {
            witness.add_product(
                facets.into_iter().map(|index| domain.id(index)).collect(),
                weight,
            );
        }
        witness
    }
}

impl Group {
    fn new(
        poly: &Poly,
        degrees: &Degrees,
        facets: impl Fn(usize) -> Option<[Facet; 2]>,
    ) -> Option<Self> {
        let axis = |(&v, &degree): (&usize, &usize)| Some((facets(v)?, degree));
        let axes: Vec<([Facet; 2], usize)> = degrees.iter().map(axis).collect::<Option<_>>()?;
        let mut coefficients = vec![int(0); degrees.values().map(|d| d + 1).product()];
        for (monomial, coefficient) in poly.terms() {
            let digit = |at: usize, (&v, d): (&usize, &usize)| {
                at * (d + 1) + monomial.degree_in(|w| w == v)
            };
            coefficients[degrees.iter().fold(0, digit)] = coefficient.clone();
        }
        let mut stride = coefficients.len();
        for ([low, high], degree) in &axes {
            stride /= degree + 1;
            let scale = |j: usize| (&high.at - &low.at).pow(j as i32) / choose(*degree, j);
            let scales = Vec::from_iter((0..=*degree).map(scale));
            for first in (0..coefficients.len()).filter(|at| (at / stride) % (degree + 1) == 0) {
                let line: Vec<&mut Rational> = (coefficients[first..]
                    .iter_mut()
                    .step_by(stride)
                    .take(degree + 1))
                .collect();
                to_bernstein(line, &low.at, &scales);
            }
        }
        Some(Self { axes, coefficients })
    }

    fn least(&self) -> Rational {
        self.coefficients.iter().min().cloned().unwrap_or_default()
    }

    fn is_least_at_corner(&self) -> bool {
        let is_corner = |mut at: usize| {
            self.axes.iter().rev().all(|(_, degree)| {
                let i = at % (degree + 1);
                at /= degree + 1;
                i == 0 || i == *degree
            })
        };
        let least = self.least();
        (self.coefficients.iter().enumerate()).any(|(at, c)| *c == least && is_corner(at))
    }

    /// Each product of facets, with its weight in the group less its least coefficient.
    fn products(&self) -> impl Iterator<Item = (Vec<usize>, Rational)> {
        let least = self.least();
        self.coefficients
            .iter()
            .enumerate()
            .map(move |(mut at, coefficient)| {
                let (mut product, mut weight) = (Vec::new(), coefficient - &least);
                for ([low, high], degree) in self.axes.iter().rev() {
                    let i = at % (degree + 1);
                    at /= degree + 1;
                    // t is the lower facet over its slope and the width, and 1 − t the upper one likewise.
                    for (facet, times) in [(low, i), (high, degree - i)] {
                        product.extend(std::iter::repeat_n(facet.index, times));
                        weight /= (facet.slope.abs() * (&high.at - &low.at)).pow(times as i32);
                    }
                    weight *= choose(*degree, i);
                }
                (product, weight)
            })
    }
}

/// Turns the coefficients of the powers of x into Bernstein's, for `x = low + width·t`. Scale j is
/// `width^j / C(degree, j)`.
fn to_bernstein(mut line: Vec<&mut Rational>, low: &Rational, scales: &[Rational]) {
    let degree = line.len() - 1;
    for done in 0..degree {
        for j in (done..degree).rev() {
            let carried = product(line[j + 1], low);
            add_to(line[j], carried);
        }
    }
    for (j, coefficient) in line.iter_mut().enumerate().skip(1) {
        **coefficient = product(coefficient, &scales[j]);
    }
    for done in 0..degree {
        for j in (done + 1..=degree).rev() {
            let carried = line[j - 1].clone();
            add_to(line[j], carried);
        }
    }
}

fn choose(n: usize, k: usize) -> Rational {
    Rational::from_integer(binomial(n.into(), k.into()))
}

/// The tightest constraints on a variable alone from below and from above, if there is room between them.
fn facets(variable: usize, domain: &Domain) -> Option<[Facet; 2]> {
    let x = Monomial::of([variable]);
    let facet = |(index, g): (usize, &Poly)| {
        let is_alone = g.degree() == 1 && g.terms().all(|(m, _)| m.degree() == 0 || *m == x);
        is_alone.then(|| Facet {
            index,
            slope: g.coefficient(&x),
            at: -g.coefficient(&Monomial::default()) / g.coefficient(&x),
        })
    };
    let all = domain.inequalities.iter().enumerate().filter_map(facet);
    let (lows, highs): (Vec<Facet>, Vec<Facet>) = all.partition(|facet| facet.slope.is_positive());
    let low = lows.into_iter().max_by(|a, b| a.at.cmp(&b.at))?;
    let high = highs.into_iter().min_by(|a, b| a.at.cmp(&b.at))?;
    (low.at < high.at).then_some([low, high])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;

    #[test]
    fn the_products_add_up_to_the_polynomial() {
        let [x, y] = [0, 1].map(Poly::variable);
        let poly = x.pow(3) * &y - (&x * y.pow(2)).scaled(&ratio(5, 2)) + &y;
        let sides = [
            x.scaled(&int(2)) + Poly::integer(1),
            Poly::integer(2) - &x,
            &y - Poly::integer(1),
            Poly::integer(9) - y.scaled(&int(3)),
        ];
        let mut domain = Domain::default();
        domain.assume(crate::proof::Constraint::Common, sides.clone());
        let expansion = Expansion::new(&poly, &domain).unwrap();
        let mut sum = Poly::constant(expansion.least());
        for (facets, weight) in expansion.0.iter().flat_map(Group::products) {
            assert!(!weight.is_negative());
            let product: Poly = facets.iter().map(|&i| sides[i].clone()).product();
            sum.add_scaled(&product, &weight);
        }
        assert_eq!(sum, poly);
    }
}
