//! The ways in which a round can go: a value for each finite variable, and an argument for each kink. What is left of
//! the round on each way is polynomial in the axes.

use super::axes::Axes;
use crate::poly::{Poly, Rational};
use crate::problem::finite::assignment_count;
use crate::problem::{Conditions, Derived, Model, Operation};
use crate::proof::Constraint;
use crate::prove::arguments::cells::algebra::{Algebra, Exact, Float, MAX_DEGREE, Powers};
use num_traits::Signed;
use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::Arc;

/// The most ways of one round. Each is looked at from every box.
const MAX_WAYS: f64 = 1024.0;

/// A polynomial in the axes, in both arithmetics.
pub struct Formula {
    pub float: Float,
    pub exact: Exact,
}

/// Some of the ways, with the constraints that they all have and no fork before them has.
pub struct Fork {
    /// That of a branch has no id yet, as that depends on the cuts before it.
    pub constraints: Vec<(Option<Constraint>, Arc<Formula>)>,
    pub then: Then,
}

pub enum Then {
    /// A constraint has become a false one between numbers.
    Excluded,
    Each(usize, Vec<Fork>),
    /// A kink, what is at least 0 on its first side, and the sides. Each has one more of the tree's cuts.
    Branch(usize, Float, Box<[Fork; 2]>),
    Move(Arc<Move>),
}

/// One way.
pub struct Move {
    /// The finite variables, each with the position of its value.
    pub choices: Vec<(usize, usize)>,
    /// Those of all the forks on the way.
    pub constraints: Vec<Arc<Formula>>,
    /// Each with its position among the equalities that a witness may use.
    pub equalities: Vec<(usize, Arc<Formula>)>,
    pub smooth: Vec<Smooth>,
    pub reward: Formula,
    pub next: Vec<Arc<Formula>>,
}

/// An axis that is a quotient, or with no divisor a root.
pub struct Smooth {
    pub axis: usize,
    /// The position of its definition among the equalities.
    pub equality: usize,
    pub argument: Formula,
    pub divisor: Option<Formula>,
}

/// The forks of every round.
pub struct Rounds {
    pub axes: Axes,
    /// Each axis by itself.
    pub coordinates: Vec<Arc<Formula>>,
    pub forks: Vec<Arc<Fork>>,
    pub discount: Rational,
    /// The number of the cuts of the case.
    pub cuts: usize,
}

/// A round with some of its variables replaced.
#[derive(Clone, Default)]
struct Partial {
    /// The constraints that no fork has yet.
    waiting: Vec<(Option<Constraint>, Poly)>,
    equalities: Vec<Poly>,
    /// The roots and the quotients, with the positions of their definitions.
    smooth: Vec<(usize, Derived)>,
    stated: Vec<Arc<Formula>>,
    finite: Vec<(usize, Vec<Rational>)>,
    kinks: Vec<Derived>,
    choices: Vec<(usize, usize)>,
    reward: Poly,
    next: Vec<Poly>,
}

impl Formula {
    fn of(exact: Exact) -> Self {
        let float = exact.to_float();
        Self { float, exact }
    }

    /// A polynomial of the model, unless it has a variable that is no axis, or is beyond floating point.
    fn new(poly: &Poly, axes: &Axes) -> Option<Self> {
        (poly.degree() <= MAX_DEGREE).then_some(())?;
        let formula = Self::of(Exact::from_poly(poly, &axes.variables)?);
        let is_normal = formula.float.0.iter().all(|term| term.1.is_normal());
        is_normal.then_some(formula)
    }
}

impl Fork {
    /// Adds all its ways to a list.
    pub fn moves<'a>(&'a self, all: &mut Vec<&'a Move>) {
        match &self.then {
            Then::Excluded => {}
            Then::Each(_, parts) => parts.iter().for_each(|part| part.moves(all)),
            Then::Branch(.., sides) => sides.iter().for_each(|side| side.moves(all)),
            Then::Move(way) => all.push(way),
        }
    }

    /// The way that a point takes with these values of the finite variables.
    pub fn way(&self, choices: &[(usize, usize)], point: &[f64]) -> Option<&Move> {
        match &self.then {
            Then::Excluded => None,
            Then::Each(_, parts) => parts[choices[0].1].way(&choices[1..], point),
            Then::Branch(_, test, sides) => {
                sides[usize::from(test.at(point) < 0.0)].way(choices, point)
            }
            Then::Move(way) => Some(way),
        }
    }
}

impl Rounds {
    /// Those of a model with a fixed number of rounds within some cuts, if it suits boxes.
    pub fn new(model: &Model, cuts: &[Poly]) -> Option<Self> {
        let (axes, rounds) = (Axes::new(model, cuts)?, model.rounds?);
        let (mut known, mut forks) = (BTreeMap::new(), Vec::new());
        for round in 1..=rounds {
            let kind = (model.phase_index(round), round == 1, round == rounds);
            if let Entry::Vacant(slot) = known.entry(kind) {
                slot.insert(Arc::new(Partial::new(model, cuts, round)?.fork(&axes)?));
            }
            forks.push(known[&kind].clone());
        }
        let coordinate = |axis| Arc::new(Formula::of(Exact::term(Powers::of(axis), 1.0)));
        Some(Self {
            coordinates: (0..axes.count()).map(coordinate).collect(),
            discount: model.discounted(Poly::integer(1)).evaluate(&[]),
            cuts: cuts.len(),
            axes,
            forks,
        })
    }
}

impl Partial {
    fn new(model: &Model, cuts: &[Poly], round: usize) -> Option<Self> {
        let is_last = Some(round) == model.rounds;
        let once = Conditions {
            derived: model.derived_parameters.clone(),
            ..Conditions::default()
        };
        let mut whole = Self {
            reward: model.reward(round),
            next: if is_last {
                Vec::new()
            } else {
                model.phase(round).next.clone()
            },
            ..Self::default()
        };
        let mut assume = |id: fn(usize) -> Constraint, first: usize, all: &[Poly]| {
            (whole.waiting).extend((first..).zip(all).map(|(i, g)| (Some(id(i)), g.clone())));
            first + all.len()
        };
        assume(Constraint::Common, 0, &model.inequalities);
        assume(Constraint::Cut, 0, cuts);
        let (mut listed, mut equalities) = (0, model.equalities.clone());
        for own in [&once]
            .into_iter()
            .chain(model.conditions_of(model.phase_index(round), is_last))
        {
            for y in &own.derived {
                let (signs, equality) = y.definitions();
                if y.operation.can_be_undefined() {
                    assume(Constraint::Condition, listed, &signs);
                    whole.smooth.push((equalities.len(), y.clone()));
                    equalities.push(equality);
                } else {
                    // A branch leaves nothing of a kink's definition but its cut.
                    whole.kinks.push(y.clone());
                    equalities.push(Poly::default());
                }
                listed += signs.len();
            }
            listed = assume(Constraint::Condition, listed, &own.inequalities);
            equalities.extend(own.equalities.clone());
        }
        whole.equalities = equalities;
        let unknowns = model.unknowns().enumerate();
        (whole.finite).extend(unknowns.filter_map(|(v, x)| Some((v, x.values.clone()?))));
        let assignments = assignment_count(&whole.finite);
        (assignments * (whole.kinks.len() as f64).exp2() <= MAX_WAYS).then_some(())?;
        Some(match round {
            1 => whole.map(|p| model.at_state(p, &model.start)),
            _ => whole,
        })
    }

    fn map(&self, image: impl Fn(&Poly) -> Poly) -> Self {
        let derived = |y: &Derived| Derived {
            variable: y.variable,
            operation: y.operation.map(&image),
        };
        Self {
            waiting: self.waiting.iter().map(|(id, g)| (*id, image(g))).collect(),
            equalities: self.equalities.iter().map(&image).collect(),
            smooth: self.smooth.iter().map(|(i, y)| (*i, derived(y))).collect(),
            kinks: self.kinks.iter().map(derived).collect(),
            reward: image(&self.reward),
            next: self.next.iter().map(&image).collect(),
            ..self.clone()
        }
    }

    fn with(&self, variable: usize, image: &Poly) -> Self {
        self.map(|p| p.substitute(|v| (v == variable).then_some(image)))
    }

    /// No constraint is stated while a finite variable is left, as a witness would be needed for each of its values.
    fn fork(mut self, axes: &Axes) -> Option<Fork> {
        let is_false = |(_, g): &(_, Poly)| g.as_constant().is_some_and(|c| c.is_negative());
        let mut constraints = Vec::new();
        let is_unequal = |h: &Poly| h.degree() == 0 && !h.is_zero();
        let then = if self.waiting.iter().any(is_false) || self.equalities.iter().any(is_unequal) {
            Then::Excluded
        } else if !self.finite.is_empty() {
            let (variable, values) = self.finite.remove(0);
            let part = |(position, value): (usize, Rational)| {
                let mut part = self.with(variable, &Poly::constant(value));
                part.choices.push((variable, position));
                part.fork(axes)
            };
            Then::Each(
                variable,
                values
                    .into_iter()
                    .enumerate()
                    .map(part)
                    .collect::<Option<_>>()?,
            )
        } else {
            let has_kink = |g: &Poly| {
                self.kinks
                    .iter()
                    .any(|y| g.degree_in(|v| v == y.variable) > 0)
            };
            let (waiting, ready): (_, Vec<_>) =
                self.waiting.into_iter().partition(|(_, g)| has_kink(g));
            for (id, g) in ready.into_iter().filter(|(_, g)| g.degree() > 0) {
                constraints.push((id, Arc::new(Formula::new(&g, axes)?)));
            }
            self.waiting = waiting;
            self.stated
                .extend(constraints.iter().map(|(_, g)| g.clone()));
            self.branch(axes)?
        };
        Some(Fork { constraints, then })
    }

    fn branch(mut self, axes: &Axes) -> Option<Then> {
        if self.kinks.is_empty() {
            return Some(Then::Move(Arc::new(self.finish(axes)?)));
        }
        let Derived {
            variable,
            operation,
        } = self.kinks.remove(0);
        let (cut, a, b) = match operation {
            Operation::Maximum(a, b) => (&a - &b, a, b),
            Operation::Minimum(a, b) => (&b - &a, a, b),
            Operation::Absolute(p) => (&p + &p, p.clone(), -p),
            Operation::Root(_) | Operation::Quotient(..) => return None,
        };
        let test = Formula::new(&cut, axes)?.float;
        let [first, second] = [(cut.clone(), a), (-cut, b)].map(|(cut, image)| {
            let mut side = self.with(variable, &image);
            side.waiting.push((None, cut));
            side.fork(axes)
        });
        Some(Then::Branch(variable, test, Box::new([first?, second?])))
    }

    fn finish(self, axes: &Axes) -> Option<Move> {
        let formula = |poly: &Poly| Formula::new(poly, axes);
        let smooth = |(equality, y): &(usize, Derived)| {
            let mut arguments = y.operation.arguments().map(formula);
            Some(Smooth {
                axis: axes.variables.iter().position(|&v| v == y.variable)?,
                equality: *equality,
                argument: arguments.next()??,
                divisor: arguments.next().map_or(Some(None), |q| q.map(Some))?,
            })
        };
        let equalities = self
            .equalities
            .iter()
            .enumerate()
            .filter(|(_, h)| !h.is_zero());
        Some(Move {
            equalities: (equalities.map(|(i, h)| Some((i, Arc::new(formula(h)?)))))
                .collect::<Option<_>>()?,
            smooth: self.smooth.iter().map(smooth).collect::<Option<_>>()?,
            next: (self.next.iter().map(|f| formula(f).map(Arc::new))).collect::<Option<_>>()?,
            reward: formula(&self.reward)?,
            choices: self.choices,
            constraints: self.stated,
        })
    }
}
