//! What is left of a model once a strategy has played its prefix and fixed its cycle, with the rewards negated.

use super::simulation::Outcome;
use super::strategy::Periodic;
use crate::Problem;
use crate::poly::{Poly, Rational, bits, int, square_root, to_f64};
use crate::problem::{Conditions, Derived, Hints, Model, Operation, Phase};
use crate::prove::survey::Trend;
use num_traits::{Signed, Zero};
use seqbound_verifier::format::{Clock, Formula, Number};

/// The most bits of a coordinate after the prefix. Dynamics that are not affine double them in each round.
const MAX_BITS: u64 = 4096;
/// A simulated gain below this share of the total is taken for 0.
const NO_GAIN: f64 = 1e-9;

pub struct Closed {
    /// It has a phase for each turn, and no variables for the strategy's choices.
    pub model: Model,
    pub hints: Hints,
    /// By how much the numbers of its variables are less than the statement's.
    pub offset: usize,
    /// For each turn, what must be at least 0, in the order of a file's evidence.
    pub constraints: Vec<Vec<Poly>>,
    /// Those of the prefix.
    rewards: Vec<Rational>,
}

impl Closed {
    /// There is none if the prefix is not a run with short and rational values.
    pub fn of(problem: &Problem, strategy: &Periodic) -> Option<Self> {
        let model = &problem.model;
        let (point, rewards) = play_prefix(model, strategy)?;
        let offset = model.state_indices().start - model.derived_controls();
        let parameters = point[model.parameter_indices()]
            .iter()
            .cloned()
            .map(Poly::constant);
        let mut closed = Model {
            controls: model.controls[offset - model.parameters.len()..].to_vec(),
            state: model.state.clone(),
            start: point[model.state_indices()]
                .iter()
                .cloned()
                .map(Poly::constant)
                .collect(),
            schedule: (0..strategy.cycle.len()).collect(),
            discount: model.discount.clone(),
            facts: model
                .facts
                .iter()
                .map(|fact| fact.renamed(|v| v - offset))
                .collect(),
            matrix_facts: (model
                .matrix_facts
                .iter()
                .map(|fact| fact.map(|x| x.renamed(|v| v - offset))))
            .collect(),
            ..Model::default()
        };
        let (mut hints, mut constraints) = (Hints::default(), Vec::new());
        for (controls, round) in strategy.cycle.iter().zip(strategy.prefix.len() + 1..) {
            let choices = Vec::from_iter(parameters.clone().chain(controls.iter().cloned()));
            let close = |p: &Poly| p.substitute(|v| choices.get(v)).renamed(|v| v - offset);
            let (phase, conditions) = (
                model.phase(round),
                Vec::from_iter(model.conditions_of(model.phase_index(round), true)),
            );
            let derived = conditions.iter().flat_map(|own| &own.derived);
            let derived = derived.map(|y| Derived {
                variable: y.variable - offset,
                operation: y.operation.map(close),
            });
            closed.conditions.push(Conditions {
                derived: derived.collect(),
                ..Conditions::default()
            });
            closed.phases.push(Phase {
                next: phase.next.iter().map(close).collect(),
                reward: -close(&phase.reward),
            });
            closed.endings.push((
                -close(model.last_of(model.phase_index(round))),
                Conditions::default(),
            ));
            hints.claims = problem.hints.claims.iter().map(close).collect();

            // The statement's own model does not have the constraints of the variables that are not enumerated.
            let added = problem.unenumerated.len();
            let inequalities = model.inequalities[..model.inequalities.len() - 2 * added].iter();
            let inequalities = inequalities
                .chain(conditions.iter().flat_map(|own| &own.inequalities))
                .map(close);
            let equalities = model.equalities[..model.equalities.len() - added].iter();
            let equalities = equalities
                .chain(conditions.iter().flat_map(|own| &own.equalities))
                .map(close);
            let all = Vec::from_iter(inequalities.chain(equalities.flat_map(|h| [h.clone(), -h])));
            let mut matrices = conditions
                .iter()
                .flat_map(|own| &own.matrices)
                .flat_map(|matrix| matrix.coordinates());
            let is_met = |g: &Poly| g.as_constant().is_none_or(|x| !x.is_negative());
            (all.iter().all(is_met) && matrices.all(|entry| close(entry).degree() == 0))
                .then_some(())?;
            constraints.push(all);
        }
        closed.last = closed.endings[0].0.clone();
        if closed.phases.len() == 1 {
            closed.endings.clear();
        }
        if closed.controls.is_empty() {
            closed.conditions.clear();
        }
        Some(Self {
            model: closed,
            hints,
            offset,
            constraints,
            rewards,
        })
    }

    /// Where its own totals are heading, if the strategy's have this outcome.
    pub fn trend(&self, outcome: &Outcome) -> Trend {
        let discount = self.model.discount.as_ref().map_or(1.0, to_f64);
        let grows = outcome.gain.abs() > NO_GAIN * outcome.total.abs().max(f64::MIN_POSITIVE);
        let left = self.rewards.iter().fold(outcome.total, |total, reward| {
            (total - to_f64(reward)) / discount
        });
        let leading = if grows { -outcome.gain } else { -left };
        Trend {
            power: usize::from(grows),
            leading,
            error: 0.0,
            rate: None,
            is_clear: true,
        }
    }

    /// What the strategy earns at least, if this model earns at most a formula. Each round of the prefix turns F into
    /// `r + δ·F(N − 1)`, which has no such form if F has a negative power of N.
    pub fn total(&self, bound: &Formula) -> Option<Formula> {
        let (growth, discount) = (
            bound.growth as usize,
            self.model.discount.clone().unwrap_or(int(1)),
        );
        let mut coefficients = Vec::from_iter(bound.coefficients.iter().map(|c| -&c.0));
        coefficients.resize(coefficients.len().max(growth + 1), int(0));
        for reward in self.rewards.iter().rev() {
            match &bound.clock {
                Clock::Geometric(rate) => (coefficients.iter_mut().zip(0..))
                    .for_each(|(c, i)| *c *= rate.0.pow(growth as i32 - i)),
                Clock::Harmonic => {
                    coefficients[growth + 1..]
                        .iter()
                        .all(Zero::is_zero)
                        .then_some(())?;
                    // Horner's scheme puts N − 1 for N.
                    for i in (1..=growth).rev().flat_map(|end| 1..=end) {
                        coefficients[i] = &coefficients[i] - &coefficients[i - 1];
                    }
                }
            }
            coefficients.iter_mut().for_each(|c| *c *= &discount);
            coefficients[growth] += reward;
        }
        let from = bound.from + self.rewards.len() as u64;
        Some(Formula {
            from,
            coefficients: coefficients.into_iter().map(Number).collect(),
            ..bound.clone()
        })
    }
}

/// The value of each variable after the prefix, and the rewards on the way.
fn play_prefix(model: &Model, strategy: &Periodic) -> Option<(Vec<Rational>, Vec<Rational>)> {
    let mut point = strategy.parameters.clone();
    point.resize(model.clock_index(), int(0));
    derive(&model.derived_parameters, &mut point)?;
    let (mut state, mut rewards) = (
        Vec::from_iter(model.start.iter().map(|p| p.evaluate(&point))),
        Vec::new(),
    );
    for (controls, round) in strategy.prefix.iter().zip(1..) {
        point[model.state_indices()].clone_from_slice(&state);
        point[model.parameters.len()..][..controls.len()].clone_from_slice(controls);
        (model.conditions_of(model.phase_index(round), false))
            .try_for_each(|own| derive(&own.derived, &mut point))?;
        rewards.push(model.phase(round).reward.evaluate(&point));
        state = model
            .phase(round)
            .next
            .iter()
            .map(|p| p.evaluate(&point))
            .collect();
        state.iter().all(|x| bits(x) <= MAX_BITS).then_some(())?;
    }
    point[model.state_indices()].clone_from_slice(&state);
    Some((point, rewards))
}

/// Gives some derived quantities their values, if those are rational.
fn derive(quantities: &[Derived], point: &mut [Rational]) -> Option<()> {
    for Derived {
        variable,
        operation,
    } in quantities
    {
        let at = |p: &Poly| p.evaluate(point);
        point[*variable] = match operation {
            Operation::Root(p) => square_root(&at(p))?,
            Operation::Quotient(p, q) => at(p) / Some(at(q)).filter(|q| !q.is_zero())?,
            Operation::Maximum(a, b) => at(a).max(at(b)),
            Operation::Minimum(a, b) => at(a).min(at(b)),
            Operation::Absolute(p) => at(p).abs(),
        };
    }
    Some(())
}
