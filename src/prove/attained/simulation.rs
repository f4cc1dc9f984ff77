//! Long runs in floating point, by which strategies are ranked.

use super::strategy::Periodic;
use crate::budget::Budget;
use crate::poly::{Poly, to_f64};
use crate::problem::{Conditions, Model, Operation};

/// The most rounds of each half of a run. With the least, it is a multiple of every short period.
const HALF: (usize, usize) = (60, 2400);
/// About the terms that all the runs together may evaluate.
const WORK: usize = 100_000_000;
/// Strategies that are alike in the long run are told apart by their totals over about this many rounds.
const NEAR: usize = 12;
/// A constraint may fail by this much, as one that is met exactly may in floating point.
const SLACK: f64 = 1e-9;
/// Totals that differ by this share are alike.
const NOISE: f64 = 1e-13;

/// What a strategy earns.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// The least total of the last few N.
    pub total: f64,
    /// The average a round, over the second half.
    pub gain: f64,
    /// The least total of a few small N.
    near: f64,
}

/// A polynomial in floating point.
struct Float(Vec<(f64, Vec<usize>)>);

/// One kind of round, as if it were round N.
struct Round<'a> {
    derived: Vec<(usize, &'a Operation, Vec<Float>)>,
    /// Each is at least 0.
    constraints: Vec<Float>,
    next: Vec<Float>,
    reward: Float,
    last: Float,
}

/// The strategies that seem to be runs, the best first. Of those that lose at most so much, the simplest counts as best.
pub fn ranked(
    model: &Model,
    strategies: Vec<Periodic>,
    loss: f64,
    budget: &Budget,
) -> impl Iterator<Item = (Periodic, Outcome)> + use<> {
    let rounds = [false, true].map(|is_last| {
        Vec::from_iter((0..model.phases.len()).map(|phase| Round::new(model, phase, is_last)))
    });
    let terms: usize = model
        .dynamics()
        .chain(&model.inequalities)
        .map(|p| p.terms().len() + 1)
        .sum();
    let half =
        (WORK / 2 / (terms + 1) / strategies.len().max(1)).clamp(HALF.0, HALF.1) / HALF.0 * HALF.0;
    let run = |strategy: Periodic| Some((simulate(model, &rounds, &strategy, half)?, strategy));
    let mut left = Vec::from_iter(
        strategies
            .into_iter()
            .take_while(|_| !budget.is_spent())
            .filter_map(run),
    );
    std::iter::from_fn(move || {
        let mut best = Vec::from_iter(0..left.len());
        let mut keep = |key: &dyn Fn(&(Outcome, Periodic)) -> f64, loss: f64| {
            let most = best
                .iter()
                .map(|&i| key(&left[i]))
                .fold(f64::NEG_INFINITY, f64::max);
            best.retain(|&i| key(&left[i]) >= most - loss.max(NOISE * most.abs()));
            most
        };
        if keep(&|(outcome, _)| outcome.gain, loss).abs() <= loss {
            keep(&|(outcome, _)| outcome.total, loss);
        }
        keep(&|(_, strategy)| -f64::from(strategy.has_feedback()), 0.0);
        keep(&|(_, strategy)| -(strategy.prefix.len() as f64), 0.0);
        keep(&|(outcome, _)| outcome.near, 0.0);
        keep(&|(_, strategy)| -(strategy.cycle.len() as f64), 0.0);
        let (outcome, strategy) = left.remove(*best.first()?);
        Some((strategy, outcome))
    })
}

/// `rounds` has those of the prefix and those of the cycle, by phase.
fn simulate(
    model: &Model,
    rounds: &[Vec<Round>; 2],
    strategy: &Periodic,
    half: usize,
) -> Option<Outcome> {
    let mut point = vec![0.0; model.clock_index()];
    point
        .iter_mut()
        .zip(&strategy.parameters)
        .for_each(|(x, value)| *x = to_f64(value));
    for quantity in &model.derived_parameters {
        let arguments = Vec::from_iter(quantity.operation.arguments().map(Float::new));
        point[quantity.variable] = apply(&quantity.operation, &arguments, &point);
    }
    let cycle = Vec::from_iter(
        strategy
            .cycle
            .iter()
            .map(|turn| Vec::from_iter(turn.iter().map(Float::new))),
    );
    let mut state = Vec::from_iter(model.start.iter().map(|start| start.estimate(&point)));
    let (discount, mut weight, mut earned, mut totals) = (
        model.discount.as_ref().map_or(1.0, to_f64),
        1.0,
        0.0,
        Vec::new(),
    );
    let half = half.next_multiple_of(cycle.len());
    for k in 0..2 * half {
        point[model.state_indices()].copy_from_slice(&state);
        let controls = match k.checked_sub(strategy.prefix.len()) {
            Some(later) => Vec::from_iter(
                cycle[later % cycle.len()]
                    .iter()
                    .map(|control| control.at(&point)),
            ),
            None => strategy.prefix[k].iter().map(to_f64).collect(),
        };
        point[model.parameters.len()..][..controls.len()].copy_from_slice(&controls);
        let round = &rounds[usize::from(k >= strategy.prefix.len())][model.phase_index(k + 1)];
        for (variable, operation, arguments) in &round.derived {
            point[*variable] = apply(operation, arguments, &point);
        }
        round
            .constraints
            .iter()
            .all(|g| g.at(&point) >= -SLACK)
            .then_some(())?;
        earned += weight * round.reward.at(&point);
        totals
            .push(Some(earned + weight * round.last.at(&point)).filter(|total| total.is_finite())?);
        // Numbers that are too small to be normal would slow every step.
        let flushed = |x: f64| if x.abs() < 1e-200 { 0.0 } else { x };
        (weight, state) = (
            flushed(weight * discount),
            round
                .next
                .iter()
                .map(|next| flushed(next.at(&point)))
                .collect(),
        );
    }
    let least = |first: usize, end: usize| {
        totals[first..end]
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min)
    };
    let total = least(2 * half - NEAR, 2 * half);
    let gain = if discount < 1.0 {
        0.0
    } else {
        (total - least(half - NEAR, half)) / half as f64
    };
    Some(Outcome {
        total,
        gain,
        near: least(NEAR / 2, NEAR),
    })
}

impl<'a> Round<'a> {
    fn new(model: &'a Model, phase: usize, is_last: bool) -> Self {
        let conditions: Vec<&Conditions> = model.conditions_of(phase, is_last).collect();
        let derived = conditions.iter().flat_map(|own| &own.derived);
        let equalities = model
            .equalities
            .iter()
            .chain(conditions.iter().flat_map(|own| &own.equalities));
        let inequalities = model
            .inequalities
            .iter()
            .chain(conditions.iter().flat_map(|own| &own.inequalities));
        Self {
            derived: derived
                .map(|y| {
                    (
                        y.variable,
                        &y.operation,
                        y.operation.arguments().map(Float::new).collect(),
                    )
                })
                .collect(),
            constraints: inequalities
                .map(Float::new)
                .chain(equalities.flat_map(|h| [Float::new(h), Float::new(&-h)]))
                .collect(),
            next: model.phases[phase].next.iter().map(Float::new).collect(),
            reward: Float::new(&model.phases[phase].reward),
            last: Float::new(model.last_of(phase)),
        }
    }
}

impl Float {
    fn new(poly: &Poly) -> Self {
        Self(
            poly.terms()
                .map(|(monomial, x)| (to_f64(x), monomial.factors().collect()))
                .collect(),
        )
    }

    fn at(&self, point: &[f64]) -> f64 {
        self.0
            .iter()
            .map(|(x, factors)| factors.iter().fold(*x, |x, &v| x * point[v]))
            .sum()
    }
}

fn apply(operation: &Operation, arguments: &[Float], point: &[f64]) -> f64 {
    let [a, b] = [0, arguments.len() - 1].map(|i| arguments[i].at(point));
    match operation {
        Operation::Root(_) => a.sqrt(),
        Operation::Quotient(..) => a / b,
        Operation::Maximum(..) => a.max(b),
        Operation::Minimum(..) => a.min(b),
        Operation::Absolute(_) => a.abs(),
    }
}
