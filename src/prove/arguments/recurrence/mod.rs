//! A model with no choice to make, whose totals obey a linear recurrence. Those with affine dynamics do, such as a
//! protocol on one state. Its limit, or its gain in a round, is then exact.
//!
//! Let T take a function V of the state, one for each position, to `δ·V∘f`. The true values are `V_1 = r + last` and
//! `V_(j+1) = r + T·V_j`. If the images of `V_2 − V_1` under T span finitely many dimensions, then
//!
//! ```text
//! V_j = j·g + v + T^(j−1)·P + T^(j−1)·Y,    where T·g = g, P repeats under T, and Y dies away.
//! ```

mod krylov;
mod remainder;

use crate::poly::linear::Vector;
use crate::poly::{Monomial, Poly, Rational, int};
use crate::problem::Model;
use crate::proof::{
    BackwardPosition, Constraint, CycleValue, Invariant, PrefixValue, Proof, Rule, Witness,
};
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::linear::{Network, Tail};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use krylov::{Coordinates, Recurrence, minus, sparse};
use num_traits::{Signed, Zero};
use remainder::Remainder;
use seqbound_verifier::format::v2::Record;
use seqbound_verifier::format::{Clock, Formula, Number};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The multiples of the rounds' period after which the totals may repeat.
const PERIODS: [usize; 7] = [1, 2, 3, 4, 5, 6, 12];
/// The greatest degree of a function. Dynamics that pass it have no recurrence, or none that is worth finding.
const MAX_DEGREE: usize = 8;

#[derive(Serialize, Deserialize)]
pub struct Recurrent;

impl Argument for Recurrent {
    const NAME: &'static str = "recurrence";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let model = &outlook.context.problem.model;
        let is_closed =
            model.rounds.is_none() && model.unknowns().next().is_none() && model.is_plain();
        let is_wanted = turn == Turn::First
            && outlook.admits_any_formula()
            && outlook.context.may_use_format_2();
        Vec::from_iter((is_closed && is_wanted).then_some(Self))
    }

    fn take(&self, context: &Context, _: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let model = &context.problem.model;
        // Where mass decays, its weights bound the remainder with a far shorter proof.
        let has_weights = || Network::of(model).is_some_and(|network| Tail::of(&network).is_some());
        let totals =
            Totals::of(model).filter(|totals| totals.remainder.is_exact() || !has_weights());
        Ok(Findings {
            finality: totals
                .is_some()
                .then(|| "the bound is exact in the long run".into()),
            ..Findings::of(totals.map(|totals| totals.proof(model)))
        })
    }
}

impl fmt::Display for Recurrent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the recurrence of the totals")
    }
}

/// A polynomial in the state for each position.
type Function = Vec<Poly>;

/// The parts of the true values.
struct Totals {
    /// g.
    gain: Function,
    /// `v + T^c·P`, for each c until it repeats.
    levels: Vec<Function>,
    /// `Tʲ·Y`, for each j that has invariants.
    dying: Vec<Function>,
    remainder: Remainder,
}

/// T, unless the degree grows too high.
fn earlier(model: &Model, function: &Function) -> Option<Function> {
    let at = |i: usize| {
        let (later, next) = (
            &function[(i + 1) % function.len()],
            &model.phase(i + 1).next,
        );
        let degree = later
            .variables()
            .iter()
            .map(|v| next[*v].degree())
            .max()
            .unwrap_or(0);
        (later.degree() * degree <= MAX_DEGREE)
            .then(|| model.discounted(model.at_state(later, next)))
    };
    (0..function.len()).map(at).collect()
}

fn sum(a: &Function, sign: i64, b: &Function) -> Function {
    a.iter()
        .zip(b)
        .map(|(a, b)| a + b.scaled(&int(sign)))
        .collect()
}

fn at_start(model: &Model, function: &Function) -> Rational {
    model.at_state(&function[0], &model.start).evaluate(&[])
}

impl Totals {
    fn of(model: &Model) -> Option<Self> {
        let period = model.period();
        let rewards = Vec::from_iter(
            period
                .iter()
                .map(|&phase| model.phases[phase].reward.clone()),
        );
        let last = |&phase: &usize| model.last_of(phase).clone();
        let first = sum(&rewards, 1, &period.iter().map(last).collect());
        let increment = sum(&sum(&rewards, 1, &earlier(model, &first)?), -1, &first);
        let entries = |function: &Function| -> Vector<(usize, Monomial)> {
            let terms = function
                .iter()
                .enumerate()
                .flat_map(|(i, p)| p.terms().map(move |(m, x)| ((i, m.clone()), x.clone())));
            terms.collect()
        };
        let (recurrence, basis) =
            Recurrence::of(increment, |function| earlier(model, function), entries)?;
        let function = |x: &Coordinates| {
            let at = |i: usize| {
                basis
                    .iter()
                    .zip(x)
                    .map(|(function, x)| function[i].scaled(x))
                    .sum()
            };
            Function::from_iter((0..period.len()).map(at))
        };

        // V_2 − V_1 = g + (T − 1)·E, so V_j = V_1 + (j − 1)·g + (T^(j−1) − 1)·E.
        let [gain, rest] = recurrence.split(&recurrence.unit(0), 1)?;
        let level = sum(&sum(&first, -1, &function(&gain)), -1, &function(&rest));
        let lengths = [1]
            .into_iter()
            .chain(PERIODS.map(|times| times * period.len()));
        lengths.into_iter().find_map(|length| {
            let [repeating, _] = recurrence.split(&rest, length)?;
            let (own, images) = Recurrence::of(
                minus(&rest, &repeating),
                |y| Some(recurrence.shifted(y)),
                sparse,
            )?;
            let values = Vec::from_iter(images.iter().map(|y| at_start(model, &function(y))));
            let remainder = Remainder::new(&own, &values)?;
            let images = |x: Coordinates| {
                std::iter::successors(Some(x), |x| Some(recurrence.shifted(x)))
                    .map(|x| function(&x))
            };
            Some(Self {
                gain: function(&gain),
                dying: images(minus(&rest, &repeating))
                    .take(remainder.len())
                    .collect(),
                levels: images(repeating)
                    .take(length)
                    .map(|part| sum(&level, 1, &part))
                    .collect(),
                remainder,
            })
        })
    }

    /// The induction whose value functions are the true ones, with the remainder's upper bound in its place.
    fn proof(&self, model: &Model) -> Proof {
        let Remainder { rate, high, .. } = &self.remainder;
        let has_record = !self.dying.is_empty();
        let [t, alpha] =
            [0, usize::from(has_record)].map(|n| Poly::variable(model.clock_index() + n));
        let grows = self.gain.iter().any(|gain| !gain.is_zero());
        // The harmonic clock cannot follow ρʲ, so beside a gain the remainder is bounded by its first value.
        let size = if grows && high.is_negative() {
            int(0)
        } else {
            high.clone()
        };
        let clock = Vec::from_iter(grows.then_some(Constraint::Clock));
        let starts = Vec::from_iter(self.levels.iter().map(|level| at_start(model, level)));
        let top = starts.iter().max().cloned().unwrap_or_default();

        let position = |i: usize| {
            let mut prefix = product(vec![Remainder::SIGN], &size - high);
            prefix[0].add_product(vec![Remainder::guard(0, true)], int(has_record.into()));
            let cycle = |(level, start): (&Function, &Rational)| CycleValue {
                value: match grows {
                    true => &self.gain[i] + (&level[i] + t.scaled(&size)) * &alpha,
                    false => &level[i] + t.scaled(&(&size / rate)) * &alpha,
                }
                .to_format(),
                step: product(
                    [&clock[..], &[Remainder::SIGN]].concat(),
                    int(grows.into()) * &size * (int(1) - rate),
                ),
                conclusion: if i == 0 {
                    product(clock.clone(), &top - start)
                } else {
                    Vec::new()
                },
            };
            let first = &self.gain[i] + &self.levels[0][i] + t.scaled(&size);
            BackwardPosition {
                invariants: self.invariants(model, i, &t),
                prefix: vec![PrefixValue {
                    value: first.to_format(),
                    witnesses: prefix,
                }],
                attachment: vec![Witness::default()],
                cycle: self.levels.iter().zip(&starts).map(cycle).collect(),
            }
        };
        let positions = (0..self.gain.len()).map(position).collect();
        let (clock, growth, coefficients) = match grows {
            true => (
                Clock::Harmonic,
                1,
                vec![at_start(model, &self.gain), top + size],
            ),
            false if size.is_zero() => (Clock::Harmonic, 0, vec![top]),
            false => (
                Clock::Geometric(Number(rate.clone())),
                0,
                vec![top, size / rate],
            ),
        };
        let formula = Formula {
            from: 1,
            clock,
            growth,
            coefficients: coefficients.into_iter().map(Number).collect(),
        };
        let proof = Rule::Backward { formula, positions }.into();
        if !has_record {
            return proof;
        }
        let next = t.scaled(&(rate / model.discount.clone().unwrap_or(int(1))));
        let records = vec![Record {
            start: Poly::integer(1).to_format(),
            next: next.to_format(),
        }];
        Rule::Augmented {
            records,
            lemmas: Vec::new(),
            proof,
        }
        .into()
    }

    /// Those of the remainder at a position, in the order of its guards.
    fn invariants(&self, model: &Model, position: usize, t: &Poly) -> Vec<Invariant> {
        let discount = model.discount.clone().unwrap_or(int(1));
        let invariant = |fact: Poly, first: Rational, step: Witness| Invariant {
            fact: fact.to_format(),
            base: if position == 0 {
                product(Vec::new(), first)
            } else {
                Vec::new()
            },
            step: vec![step],
        };
        let kept = product(vec![Remainder::SIGN], &self.remainder.rate / &discount).remove(0);
        let mut all =
            Vec::from_iter((!self.dying.is_empty()).then(|| invariant(t.clone(), int(1), kept)));
        for (j, function) in self.dying.iter().enumerate() {
            for (is_upper, sign) in [(false, int(-1)), (true, int(1))] {
                let end = self.remainder.end(j, is_upper);
                let (fact, first) = (
                    t.scaled(&end) - &function[position],
                    end - at_start(model, function),
                );
                all.push(invariant(
                    fact.scaled(&sign),
                    first * sign,
                    self.remainder.step(j, is_upper, &discount),
                ));
            }
        }
        all
    }
}

/// The one witness `weight·Π constraints`.
fn product(constraints: Vec<Constraint>, weight: Rational) -> Vec<Witness> {
    let mut witness = Witness::default();
    witness.add_product(constraints, weight);
    vec![witness]
}
