//! The intervals that follow from a domain's constraints, and from the definitions of its derived quantities.

use super::lemma::{Bound, Lemma};
use super::ranges::{Ranges, sliver};
use crate::poly::{Poly, Rational, int, power_of_two, square_root};
use crate::sos::{Definition, Domain, Function};
use num_traits::{Signed, Zero};

/// The most constraints on several variables that are used, and the most terms of each.
const MAX_TIES: (usize, usize) = (16, 8);
/// The most quotients that get the tight bounds which need a divisor. A sum has the product of its parts' divisors.
const MAX_DIVISORS: usize = 4;
/// How often the interval in which an end of a quotient is sought is halved.
const BISECTIONS: usize = 10;
/// The significant bits of an irrational root.
const ROOT_BITS: i32 = 16;

/// The intervals of a domain that has no finite variables.
pub fn ranges(domain: Domain) -> Ranges {
    let (definitions, constraints) = (domain.definitions.clone(), constraints(&domain));
    let mut ranges = Ranges::new(domain);
    let mut ties = Vec::new();
    for (poly, lemma) in &constraints {
        match Vec::from_iter(poly.variables())[..] {
            [v] => ranges.narrow(v, poly, lemma),
            [_, _, ..] if poly.terms().len() <= MAX_TIES.1 && ties.len() < MAX_TIES.0 => {
                ties.push((poly, lemma));
            }
            _ => {}
        }
    }
    let ties =
        Vec::from_iter(ties.into_iter().flat_map(|(poly, lemma)| {
            (poly.variables().into_iter()).map(move |v| (v, poly, lemma))
        }));
    // The intervals come first, so that none is narrowed through a chain of links.
    for &(v, poly, lemma) in &ties {
        ranges.narrow(v, poly, lemma);
    }
    let is_quotient = |y: &&Definition| y.function == Function::Quotient;
    let quotients = definitions.iter().filter(is_quotient).count();
    for y in &definitions {
        match y.function {
            Function::Kink => kink(&mut ranges, y),
            Function::Root => root(&mut ranges, y, quotients > 0),
            Function::Quotient => drop(quotient(&mut ranges, y, quotients <= MAX_DIVISORS)),
        }
    }
    for (v, poly, lemma) in ties {
        ranges.link(v, poly.clone(), lemma.clone());
    }
    ranges
}

/// Whether any constraint but a definition is not linear.
pub fn is_curved(domain: &Domain) -> bool {
    !domain.matrices.is_empty() || constraints(domain).iter().any(|(g, _)| g.degree() > 1)
}

/// The constraints that are no definitions, with each equality as two inequalities.
fn constraints(domain: &Domain) -> Vec<(Poly, Lemma)> {
    let mut all = Vec::new();
    for (i, g) in domain.inequalities.iter().enumerate() {
        if !(domain.definitions.iter()).any(|y| y.inequalities.contains(&i)) {
            all.push((g.clone(), Lemma::constraint(i)));
        }
    }
    for (i, e) in domain.equalities.iter().enumerate() {
        if !domain.definitions.iter().any(|y| y.equality == i) {
            all.extend([1, -1].map(|sign| {
                let factor = Poly::integer(sign);
                (e * &factor, Lemma::multiple(i, factor))
            }));
        }
    }
    all
}

/// A maximum, a minimum or an absolute value y. Its distances u and v from its arguments are at least 0, and uv = 0.
///
/// For either distance w, with w′ the other, `w − w′` has no y. If it is at most k, then
/// `w·(k − w + w′) = kw − w² + uv`, which bounds w.
fn kink(ranges: &mut Ranges, y: &Definition) {
    let indices = [0, 1].map(|i| y.inequalities.start + i);
    let distances = indices.map(|i| ranges.domain.inequalities[i].clone());
    let signs = indices.map(Lemma::constraint);
    let sum = &distances[0] + &distances[1];
    // With two arguments that vary apart, no plane bounds y tightly.
    let is_loose = (distances.iter().chain([&sum])).all(|w| w.variables().len() > 1);
    let excesses = [0, 1].map(|i| ranges.lower(&(&distances[1 - i] - &distances[i])));
    for (w, sign) in distances.iter().zip(&signs) {
        ranges.link(y.variable, w.clone(), sign.clone());
    }
    ranges.link(y.variable, sum, signs[0].plus(&signs[1]));

    let less_uv = |weight: Rational| Lemma::multiple(y.equality, Poly::constant(-weight));
    // For each w that is bounded: w/k, 1/k, and w·(k − w + w′)/k².
    let mut caps = Vec::new();
    for ((w, sign), excess) in distances.iter().zip(&signs).zip(excesses) {
        let Some(mut excess) = excess.map(Bound::shortened) else {
            continue;
        };
        if excess.least.is_positive() {
            // k < 0, so w is 0: kw = w·(k − w + w′) + w² − uv.
            let lemma = sign.times(&excess.lemma).plus(&Lemma::square(w.clone()));
            let lemma = lemma.plus(&less_uv(int(1))).scaled(excess.least.recip());
            return ranges.link(y.variable, -w, lemma);
        }
        if excess.least.is_zero() {
            excess = excess.lowered_to(-sliver(&(&distances[0] - &distances[1]).height()));
        }
        let inverse = -excess.least.recip();
        let lemma = sign.times(&excess.lemma).scaled(inverse.pow(2));
        caps.push((w.scaled(&inverse), inverse, lemma));
    }
    // s = 1 − Σ w/k equals s² + Σ w·(k − w + w′)/k² − (Σ 1/k)²·uv. With both distances it is the secant.
    for chosen in caps.chunks(1).chain(caps.windows(2)) {
        let s = (chosen.iter()).fold(Poly::integer(1), |s, (share, ..)| s - share);
        let inverses: Rational = chosen.iter().map(|(_, inverse, _)| inverse).sum();
        let first = Lemma::square(s.clone()).plus(&less_uv(inverses.pow(2)));
        let lemma = chosen.iter().fold(first, |sum, (.., part)| sum.plus(part));
        ranges.link(y.variable, s, lemma.loose_if(is_loose));
    }
}

/// `y = √p`. A lower end above 0 needs a divisor, and is worth that only if something is divided by the root.
fn root(ranges: &mut Ranges, y: &Definition, may_divide: bool) {
    let (x, sign) = (
        Poly::variable(y.variable),
        Lemma::constraint(y.inequalities.start),
    );
    let p = x.pow(2) - &ranges.domain.equalities[y.equality];
    let equation = |sign: i64| Lemma::multiple(y.equality, Poly::integer(sign));
    ranges.narrow(y.variable, &x, &sign);
    if let Some(top) = ranges.lower(&-&p) {
        // The tangent at t: p + t² − 2ty = (y − t)² − (y² − p).
        let t = root_below(&-top.least).unwrap_or_else(|| sliver(&int(1)));
        let square = (&x - Poly::constant(t.clone())).pow(2);
        let lemma = Lemma::square(&x - Poly::constant(t)).plus(&equation(-1));
        ranges.link(y.variable, square - x.pow(2) + &p, lemma);
    }
    if may_divide
        && let Some(bottom) = ranges.lower(&p)
        && let Some(low) = root_below(&bottom.least)
    {
        // (1 + y/l)·(y − l) = (y² − l²)/l.
        let above = bottom.lowered_to(low.pow(2)).lemma.plus(&equation(1));
        let lemma = (above.scaled(low.recip())).over_one_plus(&sign.scaled(low.recip()));
        ranges.narrow(y.variable, &(x - Poly::constant(low)), &lemma);
    }
}

/// The root of a positive number if that is rational, and else a short number just below it.
fn root_below(x: &Rational) -> Option<Rational> {
    x.is_positive().then_some(())?;
    square_root(x).or_else(|| {
        let length = x.numer().bits() as i32 - x.denom().bits() as i32;
        let step = power_of_two(length / 2 - ROOT_BITS);
        Some(Rational::from_integer((x / step.pow(2)).to_integer().sqrt()) * step)
    })
}

/// `y = p/q`, if q stays on one side of 0 and away from it.
fn quotient(ranges: &mut Ranges, y: &Definition, may_divide: bool) -> Option<()> {
    let x = Poly::variable(y.variable);
    let equality = ranges.domain.equalities[y.equality].clone();
    let (sign, q, floor) = [1, -1].into_iter().find_map(|sign| {
        let q = equality.derivative(y.variable).scaled(&int(sign));
        let floor = ranges.lower(&q).filter(|floor| floor.least.is_positive())?;
        Some((int(sign), q, floor.shortened()))
    })?;
    let p = &q * &x - equality.scaled(&sign);
    // A multiple of qy − p.
    let equation = |factor: Poly| Lemma::multiple(y.equality, factor.scaled(&sign));
    let inverse = floor.least.recip();
    let ends = [ranges.lower(&p), ranges.lower(&-&p)];
    if !may_divide {
        // With |p| ≤ m and q ≥ l: m² − l²y² = (m + p)(m − p) + y²·(q − l)(q + l) − (qy + p)(qy − p).
        let [Some(low), Some(high)] = ends else {
            return None;
        };
        let m = (-&low.least).max(-&high.least).max(sliver(&floor.least));
        let [low, high] = [low, high].map(|end| end.lowered_to(-&m).lemma);
        let growth = floor.lemma.times(&floor.lowered_to(-&floor.least).lemma);
        let room = (low.times(&high)).plus(&Lemma::square(x.clone()).times(&growth));
        let room = (room.plus(&equation(-(&q * &x + &p)))).scaled(inverse.pow(2));
        // 2r·(r ± y) = (r ± y)² + r² − y², for r = m/l.
        let r = m * inverse;
        for side in [&x, &-&x].map(|signed| Poly::constant(r.clone()) + signed) {
            let lemma = Lemma::square(side.clone()).plus(&room).loose_if(true);
            ranges.narrow(y.variable, &side.scaled(&(&r * int(2))), &lemma);
        }
        return Some(());
    }
    let ceiling = ranges.lower(&-&q);
    let ends = ends.map(|end| Some(least_ratio(end?, &floor, ceiling.as_ref())));
    for (side, sign) in [1, -1].map(Poly::integer).into_iter().enumerate() {
        let Some(mut end) = ends[side].clone() else {
            continue;
        };
        // Intervals overlook that p and q move together.
        if let Some(other) = &ends[1 - side] {
            let mut beyond = -&other.least;
            for _ in 0..BISECTIONS {
                let middle = (&end.least + &beyond) / int(2);
                match ranges.lower(&(&p * &sign - q.scaled(&middle))) {
                    Some(slack) if !slack.least.is_negative() => {
                        (end.least, end.lemma) = (middle, slack.lowered_to(int(0)).lemma);
                    }
                    _ => beyond = middle,
                }
            }
        }
        // (1 + (q − l)/l)·(±y − c) = (±p − cq ± (qy − p))/l.
        let above = end.lemma.plus(&equation(sign.clone()));
        let lemma =
            (above.scaled(inverse.clone())).over_one_plus(&floor.lemma.scaled(inverse.clone()));
        ranges.narrow(y.variable, &(&x * sign - Poly::constant(end.least)), &lemma);
    }
    Some(())
}

/// A number c that `p/q` is at least, with the lemma of `p − cq`, from bounds on p, on q > 0 and on −q.
fn least_ratio(p: Bound, floor: &Bound, ceiling: Option<&Bound>) -> Bound {
    let (p, end) = match ceiling {
        _ if !p.least.is_positive() => (p.shortened(), floor),
        Some(ceiling) if ceiling.least.is_negative() => (p.shortened(), ceiling),
        _ => (p.lowered_to(int(0)), floor),
    };
    let least = &p.least / end.least.abs();
    let lemma = p.lemma.plus(&end.lemma.scaled(least.abs()));
    Bound { least, lemma }
}
