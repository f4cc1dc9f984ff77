//! The interval of each variable under one assignment, and the bounds on polynomials that follow.

use super::lemma::{Bound, Lemma};
use crate::poly::{Monomial, Poly, Rational, int, magnitude, power_of_two};
use crate::prove::solving::bernstein::{Expansion, Facet};
use crate::sos::Domain;
use num_traits::{Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// A quantity that must be positive, such as the width of an interval, is at least 2 to this power of its scale.
const LEAST_ROOM: i32 = -24;
/// Links are not tried on a polynomial with more terms than this, as each try bounds all of them again.
const MAX_LINKED_TERMS: usize = 64;

/// What is known of the variables of a domain that has no finite ones.
pub struct Ranges {
    pub domain: Domain,
    /// For a variable x, bounds on x and on −x.
    sides: BTreeMap<usize, [Option<Bound>; 2]>,
    /// The variables that have links, in the order in which they got their first.
    links: Vec<(usize, Vec<Link>)>,
}

/// A polynomial that is at least 0, and bounds one variable by others: it is `slope·x` plus terms without x.
struct Link {
    slope: Rational,
    poly: Poly,
    lemma: Lemma,
}

/// A polynomial as `least + Σ weight·lemma`, plus Bernstein's products for the terms that mix variables.
struct OnBox {
    least: Rational,
    parts: Vec<(Rational, Lemma)>,
    mixed: Expansion,
}

/// A positive number that is negligible beside this one.
pub fn sliver(scale: &Rational) -> Rational {
    magnitude(scale) * power_of_two(LEAST_ROOM)
}

impl Ranges {
    /// With nothing known yet.
    pub fn new(domain: Domain) -> Self {
        Self {
            domain,
            sides: BTreeMap::new(),
            links: Vec::new(),
        }
    }

    /// Narrows the interval of a variable by a polynomial that is at least 0, if that is a number times the variable
    /// plus terms without it.
    pub fn narrow(&mut self, variable: usize, poly: &Poly, lemma: &Lemma) {
        let Some(slope) = slope(poly, variable) else {
            return;
        };
        let Some(rest) = self.lower(&(Poly::variable(variable).scaled(&slope) - poly)) else {
            return;
        };
        let weight = slope.abs().recip();
        let mut new = Bound {
            least: rest.least * &weight,
            lemma: lemma.plus(&rest.lemma).scaled(weight),
        };
        if poly.variables().len() > 1 {
            new = new.shortened();
        }
        let sides = self.sides.entry(variable).or_default();
        let side = &mut sides[usize::from(slope.is_negative())];
        if side.as_ref().is_none_or(|old| old.least < new.least) {
            *side = Some(new);
        }
        // Bernstein's basis needs room between the ends.
        if let [Some(low), Some(high)] = sides
            && low.least >= -&high.least
        {
            *high = high.lowered_to(-&low.least - sliver(&low.least));
        }
    }

    /// Narrows an interval, and keeps the polynomial to take the variable's place where that gives a better bound.
    pub fn link(&mut self, variable: usize, poly: Poly, lemma: Lemma) {
        self.narrow(variable, &poly, &lemma);
        let Some(slope) = slope(&poly, variable).filter(|_| poly.variables().len() > 1) else {
            return;
        };
        let link = Link { slope, poly, lemma };
        match self.links.iter_mut().find(|(v, _)| *v == variable) {
            Some((_, links)) => links.push(link),
            None => self.links.push((variable, vec![link])),
        }
    }

    /// A bound on a polynomial. From the last linked variable to the first, each is replaced by its best link, if any
    /// does better than its interval.
    pub fn lower(&self, poly: &Poly) -> Option<Bound> {
        let (mut best, mut rest, mut used) = (self.on_box(poly), poly.clone(), Vec::new());
        let is_small = poly.terms().len() <= MAX_LINKED_TERMS;
        for (variable, links) in self.links.iter().rev().filter(|_| is_small) {
            let slope = rest.coefficient(&Monomial::of([*variable]));
            let mut chosen = None;
            for link in links.iter().filter(|_| !slope.is_zero()) {
                let weight = &slope / &link.slope;
                if weight.is_negative() {
                    continue;
                }
                let replaced = &rest - link.poly.scaled(&weight);
                if let Some(new) = self.on_box(&replaced)
                    && best.as_ref().is_none_or(|old| old.least < new.least)
                {
                    (best, chosen) = (Some(new), Some((replaced, weight, &link.lemma)));
                }
            }
            if let Some((replaced, weight, lemma)) = chosen {
                rest = replaced;
                used.push((weight, lemma.clone()));
            }
        }
        let best = best?;
        let products = (best
            .mixed
            .products()
            .filter(|(_, weight)| !weight.is_zero()))
        .map(|(facets, weight)| Some((weight, self.product(&facets)?)));
        used.extend(products.collect::<Option<Vec<_>>>()?);
        used.extend(best.parts);
        Some(Bound {
            least: best.least,
            lemma: Lemma::sum(used).loose_if(!best.mixed.is_least_at_corners()),
        })
    }

    /// Side 0 bounds the variable from below, and side 1 its negative.
    fn side(&self, variable: usize, side: usize) -> Option<&Bound> {
        self.sides.get(&variable)?[side].as_ref()
    }

    /// The product of some facets, each numbered `2·variable + side`. Two alike of a derived quantity are taken as a
    /// square, which needs no reason.
    fn product(&self, facets: &[usize]) -> Option<Lemma> {
        let mut factors = Vec::new();
        for alike in facets.chunk_by(|a, b| a == b) {
            let (variable, side) = (alike[0] / 2, alike[0] % 2);
            let Bound { least, lemma } = self.side(variable, side)?;
            let mut times = alike.len();
            if times > 1 && (self.domain.definitions.iter()).any(|y| y.variable == variable) {
                let signed = Poly::variable(variable).scaled(&int([1, -1][side]));
                let facet = signed - Poly::constant(least.clone());
                factors.push(Lemma::square(facet.pow(times / 2)));
                times %= 2;
            }
            factors.extend(std::iter::repeat_n(lemma.clone(), times));
        }
        Some(Lemma::product(factors))
    }

    /// A variable that occurs only alone, and at most squared, is bounded exactly and may lack an end.
    fn on_box(&self, poly: &Poly) -> Option<OnBox> {
        let monomials = poly.terms().map(|(monomial, _)| monomial);
        let mixing = monomials.filter(|m| m.degree() > 2 || m.powers().count() > 1);
        let tangled = BTreeSet::from_iter(mixing.flat_map(Monomial::factors));
        let mixed = (poly
            .terms()
            .filter(|(m, _)| m.factors().any(|v| tangled.contains(&v))))
        .map(|(m, c)| (m.clone(), c.clone()));
        let mixed = Expansion::between(&mixed.collect(), |v| self.facets(v))?;
        let mut bound = OnBox {
            least: mixed.least() + poly.coefficient(&Monomial::default()),
            parts: Vec::new(),
            mixed,
        };
        for &v in poly.variables().difference(&tangled) {
            let [a, b] = [2, 1].map(|power| poly.coefficient(&Monomial::of(vec![v; power])));
            self.add_parabola(&mut bound, v, a, b)?;
        }
        Some(bound)
    }

    /// Adds `a·x² + b·x` to a bound.
    fn add_parabola(&self, sum: &mut OnBox, v: usize, a: Rational, mut b: Rational) -> Option<()> {
        let [low, high] = [0, 1].map(|side| self.side(v, side));
        if a.is_positive() {
            // a·x² = a·(x − c)² + 2ac·x − ac², where the parabola is least at c.
            let c = -&b / (&a * int(2));
            let c = low.iter().fold(c, |c, low| c.max(low.least.clone()));
            let c = high.iter().fold(c, |c, high| c.min(-&high.least));
            b += &a * &c * int(2);
            sum.least -= &a * &c * &c;
            let root = Poly::variable(v) - Poly::constant(c);
            sum.parts.push((a, Lemma::square(root)));
        } else if a.is_negative() {
            // a·x² = −a·(x − l)(h − x) + a(l + h)·x − alh.
            let (low, high) = (low?, high?);
            b += &a * (&low.least - &high.least);
            sum.least += &a * &low.least * &high.least;
            sum.parts.push((-a, low.lemma.times(&high.lemma)));
        }
        if !b.is_zero() {
            let side = if b.is_positive() { low? } else { high? };
            sum.least += b.abs() * &side.least;
            sum.parts.push((b.abs(), side.lemma.clone()));
        }
        Some(())
    }

    fn facets(&self, variable: usize) -> Option<[Facet; 2]> {
        let facet = |side: usize, sign: i64| {
            Some(Facet {
                index: 2 * variable + side,
                slope: int(sign),
                at: &self.side(variable, side)?.least * int(sign),
            })
        };
        Some([facet(0, 1)?, facet(1, -1)?])
    }
}

/// The number that a variable is multiplied by, if it occurs in just that way.
fn slope(poly: &Poly, variable: usize) -> Option<Rational> {
    (poly.derivative(variable).as_constant()).filter(|slope| !slope.is_zero())
}
