//! Bounds on a polynomial in rows of probabilities, and their witnesses.
//!
//! The entries p_i of a row are at least 0 and sum to 1, and so do the products `(d choose α)·Π p_i^α_i` of d of them. A
//! polynomial of degree d in the row is a combination of those products, so it is at most the greatest of its Bernstein
//! coefficients. These are polynomials in the other rows, and are bounded in turn. For d = 1 they are the values at the
//! vertices, so the bound on a multilinear polynomial is its maximum.
//!
//! Terms that share no row are bounded apart. Once the rows that link many others are at a vertex, each of those others
//! is therefore chosen alone.

use crate::disjoint::DisjointSets;
use crate::poly::{Monomial, Poly, Rational, add_to, compare, int, product, ratio};
use crate::problem::Model;
use crate::proof::Constraint;
use crate::sos::monomial_count;
use num_traits::{One, Signed};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The rows of probabilities among a model's parameters.
pub struct Simplices {
    rows: Vec<Row>,
    /// For each parameter, its row if it has one.
    row_of: Vec<Option<usize>>,
}

/// Parameters that are at least 0, and whose sum is at most 1.
struct Row {
    /// Each parameter, ascending, with the inequality that it is at least 0.
    entries: BTreeMap<usize, Constraint>,
    /// The inequality on their sum, which stands for the last probability.
    rest: Constraint,
}

/// The identity `most − polynomial = Σ weight·Π constraints`.
#[derive(Default)]
pub struct Bound {
    pub most: Rational,
    /// No weight is negative.
    pub products: Vec<(Vec<Constraint>, Rational)>,
    /// The parameters that are 1 at a good vertex. A multilinear polynomial is `most` there.
    pub vertex: Vec<usize>,
}

impl Simplices {
    /// The rows of a model that has only continuous parameters, and no constraints but inequalities on them.
    pub fn of(model: &Model) -> Option<Self> {
        let is_continuous = model.parameters.iter().all(|x| x.values.is_none());
        let is_simple = model.is_plain() && model.controls.is_empty();
        (is_simple && is_continuous && model.equalities.is_empty()).then_some(())?;
        let (mut signs, mut caps) = (BTreeMap::new(), Vec::new());
        for (index, g) in model.inequalities.iter().enumerate() {
            let variables = g.variables();
            let sum: Poly = variables.iter().copied().map(Poly::variable).sum();
            match variables.first() {
                Some(&v) if *g == Poly::variable(v) => {
                    signs.insert(v, Constraint::Common(index));
                }
                Some(_) if *g == Poly::integer(1) - sum => caps.push((variables, index)),
                _ => {}
            }
        }
        // The range of a single probability says less than the sum of its row.
        caps.sort_by_key(|(variables, _)| Reverse(variables.len()));
        let (mut rows, mut row_of) = (Vec::new(), vec![None; model.parameters.len()]);
        for (variables, index) in caps {
            let entry = |&v: &usize| Some((v, signs.get(&v).filter(|_| row_of[v].is_none())?));
            let entries = variables.iter().map(|v| entry(v).map(|(v, &id)| (v, id)));
            if let Some(entries) = entries.collect() {
                variables.iter().for_each(|&v| row_of[v] = Some(rows.len()));
                let rest = Constraint::Common(index);
                rows.push(Row { entries, rest });
            }
        }
        Some(Self { rows, row_of })
    }

    /// Whether a variable is an entry of a row.
    pub fn has(&self, variable: usize) -> bool {
        self.row_of.get(variable).is_some_and(Option::is_some)
    }

    /// The greatest degree in one row, unless some variable is in none.
    pub fn degree(&self, poly: &Poly) -> Option<usize> {
        poly.terms().try_fold(0, |most, (monomial, _)| {
            monomial.factors().all(|v| self.has(v)).then_some(())?;
            let in_row = |row| self.rows_in(monomial).filter(|&other| other == row).count();
            Some(self.rows_in(monomial).map(in_row).fold(most, usize::max))
        })
    }

    /// About the number of products in [`Self::bound`], or some number above `limit` if it is.
    pub fn count(&self, poly: &Poly, limit: f64) -> f64 {
        let of_part = |part: &Poly| {
            let (row, degree) = self.pivot(part);
            let branches = row.branches(degree);
            if branches > limit {
                return branches;
            }
            // No coefficient has a term that this lacks.
            let others = part.terms().map(|(m, _)| (row.split(m).1, int(1)));
            branches * (1.0 + self.count(&others.collect(), limit / branches))
        };
        self.parts(poly).iter().map(of_part).sum()
    }

    /// A number that a polynomial in the rows does not exceed. It gives up only if `is_spent` says so.
    pub fn bound(&self, poly: &Poly, is_spent: &impl Fn() -> bool) -> Option<Bound> {
        let mut sum = Bound {
            most: poly.coefficient(&Monomial::default()),
            ..Bound::default()
        };
        for part in self.parts(poly) {
            let bound = self.bound_part(&part, is_spent)?;
            add_to(&mut sum.most, bound.most);
            sum.products.extend(bound.products);
            sum.vertex.extend(bound.vertex);
        }
        Some(sum)
    }

    /// `most − part = Σ_α (d choose α)·p^α·((most − most_α) + (most_α − coefficient_α))`.
    fn bound_part(&self, part: &Poly, is_spent: &impl Fn() -> bool) -> Option<Bound> {
        (!is_spent()).then_some(())?;
        let (row, degree) = self.pivot(part);
        let mut by_power = BTreeMap::<Monomial, Poly>::new();
        for (monomial, coefficient) in part.terms() {
            let (own, others) = row.split(monomial);
            (by_power.entry(own).or_default()).add_term(others, coefficient.clone());
        }
        let branch = |alpha: Monomial| {
            let coefficient = bernstein_coefficient(&by_power, &alpha, degree);
            Some((self.bound(&coefficient, is_spent)?, alpha))
        };
        let variables = Vec::from_iter(row.entries.keys().copied());
        let alphas = Monomial::up_to(&variables, degree).into_iter();
        let branches: Vec<_> = alphas.map(branch).collect::<Option<_>>()?;

        let by_most = |a: &&(Bound, _), b: &&(Bound, _)| compare(&a.0.most, &b.0.most);
        let most = branches.iter().max_by(by_most)?.0.most.clone();
        let is_vertex = |(_, alpha): &&(Bound, Monomial)| alpha.powers().all(|(_, n)| n == degree);
        let (best, alpha) = branches.iter().filter(is_vertex).max_by(by_most)?;
        let vertex = Vec::from_iter(alpha.factors().take(1).chain(best.vertex.iter().copied()));

        let mut products = Vec::new();
        for (bound, alpha) in branches {
            let (facets, multinomial) = row.product(&alpha, degree);
            let mut room = most.clone();
            add_to(&mut room, -bound.most);
            let room = room.is_positive().then(|| (Vec::new(), room));
            for (mut constraints, weight) in bound.products.into_iter().chain(room) {
                constraints.extend(&facets);
                products.push((constraints, product(&weight, &multinomial)));
            }
        }
        Some(Bound {
            most,
            products,
            vertex,
        })
    }

    /// The row of each factor.
    fn rows_in<'a>(&'a self, monomial: &'a Monomial) -> impl Iterator<Item = usize> + 'a {
        monomial.factors().filter_map(|v| self.row_of[v])
    }

    /// The terms that are not constant, in groups that share no row.
    fn parts(&self, poly: &Poly) -> Vec<Poly> {
        let rows = BTreeSet::from_iter(poly.terms().flat_map(|(m, _)| self.rows_in(m)));
        let rows = Vec::from_iter(rows);
        let place = |row: usize| rows.partition_point(|&other| other < row);
        let mut linked = DisjointSets::new(rows.len());
        let join = |(m, _): (&Monomial, &Rational)| linked.join(self.rows_in(m).map(place));
        let firsts = Vec::from_iter(poly.terms().map(join));
        let mut parts = BTreeMap::<usize, Poly>::new();
        for ((monomial, coefficient), first) in poly.terms().zip(firsts) {
            if let Some(first) = first {
                let part = parts.entry(linked.root(first)).or_default();
                part.add_term(monomial.clone(), coefficient.clone());
            }
        }
        parts.into_values().collect()
    }

    /// The row of a part that frees the most others for the branches that it costs, and the degree in it.
    fn pivot(&self, part: &Poly) -> (&Row, usize) {
        let mut rows = BTreeMap::<usize, (BTreeSet<usize>, usize)>::new();
        for (monomial, _) in part.terms() {
            for row in self.rows_in(monomial) {
                let (neighbours, degree) = rows.entry(row).or_default();
                neighbours.extend(self.rows_in(monomial).filter(|&other| other != row));
                *degree =
                    (self.rows_in(monomial).filter(|&other| other == row).count()).max(*degree);
            }
        }
        let scored = rows.into_iter().map(|(row, (neighbours, degree))| {
            let row = &self.rows[row];
            let score = neighbours.len() as f64 / row.branches(degree).ln();
            (score, row, degree)
        });
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, row, degree) = best.expect("a part is not constant");
        (row, degree)
    }
}

impl Row {
    /// The number of Bernstein coefficients at this degree.
    fn branches(&self, degree: usize) -> f64 {
        monomial_count(self.entries.len(), degree)
    }

    /// The factors that are in this row, and the others.
    fn split(&self, monomial: &Monomial) -> (Monomial, Monomial) {
        let factors = |own: bool| {
            let all = monomial.factors();
            Monomial::of(all.filter(|v| self.entries.contains_key(v) == own))
        };
        (factors(true), factors(false))
    }

    /// The factors of `p^α`, in which the last probability makes up the degree, and `(degree choose α)`.
    fn product(&self, alpha: &Monomial, degree: usize) -> (Vec<Constraint>, Rational) {
        let mut facets = Vec::from_iter(alpha.factors().map(|v| self.entries[&v]));
        facets.resize(degree, self.rest);
        let ways = (0..).zip(repeats(alpha));
        let ways = ways.map(|(i, (_, before))| ratio((degree - i) as i64, before as i64 + 1));
        (facets, ways.product())
    }
}

/// Each factor, with the number of equal ones before it.
fn repeats(monomial: &Monomial) -> impl Iterator<Item = (usize, usize)> + '_ {
    (monomial.powers()).flat_map(|(v, power)| (0..power).map(move |before| (v, before)))
}

/// The Bernstein coefficient at α of `Σ p^m·by_power[m]`. That of `p^m` is the chance to draw its factors in order,
/// without replacement, from the `degree` factors of `p^α`.
fn bernstein_coefficient(
    by_power: &BTreeMap<Monomial, Poly>,
    alpha: &Monomial,
    degree: usize,
) -> Poly {
    let variables = Vec::from_iter(alpha.powers().map(|(v, _)| v));
    let power = |v: usize| alpha.degree_in(|w| w == v);
    let mut sum = Poly::default();
    for divisor in Monomial::up_to_each(&variables, degree, power) {
        if let Some(others) = by_power.get(&divisor) {
            let draws = (0..).zip(repeats(&divisor));
            let chance = draws.fold(Rational::one(), |chance, (i, (v, before))| {
                product(
                    &chance,
                    &ratio((power(v) - before) as i64, (degree - i) as i64),
                )
            });
            sum.add_scaled(others, &chance);
        }
    }
    sum
}
