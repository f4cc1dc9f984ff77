//! The continuous variables of a round, and what is known of each before any box is made.

use crate::poly::{Monomial, Poly, to_f64};
use crate::problem::{Derived, Model};
use crate::prove::arguments::cells::algebra::{MAX_AXES, MAX_DEGREE};
use num_traits::Signed;
use std::collections::BTreeSet;
use std::ops::Range;

/// The parameters and the controls that are not finite, the state, and then the roots and the quotients.
pub struct Axes {
    /// The model's number of each.
    pub variables: Vec<usize>,
    pub controls: Range<usize>,
    pub state: Range<usize>,
    /// The ends of each parameter and each control. They may be infinite.
    pub ranges: Vec<[f64; 2]>,
    /// Whether every true value function is a number times the axis, plus terms without it.
    pub is_linear: Vec<bool>,
    /// Whether an axis is moved by a product of quantities that change, and so may grow without bound.
    pub may_explode: Vec<bool>,
}

/// The derived quantities of every kind of round.
fn derived(model: &Model) -> impl Iterator<Item = &Derived> {
    let conditions = model.conditions.iter().chain([&model.ending]);
    (model.derived_parameters.iter()).chain(conditions.flat_map(|own| &own.derived))
}

/// The ends that linear inequalities in this variable alone give it.
fn range<'a>(variable: usize, inequalities: impl Iterator<Item = &'a Poly>) -> [f64; 2] {
    let mut ends = [f64::NEG_INFINITY, f64::INFINITY];
    for g in inequalities.filter(|g| g.degree() == 1 && g.variables().into_iter().eq([variable])) {
        let slope = g.coefficient(&Monomial::of([variable]));
        let at = to_f64(&(-g.coefficient(&Monomial::default()) / &slope));
        match slope.is_positive() {
            true => ends[0] = ends[0].max(at),
            false => ends[1] = ends[1].min(at),
        }
    }
    ends
}

impl Axes {
    /// Those of a model within some cuts, if they are few, its degrees are low, and it has no matrices.
    pub fn new(model: &Model, cuts: &[Poly]) -> Option<Self> {
        (model.state.len() <= MAX_AXES && !model.has_matrices()).then_some(())?;
        let is_chosen = |v: &usize| !derived(model).any(|y| y.variable == *v);
        let unknowns = (model.unknowns().enumerate()).filter(|(_, x)| x.values.is_none());
        let mut variables = Vec::from_iter(
            unknowns
                .map(|(v, _)| v)
                .filter(is_chosen)
                .take(MAX_AXES + 1),
        );
        let range = |&v: &usize| range(v, model.inequalities.iter().chain(cuts));
        let ranges = variables.iter().map(range).collect();
        let controls = variables.partition_point(|&v| v < model.parameters.len())..variables.len();
        let state = controls.end..controls.end + model.state.len();
        variables.extend(model.state_indices());
        let smooth = derived(model).filter(|y| y.operation.can_be_undefined());
        variables.extend(BTreeSet::from_iter(smooth.map(|y| y.variable)));
        (variables.len() <= MAX_AXES).then_some(())?;

        let (inequalities, equalities) = model.round_constraints();
        let bending = [inequalities, equalities].concat();
        let mut polys = (model.rewards().chain(model.dynamics())).chain(&model.start);
        polys.all(|p| p.degree() <= MAX_DEGREE).then_some(())?;
        let linear = linear_coordinates(model, &bending);
        let may_explode = |axis: usize| {
            let mut moves = model
                .phases
                .iter()
                .map(|phase| &phase.next[axis - state.start]);
            state.contains(&axis) && moves.any(|next| is_curved(model, next))
        };
        Some(Self {
            is_linear: variables.iter().map(|v| linear.contains(v)).collect(),
            may_explode: (0..variables.len()).map(may_explode).collect(),
            variables,
            controls,
            state,
            ranges,
        })
    }

    pub fn count(&self) -> usize {
        self.variables.len()
    }

    pub fn parameters(&self) -> Range<usize> {
        0..self.controls.start
    }

    /// Every axis after a move, from every axis before it and the next state.
    pub fn after<A: Clone>(&self, mut before: Vec<A>, next: &[A]) -> Vec<A> {
        (before[self.state.clone()].iter_mut().zip(next)).for_each(|(x, next)| *x = next.clone());
        before
    }

    /// The roots and the quotients.
    pub fn derived(&self) -> Range<usize> {
        self.state.end..self.count()
    }
}

/// Whether a polynomial, or an argument of a quantity that is derived in it, is more than linear in the state.
fn is_curved(model: &Model, poly: &Poly) -> bool {
    let mut varying = BTreeSet::from_iter(model.state_indices());
    let mut curved = BTreeSet::new();
    let bends = |p: &Poly, varying: &BTreeSet<usize>, curved: &BTreeSet<usize>| {
        p.degree_in(|v| varying.contains(&v)) > 1 || !p.variables().is_disjoint(curved)
    };
    for y in derived(model) {
        if y.operation.arguments().any(|p| bends(p, &varying, &curved)) {
            curved.insert(y.variable);
        }
        if y.operation
            .arguments()
            .any(|p| !p.variables().is_disjoint(&varying))
        {
            varying.insert(y.variable);
        }
    }
    bends(poly, &varying, &curved)
}

/// The coordinates that only add to the rewards and to each other, each times a number. None is in these polynomials.
fn linear_coordinates(model: &Model, bending: &[Poly]) -> Vec<usize> {
    let first = model.state_indices().start;
    let mut linear = Vec::from_iter(model.state_indices());
    loop {
        let is_linear = |&v: &usize| {
            let only_adds = |p: &Poly| p.derivative(v).degree() == 0;
            let is_free_of = |p: &Poly| p.degree_in(|w| w == v) == 0;
            let mut moves = (model.phases.iter()).flat_map(|phase| (first..).zip(&phase.next));
            bending.iter().all(is_free_of)
                && model.rewards().all(only_adds)
                && moves.all(|(w, f)| is_free_of(f) || (linear.contains(&w) && only_adds(f)))
        };
        let kept = Vec::from_iter(linear.iter().copied().filter(is_linear));
        if kept.len() == linear.len() {
            return linear;
        }
        linear = kept;
    }
}
