//! A smaller model that follows some functions of a model's variables. A forward induction on it is one on the whole.

use crate::poly::linear::{Echelon, Pivot, Vector};
use crate::poly::{Monomial, Poly, Rational, int};
use crate::problem::{Model, Phase, Problem};
use num_traits::Zero;
use std::collections::BTreeMap;

/// The most coordinates of a state that is reduced. Exact elimination takes their cube.
const MAX_COORDINATES: usize = 200;

/// The rounds and the last reward of `model` are those of the whole, once each variable is replaced by its image.
/// Its unknowns and their constraints are the whole's own, and it has no facts.
pub(crate) struct Reduction {
    pub model: Model,
    /// Each variable and then the clock, as a polynomial in the variables of the whole.
    pub images: Vec<Poly>,
}

impl Reduction {
    /// A polynomial of the smaller model, as one of the whole.
    pub fn lift(&self, poly: &Poly) -> Poly {
        poly.substitute(|v| self.images.get(v))
    }

    /// For rounds and a last reward that are affine in the state, the fewest affine functions of the state that
    /// determine by how much that reward will ever differ from some number, and that number. If they die out, it is the
    /// limit. For the GHZ game they are the two parts of the mean phase, and the number is 1/2.
    pub fn observed(problem: &Problem) -> Option<(Self, Rational)> {
        let model = &problem.model;
        let is_simple = model.is_plain() && model.endings.iter().all(|own| own.0 == model.last);
        (is_simple && model.state.len() <= MAX_COORDINATES).then_some(())?;

        // The clock's variable stands in for the unknown number.
        let unknown = Monomial::of([model.clock_index()]);
        let span = closure(model, &(&model.last - Poly::from(unknown.clone())))?;
        let is_number = |f: &&Poly| f.degree_in(|v| model.state_indices().contains(&v)) == 0;
        let relation = span.iter().find(is_number)?;
        let slope = Some(relation.coefficient(&unknown)).filter(|slope| !slope.is_zero())?;
        let limit = -relation.coefficient(&Monomial::default()) / slope;
        let excess = &model.last - Poly::constant(limit.clone());
        let functions = closure(model, &excess)?;
        (!functions.is_empty() && !functions.iter().any(|f| is_number(&f))).then_some(())?;

        let mut basis = Echelon::new(Pivot::Last);
        for (v, function) in (model.state_indices().start..).zip(&functions) {
            basis.insert(function.clone().into(), [(v, int(1))].into());
        }
        let reduced = |poly: &Poly| -> Option<Poly> {
            let mut sum = Poly::default();
            for (factor, function) in coefficients(model, poly)? {
                for (v, c) in basis.reduce(function.into()).1 {
                    sum.add_term(factor.times(&Monomial::of([v])), c);
                }
            }
            Some(sum)
        };
        let phase = |phase: &Phase| {
            let next = functions
                .iter()
                .map(|f| reduced(&model.at_state(f, &phase.next)));
            Some(Phase {
                next: next.collect::<Option<_>>()?,
                reward: Poly::default(),
            })
        };
        let smaller = Model {
            state: (0..functions.len()).map(|i| format!("w{i}")).collect(),
            start: functions
                .iter()
                .map(|f| model.at_state(f, &model.start))
                .collect(),
            facts: Vec::new(),
            endings: Vec::new(),
            discount: None,
            source: None,
            phases: model.phases.iter().map(phase).collect::<Option<_>>()?,
            last: reduced(&excess)? + Poly::constant(limit.clone()),
            ..model.clone()
        };
        let unknowns = (0..model.state_indices().start).map(Poly::variable);
        let images = unknowns.chain(functions).chain([unknown.into()]).collect();
        Some((
            Self {
                model: smaller,
                images,
            },
            limit,
        ))
    }
}

/// A basis of the least space of affine functions that holds the coefficients of `poly`, and with each function those
/// of its value a round later. Each has a first coordinate of the state that no other has, unless it has none.
fn closure(model: &Model, poly: &Poly) -> Option<Vec<Poly>> {
    // With the state's coordinates first, a function that has none of them is found as such.
    let order = |m: &Monomial| m.factors().next().unwrap_or(model.clock_index() + 1);
    let (mut echelon, mut rows) = (Echelon::new(Pivot::First), Vec::<Vector<usize>>::new());
    let function = |row: &Vector<usize>| -> Poly {
        let monomial = |v: usize| Monomial::of((v <= model.clock_index()).then_some(v));
        row.iter().map(|(&v, c)| (monomial(v), c.clone())).collect()
    };
    let mut waiting = Vec::from_iter(coefficients(model, poly)?.into_values());
    while let Some(next) = waiting.pop() {
        let (row, _) = echelon.reduce(next.terms().map(|(m, c)| (order(m), c.clone())).collect());
        if echelon.insert(row.clone(), Vector::new()).is_none() {
            for phase in &model.phases {
                waiting.extend(
                    coefficients(model, &model.at_state(&next, &phase.next))?.into_values(),
                );
            }
            rows.push(row);
        }
    }
    let cleared = |(i, row): (usize, &Vector<usize>)| {
        let mut later = Echelon::new(Pivot::First);
        (rows[i + 1..].iter()).for_each(|row| drop(later.insert(row.clone(), Vector::new())));
        let cleared = function(&later.reduce(row.clone()).0);
        cleared.scaled(&cleared.height().recip())
    };
    Some(rows.iter().enumerate().map(cleared).collect())
}

/// What each monomial in the parameters and the controls multiplies, if all of those are affine.
fn coefficients(model: &Model, poly: &Poly) -> Option<BTreeMap<Monomial, Poly>> {
    let mut all = BTreeMap::<Monomial, Poly>::new();
    for (monomial, coefficient) in poly.terms() {
        let (unknowns, state): (Vec<_>, Vec<_>) = monomial
            .factors()
            .partition(|&v| v < model.state_indices().start);
        (state.len() <= 1).then_some(())?;
        (all.entry(Monomial::of(unknowns)).or_default())
            .add_term(Monomial::of(state), coefficient.clone());
    }
    Some(all)
}
