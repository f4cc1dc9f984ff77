//! Dynamic programming in which the rows are chosen afresh in each round and each state. For a process that is its value
//! when its state is observed.
//!
//! Let the state s be at least 0, and let `r + δ·V′∘f` be `Σ s_i·q_i`, with each q_i affine in the rows. Then
//! `V = Σ s_i·max q_i` is a value function, and its witness is that of each `max q_i − q_i`, times the sign of s_i.

use super::simplices::Simplices;
use crate::poly::{Monomial, Poly, Rational, add_to, int, magnitude, power_of_two};
use crate::problem::Model;
use crate::proof::{Constraint, Link, Proof, Witness};
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use num_traits::Signed;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

/// The most products in a proof. Each takes about 70 bytes of the file.
const MAX_PRODUCTS: usize = 500_000;
/// The memory that one takes until it has been verified.
const PRODUCT_BYTES: f64 = 1500.0;
/// From this many rounds on, a model that earns only at the end waits for the other arguments. It has a crude bound whose
/// proof does not grow with the rounds, and which this one seldom beats.
const LONG_RUN: usize = 500;
/// With more variables, the programmes behind the crude bound are slow or too large.
const MANY_VARIABLES: usize = 100;
/// A value is exact while its denominator has at most this many bits.
const EXACT_BITS: u64 = 256;
/// A longer one is rounded up to this many leading bits.
const SHORT_BITS: i32 = 64;

#[derive(Serialize, Deserialize)]
pub struct Observed;

impl Observed {
    /// Whether it is sure to give a bound in the first turn, on a model whose crude bound would take seconds.
    pub fn replaces_crude(model: &Model) -> bool {
        model.clock_index() > MANY_VARIABLES
            && turn_for(model) == Turn::First
            && Programme::of(model).is_some_and(|programme| programme.facts.is_some())
    }
}

fn turn_for(model: &Model) -> Turn {
    match model.rounds >= Some(LONG_RUN) && !model.earns_on_the_way() {
        true => Turn::AfterLadders,
        false => Turn::First,
    }
}

impl Argument for Observed {
    const NAME: &'static str = "observed";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let model = &outlook.context.problem.model;
        let is_wanted = turn == turn_for(model) && Programme::of(model).is_some();
        Vec::from_iter(is_wanted.then_some(Self))
    }

    fn take(&self, context: &Context, _: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let (programme, budget) = (Programme::of(&context.problem.model), &context.budget);
        let fits = |it: &Programme| budget.afford(it.products as f64 * PRODUCT_BYTES).is_ok();
        let proof = (programme.filter(fits)).and_then(|it| it.prove(&|| budget.is_spent()));
        Ok(Findings::of(proof))
    }
}

impl fmt::Display for Observed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the best choice in each state")
    }
}

/// A model that is linear in its state, with coefficients that are affine in rows of probabilities.
struct Programme<'a> {
    model: &'a Model,
    rounds: usize,
    simplices: Simplices,
    /// That each coordinate is at least 0, if the model's facts say so. Otherwise each round shows it for the next.
    facts: Option<Vec<Constraint>>,
    /// About the number of products in the proof.
    products: usize,
}

impl<'a> Programme<'a> {
    fn of(model: &'a Model) -> Option<Self> {
        let (rounds, state) = (model.rounds?, model.state_indices());
        let is_known = model.start.iter().all(|start| start.degree() == 0);
        (is_known && !state.is_empty()).then_some(())?;
        let simplices = Simplices::of(model)?;
        // The factors ascend, so a coordinate of the state is the last.
        let is_linear = |(monomial, _): (&Monomial, _)| match Vec::from_iter(monomial.factors())[..]
        {
            [s] => state.contains(&s),
            [p, s] => simplices.has(p) && state.contains(&s),
            _ => false,
        };
        let terms = || (model.dynamics().chain(model.rewards())).flat_map(Poly::terms);
        terms().all(is_linear).then_some(())?;

        let listed: HashMap<&Poly, usize> = model.facts.iter().zip(0..).collect();
        let fact = |v| Some(Constraint::Fact(*listed.get(&Poly::variable(v))?));
        let facts: Option<Vec<_>> = state.clone().map(fact).collect();
        let in_value = HashSet::<&Monomial>::from_iter(terms().map(|(m, _)| m)).len() + state.len();
        let in_guards = facts.as_ref().map_or_else(|| terms().count(), |_| 0);
        let products = rounds.saturating_mul(in_value + in_guards);
        (products <= MAX_PRODUCTS).then_some(Self {
            model,
            rounds,
            simplices,
            facts,
            products,
        })
    }

    /// The chain, unless a coordinate may become negative or the budget ends.
    fn prove(&self, is_spent: &impl Fn() -> bool) -> Option<Proof> {
        let (model, mut value, mut links) = (self.model, Poly::default(), Vec::new());
        for round in (1..=self.rounds).rev() {
            (!is_spent()).then_some(())?;
            let next = &model.phase(round).next;
            let earned = model.reward(round) + model.discounted(model.at_state(&value, next));
            let (own, witness) = self.above(&earned, round, |most| Some(short_above(most)))?;
            let keeps_sign = |(v, next): (usize, &Poly)| {
                let zero = |most: &Rational| (!most.is_positive()).then(|| int(0));
                let (_, witness) = self.above(&-next, round, zero)?;
                Some((Poly::variable(v), vec![witness]))
            };
            let has_guards = self.facts.is_none() && round < self.rounds;
            let guarded = model.state_indices().zip(next).filter(|_| has_guards);
            links.push(Link {
                next_value: std::mem::replace(&mut value, own),
                witnesses: vec![witness],
                guards: guarded.map(keeps_sign).collect::<Option<_>>()?,
            });
        }
        Some(Proof::chain(value.as_constant()?, links))
    }

    /// A linear form in the state that is at least `poly` in this round, and the witness of that. In round 1 it is a
    /// number. `raise` turns the least possible coefficient into the one to use.
    fn above(
        &self,
        poly: &Poly,
        round: usize,
        raise: impl Fn(&Rational) -> Option<Rational>,
    ) -> Option<(Poly, Witness)> {
        let model = self.model;
        let mut slopes = BTreeMap::<Option<usize>, Poly>::new();
        if round == 1 {
            slopes.insert(None, model.at_state(poly, &model.start));
        } else {
            for (monomial, coefficient) in poly.terms() {
                let choice = Monomial::of(monomial.factors().take(monomial.degree() - 1));
                let slope = slopes.entry(monomial.factors().last()).or_default();
                slope.add_term(choice, coefficient.clone());
            }
        }
        let (mut form, mut witness) = (Poly::default(), Witness::default());
        for (coordinate, slope) in slopes {
            let bound = self.simplices.bound(&slope, &|| false)?;
            let raised = raise(&bound.most)?;
            let mut room = raised.clone();
            add_to(&mut room, -bound.most);
            for (mut constraints, weight) in bound.products.into_iter().chain([(Vec::new(), room)])
            {
                constraints.extend(coordinate.map(|v| self.sign(v)));
                witness.add_product(constraints, weight);
            }
            form.add_term(Monomial::of(coordinate), raised);
        }
        Some((form, witness))
    }

    /// The constraint that a coordinate of the state is at least 0.
    fn sign(&self, variable: usize) -> Constraint {
        let index = variable - self.model.state_indices().start;
        (self.facts.as_ref()).map_or(Constraint::Guard(index), |facts| facts[index])
    }
}

/// The number itself or, if it has grown long, a short one that is above it by a tiny share of its own size.
fn short_above(number: &Rational) -> Rational {
    if number.denom().bits() <= EXACT_BITS {
        return number.clone();
    }
    let step = magnitude(number) * power_of_two(-SHORT_BITS);
    (number / &step).ceil() * step
}
