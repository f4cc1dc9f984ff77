//! Shows that a strategy's cycle is defined and meets its constraints in every round.

use super::closed::Closed;
use crate::Problem;
use crate::poly::{Poly, Rational, int};
use crate::problem::Operation;
use crate::proof::Evidence;
use crate::prove::context::Context;
use crate::prove::reachable::{Invariants, Reach};
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::Place;
use crate::sos::Inequality;
use num_traits::Signed;
use std::sync::Arc;

/// What the turns of a file hold, in the variables of the closed model.
pub struct Shown {
    /// The same at every turn.
    pub guards: Vec<Poly>,
    /// By turn.
    pub reciprocals: Vec<Vec<Rational>>,
    pub evidence: Vec<Vec<Evidence>>,
}

/// The context is that of the closed model.
pub fn find(context: &Context, closed: &Closed) -> Option<Shown> {
    let (model, kept) = (&closed.model, guards(context, closed));
    let steps = kept.by_position(model);
    let mut shown = Shown {
        guards: kept.region.guards.clone(),
        reciprocals: Vec::new(),
        evidence: Vec::new(),
    };
    for (turn, constraints) in closed.constraints.iter().enumerate() {
        let (mut reciprocals, mut evidence) = (Vec::new(), Vec::new());
        let derived = model
            .conditions
            .get(turn)
            .map_or(&[][..], |own| &own.derived);
        for (known, quantity) in derived.iter().enumerate() {
            let round = Round::new(context, &kept, turn, known);
            match &quantity.operation {
                Operation::Root(p) => evidence.push(round.shows(p)?),
                Operation::Quotient(_, q) => {
                    let reciprocal = round
                        .reciprocal(q)
                        .or_else(|| Some(-round.reciprocal(&-q)?))?;
                    evidence.push(round.shows(&(q.scaled(&reciprocal) - Poly::integer(1)))?);
                    reciprocals.push(reciprocal);
                }
                _ => {}
            }
        }
        let round = Round::new(context, &kept, turn, derived.len());
        evidence.extend(
            constraints
                .iter()
                .map(|g| round.shows(g))
                .collect::<Option<Vec<_>>>()?,
        );
        evidence.extend(
            steps[(turn + 1) % steps.len()]
                .iter()
                .map(|guard| Some(guard.step.clone())),
        );
        shown.reciprocals.push(reciprocals);
        shown.evidence.push(evidence);
    }
    Some(shown)
}

/// Invariants of the closed model, if anything that must be shown depends on the state. Those things are tried too.
fn guards(context: &Context, closed: &Closed) -> Arc<Invariants> {
    let model = &closed.model;
    let arguments = model
        .conditions
        .iter()
        .flat_map(|own| &own.derived)
        .filter_map(|y| match &y.operation {
            Operation::Root(p) | Operation::Quotient(_, p) => Some(p),
            _ => None,
        });
    let open = Vec::from_iter(
        closed
            .constraints
            .iter()
            .flatten()
            .chain(arguments)
            .filter(|g| g.degree() > 0),
    );
    let setting = context.setting(Vec::new());
    if open.is_empty() {
        return Arc::new(Invariants::among(
            context,
            &setting,
            Vec::new(),
            Vec::new(),
            None,
        ));
    }
    let mut problem = context.problem.clone();
    let is_of_state = |g: &&Poly| {
        g.variables()
            .iter()
            .all(|v| model.state_indices().contains(v))
    };
    problem
        .hints
        .claims
        .extend(open.into_iter().filter(is_of_state).cloned());
    Reach::default().for_all_rounds(&context.about(&problem), &setting, &[])
}

/// A round at one turn, in which only the first few definitions may be assumed.
struct Round<'a> {
    context: &'a Context<'a>,
    kept: &'a Invariants,
    turn: usize,
    known: usize,
}

impl<'a> Round<'a> {
    fn new(context: &'a Context, kept: &'a Invariants, turn: usize, known: usize) -> Self {
        Self {
            context,
            kept,
            turn,
            known,
        }
    }

    /// What a certifier makes of the inequality `p ≥ 0`.
    fn ask<T>(
        &self,
        p: &Poly,
        question: impl Fn(&Certifier, &Inequality) -> Option<T>,
    ) -> Option<T> {
        let mut problem: Problem = self.context.problem.clone();
        problem
            .model
            .conditions
            .iter_mut()
            .for_each(|own| own.derived.truncate(self.known));
        let context = self.context.about(&problem);
        let setting = context.setting(Vec::new()).during_phase(self.turn, false);
        question(
            &Certifier::new(&context),
            &setting.inequality(p.clone().into(), Place::Within(&self.kept.region), None, 0),
        )
    }

    /// The evidence that a polynomial is at least 0.
    fn shows(&self, p: &Poly) -> Option<Evidence> {
        match p.as_constant() {
            Some(x) => (!x.is_negative()).then_some(None),
            None => self
                .ask(p, |certifier, inequality| certifier.witnesses(inequality))
                .map(Some),
        }
    }

    /// A positive c for which `c·q − 1` is safely above 0.
    fn reciprocal(&self, q: &Poly) -> Option<Rational> {
        let least = q.as_constant().or_else(|| {
            self.ask(q, |certifier, inequality| {
                Some(-certifier.any_shortfall(inequality)?.0)
            })
        })?;
        least.is_positive().then(|| int(2) / least)
    }
}
