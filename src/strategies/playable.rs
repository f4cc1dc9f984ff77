//! A model, arranged for playing.
//!
//! The variables are renumbered: the chosen parameters, the chosen controls, the state, and then the derived
//! quantities. Round 0 stands for the start. A *choice* is one list of the parameters and then each round's
//! controls.

use super::meter::{EXACT_OPERATION, Meter};
use crate::poly::{Hermitian, Monomial, Poly, Rational, compare, int, square_root};
use crate::problem::{self as model, Conditions, Model, Operation, Snap, Variable};
use num_traits::{Signed, Zero};
use std::ops::Range;

pub(super) struct Playable {
    pub rounds: usize,
    /// The chosen parameters and controls.
    pub unknowns: Vec<Variable>,
    pub parameters: usize,
    pub states: usize,
    /// The constraints on the unknowns alone, which are the same in every round.
    pub inequalities: Vec<Poly>,
    pub equalities: Vec<Poly>,
    pub matrices: Vec<Hermitian>,
    /// The start, each of the model's phases, and the last round.
    pub stages: Vec<Stage>,
    pub schedule: Vec<usize>,
    pub discount: Option<Rational>,
    pub snap: Option<Snap>,
    /// The number here of each of the model's variables.
    pub numbers: Vec<usize>,
}

/// One kind of round.
pub(super) struct Stage {
    /// Each may use those before it.
    pub derived: Vec<Derived>,
    /// The path constraints: those that depend on the round, its state or its derived quantities. That the
    /// argument of each root is at least 0 is one of them.
    pub inequalities: Vec<Poly>,
    pub equalities: Vec<Poly>,
    pub next: Vec<Poly>,
    pub reward: Poly,
}

/// A variable that is a function of two polynomials.
pub(super) struct Derived {
    pub variable: usize,
    pub function: Function,
    pub arguments: [Poly; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    /// Of the first argument. The second is 0.
    Root,
    Quotient,
    Maximum,
    Minimum,
}

impl Function {
    /// Whether it is one argument or the other, with a kink where they agree.
    pub fn has_kink(self) -> bool {
        matches!(self, Self::Maximum | Self::Minimum)
    }

    /// Its value, if that is defined and rational.
    pub fn exactly(self, a: &Rational, b: &Rational) -> Option<Rational> {
        match self {
            Self::Root => square_root(a),
            Self::Quotient => (!b.is_zero()).then(|| a / b),
            _ if compare(a, b).is_gt() == (self == Self::Maximum) => Some(a.clone()),
            _ => Some(b.clone()),
        }
    }
}

impl Playable {
    /// There is none for a model with no number of rounds.
    pub fn new(model: &Model, meter: &Meter) -> Option<Self> {
        let rounds = model.rounds.filter(|&rounds| rounds > 0)?;
        let parameters = model.parameters.len() - model.derived_parameters.len();
        let controls = model.controls.len() - model.derived_controls();
        let is_chosen =
            |v: usize| v < parameters || (model.parameters.len()..).take(controls).any(|c| c == v);
        let mut order = Vec::from_iter(0..model.clock_index());
        order.sort_by_key(|v| (!is_chosen(*v), !model.state_indices().contains(v)));
        let mut numbers = Vec::from_iter(0..order.len());
        numbers.sort_by_key(|&number| order[number]);
        let renamed = |p: &Poly| p.renamed(|v| numbers[v]);

        let split = |polys: &[Poly]| -> (Vec<_>, Vec<_>) {
            let is_fixed = |p: &Poly| p.variables().into_iter().all(is_chosen);
            polys.iter().cloned().partition(is_fixed)
        };
        let (inequalities, derived_inequalities) = split(&model.inequalities);
        let (equalities, derived_equalities) = split(&model.equalities);
        let (matrices, derived_matrices): (Vec<_>, Vec<_>) = (model.matrices.iter().cloned())
            .partition(|matrix| matrix.variables().into_iter().all(is_chosen));
        let once = Conditions {
            derived: model.derived_parameters.clone(),
            ..Conditions::default()
        };
        let common = Conditions {
            inequalities: derived_inequalities,
            equalities: derived_equalities,
            matrices: derived_matrices,
            ..once.clone()
        };
        let none = Conditions::default();
        let stage = |conditions: &[&Conditions], next: &[Poly], reward: &Poly| {
            let stage = Stage::new(conditions, next, reward, &numbers);
            meter.spend(stage.terms() * EXACT_OPERATION).map(|_| stage)
        };
        let of_phase = |phase: usize| model.conditions.get(phase).unwrap_or(&none);
        let mut stages = vec![stage(&[&once], &model.start, &Poly::default())?];
        for (i, phase) in model.phases.iter().enumerate() {
            stages.push(stage(&[&common, of_phase(i)], &phase.next, &phase.reward)?);
        }
        stages.push(stage(
            &[&common, of_phase(model.phase_index(rounds)), &model.ending],
            &model.phase(rounds).next,
            &model.reward(rounds),
        )?);

        let chosen = model.unknowns().enumerate().filter(|&(v, _)| is_chosen(v));
        let mut playable = Self {
            rounds,
            unknowns: chosen.map(|(_, variable)| variable.clone()).collect(),
            parameters,
            states: model.state.len(),
            inequalities: inequalities.iter().map(renamed).collect(),
            equalities: equalities.iter().map(renamed).collect(),
            matrices: matrices.iter().map(|matrix| matrix.map(renamed)).collect(),
            stages,
            schedule: model.schedule.clone(),
            discount: model.discount.clone(),
            snap: model.snap,
            numbers,
        };
        playable.list_roots();
        Some(playable)
    }

    /// Replaces each equality such as x² = 1 by a list of the variable's values.
    fn list_roots(&mut self) {
        self.equalities.retain(|equality| {
            let Some((v, mut roots)) = rational_roots(equality) else {
                return true;
            };
            let listed = &mut self.unknowns[v].values;
            roots.retain(|root| listed.as_ref().is_none_or(|values| values.contains(root)));
            if !roots.is_empty() {
                *listed = Some(roots.clone());
            }
            roots.is_empty()
        });
    }

    pub fn controls(&self) -> usize {
        self.unknowns.len() - self.parameters
    }

    pub fn state_indices(&self) -> Range<usize> {
        self.unknowns.len()..self.unknowns.len() + self.states
    }

    /// The position in `stages` of a round, in a run of this many rounds.
    pub fn stage_index(&self, round: usize, rounds: usize) -> usize {
        match round {
            0 => 0,
            _ if round == rounds => self.stages.len() - 1,
            _ => 1 + self.schedule[(round - 1) % self.schedule.len()],
        }
    }

    pub fn stage(&self, round: usize) -> &Stage {
        &self.stages[self.stage_index(round, self.rounds)]
    }

    /// Whether there is any derived quantity or path constraint.
    pub fn has_path_conditions(&self) -> bool {
        (self.stages.iter()).any(|stage| stage.derived.len() + stage.constraints().count() > 0)
    }

    /// Where a choice has the parameters for `round` 0, and else that round's controls.
    pub fn span(&self, round: usize) -> Range<usize> {
        let (p, c) = (self.parameters, self.controls());
        match round {
            0 => 0..p,
            _ => p + (round - 1) * c..p + round * c,
        }
    }

    /// The round that an entry of a choice belongs to.
    pub fn round_of(&self, index: usize) -> usize {
        (index.checked_sub(self.parameters)).map_or(0, |i| 1 + i / self.controls())
    }

    /// The parameters of a choice, followed by a round's controls unless it is round 0.
    pub fn point<T: Clone>(&self, choice: &[T], round: usize) -> Vec<T> {
        let controls = if round > 0 { self.span(round) } else { 0..0 };
        [&choice[self.span(0)], &choice[controls]].concat()
    }

    /// Whether such a point meets every constraint on the unknowns that it has.
    pub fn admits(&self, point: &[Rational]) -> bool {
        let is_listed = |(variable, x): (&Variable, &Rational)| {
            (variable.values.as_ref()).is_none_or(|values| values.contains(x))
        };
        self.unknowns.iter().zip(point).all(is_listed)
            && within(&self.equalities, point.len()).all(|h| h.evaluate(point).is_zero())
            && within(&self.inequalities, point.len()).all(|g| !g.evaluate(point).is_negative())
            && (self.matrices.iter())
                .filter(|matrix| matrix.variables().last() < Some(&point.len()))
                .all(|matrix| matrix.terms_at(point).is_some())
    }

    /// The work of [`Self::admits`].
    pub fn admission_work(&self) -> usize {
        let constraints = self.inequalities.iter().chain(&self.equalities);
        let eliminations: usize = self
            .matrices
            .iter()
            .map(|matrix| matrix.side().pow(3))
            .sum();
        EXACT_OPERATION * (self.unknowns.len() + terms(constraints) + eliminations)
    }
}

impl Stage {
    fn new(conditions: &[&Conditions], next: &[Poly], reward: &Poly, numbers: &[usize]) -> Self {
        let renamed = |p: &Poly| p.renamed(|v| numbers[v]);
        let derive = |derived: &model::Derived| {
            let (function, a, b) = match &derived.operation {
                Operation::Root(p) => (Function::Root, p, &Poly::default()),
                Operation::Quotient(p, q) => (Function::Quotient, p, q),
                Operation::Maximum(a, b) => (Function::Maximum, a, b),
                Operation::Minimum(a, b) => (Function::Minimum, a, b),
                Operation::Absolute(p) => (Function::Maximum, p, &-p),
            };
            Derived {
                variable: numbers[derived.variable],
                function,
                arguments: [a, b].map(renamed),
            }
        };
        let all = || conditions.iter();
        let derived: Vec<_> = all().flat_map(|c| &c.derived).map(derive).collect();
        let roots = derived.iter().filter(|d| d.function == Function::Root);
        let radicands = roots.map(|root| root.arguments[0].clone());
        let stated = all().flat_map(|c| &c.inequalities).map(renamed);
        let matrices = all().flat_map(|c| &c.matrices);
        let of_matrices = matrices.flat_map(|matrix| matrix.map(renamed).symmetric_functions());
        Self {
            inequalities: stated.chain(of_matrices).chain(radicands).collect(),
            equalities: all().flat_map(|c| &c.equalities).map(renamed).collect(),
            derived,
            next: next.iter().map(renamed).collect(),
            reward: renamed(reward),
        }
    }

    /// The inequalities and then the equalities.
    pub fn constraints(&self) -> impl Iterator<Item = &Poly> {
        self.inequalities.iter().chain(&self.equalities)
    }

    /// The number of terms in all its polynomials.
    pub fn terms(&self) -> usize {
        let arguments = self.derived.iter().flat_map(|derived| &derived.arguments);
        terms(self.constraints().chain(arguments)) + terms(self.next.iter().chain([&self.reward]))
    }
}

fn terms<'a>(polys: impl Iterator<Item = &'a Poly>) -> usize {
    polys.map(|poly| poly.terms().len()).sum()
}

/// The polynomials that have only variables below `count`.
pub(super) fn within(polys: &[Poly], count: usize) -> impl Iterator<Item = &Poly> {
    let is_within = move |p: &&Poly| p.terms().all(|(m, _)| m.factors().all(|v| v < count));
    polys.iter().filter(is_within)
}

/// The variable and the rational roots of a polynomial that is a power of it times a quadratic in it.
fn rational_roots(poly: &Poly) -> Option<(usize, Vec<Rational>)> {
    let [v] = Vec::from_iter(poly.variables())[..] else {
        return None;
    };
    let lowest = poly.terms().next()?.0.degree();
    let [c, b, a] = [0, 1, 2].map(|i| poly.coefficient(&Monomial::of(vec![v; lowest + i])));
    let mut roots = match poly.degree() - lowest {
        0 => Vec::new(),
        1 => vec![-c / b],
        2 => {
            let root = square_root(&(&b * &b - &a * c * int(4)))?;
            Vec::from([-&root, root].map(|root| (root - &b) / (&a * int(2))))
        }
        _ => return None,
    };
    roots.extend((lowest > 0).then(Rational::zero));
    roots.sort();
    roots.dedup();
    Some((v, roots))
}
