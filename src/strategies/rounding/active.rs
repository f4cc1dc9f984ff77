//! The active set of a local optimum: the path constraints that are tight there, and the kinks that it lies
//! on. They become polynomial equations when the model is run with some unknowns left as variables.

use super::equations::Solver;
use crate::poly::{Monomial, Poly, Rational, bits, to_f64};
use crate::strategies::floating::objective::Objective;
use crate::strategies::meter::{Meter, fraction_work};
use crate::strategies::optima::local::LocalSearch;
use crate::strategies::playable::{Derived, Function, within};
use num_traits::Zero;

/// The most terms of a polynomial in a run, the most products of terms to make it, and the most bits of a
/// coefficient.
const MAX_TERMS: usize = 500;
const MAX_PRODUCTS: f64 = 1e4;
const MAX_BITS: u64 = 8000;
/// The greatest degree of an equation that a choice is moved onto, and the most unknowns that move for one.
const MAX_DEGREE: usize = 8;
const MAX_MOVED: usize = 64;
/// A solution that is further away than this, in coordinates, is not the one that was meant.
const MAX_MOVE: f64 = 1e-4;

/// For each round, how each path constraint and then each derived quantity's switch stands.
#[derive(PartialEq)]
pub(crate) struct ActiveSet(Vec<Vec<Activity>>);

#[derive(Clone, Copy, PartialEq)]
struct Activity {
    is_zero: bool,
    is_positive: bool,
}

impl ActiveSet {
    /// At `z`, where what is nearer to 0 than `tolerance` counts as 0.
    pub fn new(search: &mut LocalSearch, z: &[f64], tolerance: f64) -> Self {
        search.calibrate(z);
        search.evaluator.total(z);
        let activity = |distance: f64| Activity {
            is_zero: distance.abs() < tolerance,
            is_positive: distance > 0.0,
        };
        let round = |round| search.evaluator.distances(round).map(activity).collect();
        Self((0..=search.objective.rounds).map(round).collect())
    }
}

/// A polynomial in the unknowns that were left as variables, unless it is none or is too large.
pub(crate) type Expression = Option<Poly>;

/// What one round gives.
pub(crate) struct Outcome {
    /// Each is 0 on the active set.
    pub equations: Vec<Expression>,
    pub next: Vec<Expression>,
    /// The round's variables.
    values: Vec<Expression>,
}

/// Runs a model on an active set, with some entries of a choice as variables.
pub(crate) struct Symbolic<'a> {
    pub objective: &'a Objective<'a>,
    pub active: &'a ActiveSet,
    pub max_degree: usize,
    pub meter: &'a Meter,
}

impl Symbolic<'_> {
    /// A round from this state, in which entry `open[v]` of the choice is variable v. There is none if the
    /// budget is spent.
    pub fn play(
        &self,
        round: usize,
        state: &[Expression],
        choice: &[Rational],
        open: &[usize],
    ) -> Option<Outcome> {
        let playable = self.objective.playable;
        self.meter.spend(2 * playable.admission_work())?;
        let (stage, point) = (playable.stage(round), playable.point(choice, round));
        let entry = |i: usize| match open.iter().position(|&entry| entry == i) {
            Some(v) => Some(Poly::variable(v)),
            None => Some(Poly::constant(choice[i].clone())),
        };
        let controls = if round > 0 {
            playable.span(round)
        } else {
            0..0
        };
        let mut values: Vec<_> = playable.span(0).chain(controls).map(entry).collect();
        values.extend_from_slice(state);
        values.resize(playable.numbers.len(), None);
        let (constraints, switches) = self.active.0[round].split_at(stage.constraints().count());
        let mut equations = Vec::new();
        for (derived, activity) in stage.derived.iter().zip(switches) {
            values[derived.variable] = self.derive(derived, activity.is_positive, &values);
            if activity.is_zero && derived.function.has_kink() {
                let [a, b] = &derived.arguments;
                equations.push(self.compose(&(a - b), &values));
            }
        }
        let inequalities = stage.inequalities.iter().zip(constraints);
        let tight = inequalities.filter(|(_, s)| s.is_zero).map(|(g, _)| g);
        let facets =
            within(&playable.inequalities, point.len()).filter(|g| g.evaluate(&point).is_zero());
        let equalities = within(&playable.equalities, point.len()).chain(&stage.equalities);
        let zeros = tight.chain(facets).chain(equalities);
        equations.extend(zeros.map(|g| self.compose(g, &values)));
        let next = stage.next.iter().map(|f| self.compose(f, &values));
        Some(Outcome {
            equations,
            next: next.collect(),
            values,
        })
    }

    /// What a round that was played earns, before any discount.
    pub fn reward(&self, round: usize, outcome: &Outcome) -> Expression {
        self.compose(
            &self.objective.playable.stage(round).reward,
            &outcome.values,
        )
    }

    fn derive(
        &self,
        derived: &Derived,
        is_first_greater: bool,
        values: &[Expression],
    ) -> Expression {
        let [a, b] = derived
            .arguments
            .each_ref()
            .map(|p| self.compose(p, values));
        let constant = |x: &Expression| x.as_ref()?.as_constant();
        match (derived.function, constant(&a), constant(&b)) {
            (function, Some(a), Some(b)) => function.exactly(&a, &b).map(Poly::constant),
            (Function::Quotient, _, Some(b)) if !b.is_zero() => Some(a?.scaled(&b.recip())),
            (Function::Root | Function::Quotient, ..) => None,
            (function, ..) if (function == Function::Maximum) == is_first_greater => a,
            _ => b,
        }
    }

    fn compose(&self, poly: &Poly, values: &[Expression]) -> Expression {
        let length = |p: &Poly| p.terms().map(|(_, c)| bits(c)).max().unwrap_or(0);
        let is_zero = |v: usize| values[v].as_ref().is_some_and(Poly::is_zero);
        let matters = |(monomial, _): &(&Monomial, _)| !monomial.factors().any(is_zero);
        let terms = poly.terms().filter(matters);
        let poly: Poly = terms.map(|(m, c)| (m.clone(), c.clone())).collect();
        let (mut products, mut longest) = (0.0, 0);
        for (monomial, _) in poly.terms() {
            let factors = monomial.factors().map(|v| values[v].as_ref());
            let factors: Vec<_> = factors.collect::<Option<_>>()?;
            if factors.iter().map(|p| p.degree()).sum::<usize>() > self.max_degree {
                return None;
            }
            products += factors
                .iter()
                .map(|p| p.terms().len() as f64)
                .product::<f64>();
            longest = longest.max(factors.into_iter().map(length).sum());
        }
        if products > MAX_PRODUCTS || longest > MAX_BITS {
            return None;
        }
        self.meter
            .spend(2 * products as usize * fraction_work(longest))?;
        let image = poly.substitute(|v| values[v].as_ref());
        Some(image).filter(|image| image.terms().len() <= MAX_TERMS)
    }
}

/// A choice nearby that lies exactly on the active set, as far as that is made of polynomials.
///
/// It goes through the rounds in order. Where an equation fails, the last few free unknowns move.
pub(crate) fn project(
    objective: &Objective,
    active: &ActiveSet,
    choice: &[Rational],
    meter: &Meter,
) -> Option<Vec<Rational>> {
    let symbolic = Symbolic {
        objective,
        active,
        max_degree: MAX_DEGREE,
        meter,
    };
    let mut choice = choice.to_vec();
    // The state before each round so far.
    let mut states = vec![Vec::new()];
    let mut mended = None;
    while let Some(round) = Some(states.len() - 1).filter(|&round| round <= objective.rounds) {
        let outcome = symbolic.play(round, &states[round], &choice, &[])?;
        if outcome.equations.iter().flatten().all(Poly::is_zero) {
            states.push(outcome.next);
        } else if mended.replace(round) < Some(round) {
            states.truncate(mend(&symbolic, &states, &mut choice)? + 1);
        } else {
            return None;
        }
    }
    Some(choice)
}

/// Solves the equations of the last round that has a state, and keeps those before it. Returns the first
/// round that changed.
fn mend(symbolic: &Symbolic, states: &[Vec<Expression>], choice: &mut [Rational]) -> Option<usize> {
    let (objective, playable) = (symbolic.objective, symbolic.objective.playable);
    let last = states.len() - 1;
    let free = (0..playable.span(last).end)
        .rev()
        .filter(|&i| objective.is_free(choice, i));
    let free: Vec<_> = free.take(MAX_MOVED).collect();
    let mut count = 0;
    while count < free.len() {
        count = (2 * count).clamp(1, free.len());
        let open = &free[..count];
        let first = playable.round_of(open[count - 1]);
        let (mut state, mut equations) = (states[first].clone(), Vec::new());
        for round in first..=last {
            let outcome = symbolic.play(round, &state, choice, open)?;
            equations.extend(outcome.equations.into_iter().flatten());
            state = outcome.next;
        }
        let mut values: Vec<_> = open.iter().map(|&i| choice[i].clone()).collect();
        let solved =
            Solver::new(symbolic.meter).solve(&equations, &Vec::from_iter(0..count), &mut values);
        let is_near = |(&i, x): (&usize, &Rational)| {
            let axis = objective.axis(i);
            let reach = MAX_MOVE * to_f64(&(axis.value(1.0) - axis.value(0.0)));
            to_f64(&(x - &choice[i])).abs() <= reach
        };
        if solved.is_some() && open.iter().zip(&values).all(is_near) {
            open.iter().zip(values).for_each(|(&i, x)| choice[i] = x);
            return Some(first);
        }
    }
    None
}
