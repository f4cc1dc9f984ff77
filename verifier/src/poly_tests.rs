//! Polynomial arithmetic against evaluation at random rational points.

use crate::error::Error;
use crate::format::{Clock, Formula, Number, Term};
use crate::formula::Bound;
use crate::limits::{Budget, Limits};
use crate::monomial::Monomial;
use crate::poly::Poly;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeMap;

fn rational() -> impl Strategy<Value = BigRational> {
    let numerator = prop_oneof![-3..4_i64, any::<i64>()];
    (numerator, 1..13_i64).prop_map(|(p, q)| BigRational::new(p.into(), q.into()))
}

/// In three variables.
fn written() -> impl Strategy<Value = Vec<Term>> {
    let monomial = prop::collection::btree_map(0..3_u32, 1..3_u32, 0..3).prop_map(Vec::from_iter);
    prop::collection::btree_map(monomial, rational(), 0..5).prop_map(|terms| {
        terms.into_iter().filter(|term| !term.1.is_zero()).map(|(monomial, c)| Term(Number(c), monomial)).collect()
    })
}

fn exponents() -> impl Strategy<Value = BTreeMap<usize, usize>> {
    prop::collection::btree_map(
        prop_oneof![0..2_usize, 28..32_usize],
        prop_oneof![1..3_usize, 7..9_usize, 14..18_usize],
        0..3,
    )
}

fn expected(terms: &[Term], point: &[BigRational; 3]) -> BigRational {
    let power = |&(variable, exponent): &(u32, u32)| Pow::pow(&point[variable as usize], exponent);
    terms.iter().map(|Term(c, factors)| &c.0 * factors.iter().map(power).product::<BigRational>()).sum()
}

fn found(p: &Poly, point: &[BigRational; 3]) -> BigRational {
    let power = |&(variable, exponent): &(usize, usize)| Pow::pow(&point[variable], exponent);
    p.terms().map(|(factors, c)| c * factors.iter().map(power).product::<BigRational>()).sum()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn ring_operations(a in written(), b in written(), exponent in 0..6_usize, x in [rational(), rational(), rational()]) {
        let limits = Limits::default();
        let budget = &Budget::new(&limits, 0);
        let (p, q) = (Poly::read(&a, budget)?, Poly::read(&b, budget)?);
        let (a, b) = (expected(&a, &x), expected(&b, &x));
        prop_assert_eq!(found(&p.minus(&q, budget)?, &x), &a - &b);
        prop_assert_eq!(found(&p.times(&q, budget)?.shortened(budget)?, &x), &a * &b);
        prop_assert_eq!(found(&Poly::dot([(&p, &p), (&p, &q)], budget)?, &x), &a * &a + &a * &b);
        prop_assert_eq!(found(&p.power(exponent, budget)?, &x), Pow::pow(a, exponent));
        prop_assert!(p.times(&q, budget)?.minus(&q.times(&p, budget)?, budget)?.is_zero());
    }

    #[test]
    fn monomials_multiply_and_compare_as_their_lists_on_both_sides_of_packing(a in exponents(), b in exponents()) {
        let limits = Limits::default();
        let monomial = |exponents: &BTreeMap<usize, usize>| Monomial::of(exponents.clone().into_iter().collect());
        let mut sum = a.clone();
        b.iter().for_each(|(&variable, exponent)| *sum.entry(variable).or_default() += exponent);
        let product = monomial(&a).times(&monomial(&b), &Budget::new(&limits, 0))?;
        prop_assert_eq!(&product, &monomial(&sum));
        prop_assert_eq!(Vec::from_iter(product.factors()), Vec::from_iter(sum));
        prop_assert_eq!(monomial(&a).cmp(&monomial(&b)), a.cmp(&b));
        prop_assert_eq!(monomial(&a) == monomial(&b), a == b);
    }

    #[test]
    fn substitution_is_simultaneous(p in written(), a in written(), b in written(), x in [rational(), rational(), rational()]) {
        let limits = Limits::default();
        let budget = &Budget::new(&limits, 0);
        let images = [Poly::read(&a, budget)?, Poly::read(&b, budget)?];
        let composed = Poly::read(&p, budget)?.substitute(|variable| images.get(variable), budget)?;
        prop_assert_eq!(found(&composed, &x), expected(&p, &[expected(&a, &x), expected(&b, &x), x[2].clone()]));
    }

    #[test]
    fn a_tick_of_the_clock(p in written(), geometric: bool, spare in 0..3_usize, j in 1..9_u8, x in [rational(), rational()]) {
        let limits = Limits::default();
        let budget = &Budget::new(&limits, 0);
        let clock = if geometric { Clock::Geometric(Number(BigRational::new(2.into(), 3.into()))) } else { Clock::Harmonic };
        let bound = Bound::read(&Formula { from: 1, clock, growth: 0, coefficients: Vec::new() }, 2, budget)?;
        let [now, then] = [j, j + 1].map(|j| [x[0].clone(), x[1].clone(), bound.alpha_at(&j.into(), budget).unwrap().constant_term()]);
        let q = if geometric { BigRational::one() } else { BigRational::one() + &now[2] };
        let read = Poly::read(&p, budget)?;
        let m = bound.degree_in_alpha(&read) + spare;
        prop_assert_eq!(found(&bound.ticked(&read, m, budget)?, &now), Pow::pow(q, m) * expected(&p, &then));
    }
}

#[test]
fn packed_monomials_are_ordered_as_their_lists() {
    let mut lists = vec![Vec::new()];
    for variable in [0, 1, 15, 16, 29] {
        let extended = |list: &Vec<_>| [1, 2, 8, 15].map(|exponent| [&list[..], &[(variable, exponent)]].concat());
        lists.extend(Vec::from_iter(lists.iter().flat_map(extended)));
    }
    lists.retain(|list| matches!(Monomial::of(list.clone()), Monomial::Packed(_)));
    for (a, b) in lists.iter().flat_map(|a| lists.iter().map(move |b| (a, b))) {
        assert_eq!(Monomial::of(a.clone()).cmp(&Monomial::of(b.clone())), a.cmp(b), "{a:?}, {b:?}");
    }
}

/// The divisions alone would fit the 40,000 steps.
#[test]
fn lowest_terms_pay_for_their_sort() {
    let limits = Limits { work: 1, ..Limits::default() };
    let terms = (0..200).map(|i| (Monomial::of(vec![(i % 20, 1), (20 + i / 20, 1)]), BigInt::one()));
    let reduced = Poly::new(terms, BigInt::one()).in_lowest_terms(&Budget::new(&limits, 0));
    assert_eq!(reduced.err(), Some(Error::Limit { name: "work", limit: 1 }));
}

#[test]
fn a_sum_pays_for_its_carries() {
    let limits = Limits { work: 1, ..Limits::default() };
    let down_and_up = |words: usize| {
        let (budget, mut sum) = (&Budget::new(&limits, 0), Poly::integer(BigInt::one() << (64 * words)));
        (0..10).try_for_each(|_| sum.subtract(&Poly::one(), budget).and_then(|()| sum.add(&Poly::one(), budget)))
    };
    assert_eq!((down_and_up(1), down_and_up(10_000)), (Ok(()), Err(Error::Limit { name: "work", limit: 1 })));
}
