//! Rational points on polynomial equations, near a given point.

use crate::poly::{Monomial, Poly, Rational, bits, int, ratio, square_root, to_f64};
use crate::strategies::meter::{Meter, fraction_work};
use num_traits::{Signed, Zero};
use std::collections::{BTreeSet, HashMap};

/// The greatest degree and number of terms of an equation that a variable is eliminated from.
const MAX_DEGREE: usize = 16;
const MAX_TERMS: usize = 500;
/// The most products of terms that eliminating a variable from one equation may take.
const MAX_PRODUCTS: f64 = 2e4;
/// The most lines on which a point of a quadric is sought, and the most work on all of them.
const MAX_LINES: usize = 4000;
const MAX_WORK_ON_LINES: usize = 200_000_000;
/// The lines are at simple offsets from the centre: fractions up to this size, with denominators up to this one.
const MAX_OFFSET: i64 = 10;
const MAX_OFFSET_DENOMINATOR: i64 = 12;
/// The work of meeting a quadric with one line, in evaluations of it. A projection meets two for each variable.
const LINE_EVALUATIONS: usize = 6;

/// Solves equations, and remembers the rational points that it has found on quadrics.
pub(crate) struct Solver<'a> {
    anchors: HashMap<Poly, Option<Vec<Rational>>>,
    meter: &'a Meter,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(meter: &'a Meter) -> Self {
        Self {
            anchors: HashMap::new(),
            meter,
        }
    }

    /// Changes the `movable` coordinates of `point`, the earlier for preference, until all the
    /// equations hold.
    pub(crate) fn solve(
        &mut self,
        equations: &[Poly],
        movable: &[usize],
        point: &mut [Rational],
    ) -> Option<()> {
        if equations.iter().all(|e| e.evaluate(point).is_zero()) {
            return Some(());
        }
        let held = (0..point.len()).filter(|v| !movable.contains(v)).collect();
        self.eliminate(&freeze(equations, &held, point), movable, point)
    }

    fn eliminate(
        &mut self,
        equations: &[Poly],
        movable: &[usize],
        point: &mut [Rational],
    ) -> Option<()> {
        let equations: Vec<_> = equations.iter().filter(|e| !e.is_zero()).cloned().collect();
        let Some(first) = equations.iter().min_by_key(|e| e.degree()) else {
            return Some(());
        };
        let is_large = |e: &Poly| e.degree() > MAX_DEGREE || e.terms().len() > MAX_TERMS;
        if first.degree() == 0 || equations.iter().any(is_large) {
            return None;
        }
        let work: usize = equations.iter().map(|e| evaluation_work(e, point)).sum();
        self.meter.spend(work * (movable.len() + 4))?;
        let frozen = match linear_variable(&equations, movable, point) {
            Some((equation, v, slope)) => match slope.as_constant() {
                Some(slope) => {
                    let image = Poly::variable(v) - equation.scaled(&slope.recip());
                    let products = |e: &Poly| {
                        let power =
                            (image.terms().len() as f64).powi(e.degree_in(|w| w == v) as i32);
                        power + e.terms().len() as f64
                    };
                    if equations.iter().any(|e| products(e) > MAX_PRODUCTS) {
                        return None;
                    }
                    let replace = |e: &Poly| e.substitute(|w| (w == v).then_some(&image));
                    self.eliminate(
                        &equations.iter().map(replace).collect::<Vec<_>>(),
                        movable,
                        point,
                    )?;
                    point[v] = image.evaluate(point);
                    return Some(());
                }
                None => slope.variables(),
            },
            None if first.evaluate(point).is_zero() => first.variables(),
            None if first.degree() == 2 => {
                self.project(first, point)?;
                first.variables()
            }
            None => {
                let degree = |&v: &usize| first.degree_in(|w| w == v);
                first
                    .variables()
                    .into_iter()
                    .max_by_key(degree)
                    .into_iter()
                    .collect()
            }
        };
        self.eliminate(&freeze(&equations, &frozen, point), movable, point)
    }

    /// Moves `point` onto a quadric, along the line from a rational point that is on it.
    fn project(&mut self, quadric: &Poly, point: &mut [Rational]) -> Option<()> {
        let variables = quadric.variables();
        let known = self.anchors.entry(quadric.clone());
        let anchor = known
            .or_insert_with(|| anchor(quadric, point, self.meter))
            .clone()?;
        self.meter
            .spend(2 * LINE_EVALUATIONS * variables.len() * evaluation_work(quadric, point))?;
        // A line that is nearly tangent lands far away, so other anchors are tried as well.
        let mut anchors = vec![anchor.clone()];
        for &v in &variables {
            let mut towards = anchor.clone();
            towards[v] += int(1);
            anchors.extend(chord(quadric, &anchor, &towards));
        }
        let distance = |other: &Vec<Rational>| -> Rational {
            variables
                .iter()
                .map(|&v| (&other[v] - &point[v]).abs())
                .sum()
        };
        let landings = anchors
            .iter()
            .filter_map(|anchor| chord(quadric, anchor, point));
        let nearest = anchors
            .iter()
            .cloned()
            .chain(landings)
            .min_by_key(distance)?;
        for v in variables {
            point[v] = nearest[v].clone();
        }
        Some(())
    }
}

/// About the work of evaluating a polynomial at a point.
fn evaluation_work(poly: &Poly, point: &[Rational]) -> usize {
    let length =
        |(m, c): (&Monomial, _)| bits(c) + m.factors().map(|v| bits(&point[v])).sum::<u64>();
    poly.terms().map(length).map(fraction_work).sum()
}

/// The equations with these variables at their present values.
fn freeze(equations: &[Poly], variables: &BTreeSet<usize>, point: &[Rational]) -> Vec<Poly> {
    let values: Vec<_> = point.iter().cloned().map(Poly::constant).collect();
    let image = |v: usize| variables.contains(&v).then(|| &values[v]);
    equations.iter().map(|e| e.substitute(image)).collect()
}

/// An equation, a variable that it is linear in, and its slope, which is constant if one can be.
fn linear_variable<'a>(
    equations: &'a [Poly],
    movable: &[usize],
    point: &[Rational],
) -> Option<(&'a Poly, usize, Poly)> {
    let pairs = movable
        .iter()
        .flat_map(|&v| equations.iter().map(move |e| (e, v)));
    pairs
        .filter(|&(e, v)| e.degree_in(|w| w == v) == 1)
        .map(|(e, v)| (e, v, e.derivative(v)))
        .filter(|(_, _, slope)| !slope.evaluate(point).is_zero())
        .min_by_key(|(_, _, slope)| slope.degree().min(1))
}

/// `[c, b, a]` such that the quadric is `c + b·t + a·t²` at `from + t·(to − from)`.
fn along(quadric: &Poly, from: &[Rational], to: &[Rational]) -> [Rational; 3] {
    let behind: Vec<_> = from.iter().zip(to).map(|(a, b)| a + a - b).collect();
    let [back, here, ahead] = [&behind, from, to].map(|point| quadric.evaluate(point));
    let (slope, curvature) = ((&ahead - &back) / int(2), (ahead + back) / int(2) - &here);
    [here, slope, curvature]
}

/// The other point at which the line from `anchor`, on the quadric, through `towards` meets it.
fn chord(quadric: &Poly, anchor: &[Rational], towards: &[Rational]) -> Option<Vec<Rational>> {
    let [_, slope, curvature] = along(quadric, anchor, towards);
    let t = (!curvature.is_zero()).then(|| -slope / curvature)?;
    Some(
        anchor
            .iter()
            .zip(towards)
            .map(|(a, b)| a + &t * (b - a))
            .collect(),
    )
}

/// A rational point of a quadric, sought on lines parallel to an axis near its centre or `near`.
fn anchor(quadric: &Poly, near: &[Rational], meter: &Meter) -> Option<Vec<Rational>> {
    let variables: Vec<_> = quadric.variables().into_iter().collect();
    let square = |v: usize| quadric.coefficient(&Monomial::of([v, v]));
    let mut centre = near.to_vec();
    for &v in variables.iter().filter(|&&v| !square(v).is_zero()) {
        centre[v] = -quadric.coefficient(&Monomial::of([v])) / (square(v) * int(2));
    }
    let radius = variables
        .iter()
        .map(|&v| to_f64(&(&near[v] - &centre[v])).abs())
        .fold(1e-300, f64::max);
    let unit = int(10).pow(radius.log10().floor().clamp(-300.0, 300.0) as i32);
    let offsets =
        (1..=MAX_OFFSET_DENOMINATOR).flat_map(|q| (0..=MAX_OFFSET * q).map(move |p| ratio(p, q)));
    let pairs = variables
        .iter()
        .flat_map(|&v| variables.iter().map(move |&w| (v, w)));
    let lines = offsets.flat_map(|offset| pairs.clone().map(move |pair| (offset.clone(), pair)));
    let work = LINE_EVALUATIONS * evaluation_work(quadric, &centre);
    let most = if variables.len() == 1 { 1 } else { MAX_LINES };
    let lines = lines.take(most.min(MAX_WORK_ON_LINES / work));
    let mut lines = lines.take_while(|_| meter.spend(work).is_some());
    lines.find_map(|(offset, (v, w))| {
        // Every other variable moves for v = w, and else only w.
        let mut from = centre.clone();
        for &u in variables.iter().filter(|&&u| u != v && (u == w || v == w)) {
            from[u] += &offset * &unit;
        }
        let mut to = from.clone();
        to[v] += int(1);
        let [c, b, a] = along(quadric, &from, &to);
        let root = square_root(&(&b * &b - &a * c * int(4))).filter(|_| !a.is_zero())?;
        from[v] += (root - b) / (a * int(2));
        Some(from)
    })
}
