//! Runs a model in floating point. Nothing here comes from the prover or the verifier.

use super::model::{Constraint, Domain, Factor, Hundredths, Model, Role, Term};

/// A constraint counts as met only with this much room, so that rounding cannot hide a breach.
const MARGIN: f64 = 1e-9;
/// A run is cut short once a coordinate passes this size.
pub const RUNAWAY: f64 = 1e6;

/// What came of a choice of the unknowns. The default is the run before its first round.
#[derive(Clone, Copy, Default)]
pub struct Run {
    /// The total reward, in the model's unit.
    pub total: f64,
    /// The sum of the sizes of the rewards' terms, which sets the scale of rounding errors.
    pub magnitude: f64,
    /// The sum of the squares by which constraints are missed.
    pub violation: f64,
    /// The greatest size of a coordinate of the state.
    pub peak: f64,
}

pub fn real(number: Hundredths) -> f64 {
    f64::from(number) / 100.0
}

pub fn value(sum: &[Term], point: &[f64]) -> f64 {
    sum.iter().map(|term| product(term, point)).sum()
}

fn product(term: &Term, point: &[f64]) -> f64 {
    let factors = term.factors.iter().map(|factor| match factor {
        Factor::Variable(i) => point[*i],
        Factor::Square(sum) => value(sum, point).powi(2),
        Factor::Abs(sum) => value(sum, point).abs(),
        Factor::Min(a, b) => value(a, point).min(value(b, point)),
        Factor::Max(a, b) => value(a, point).max(value(b, point)),
    });
    real(term.coefficient) * factors.product::<f64>()
}

/// The variable and domain of each number that a run chooses: the parameters, then the controls round by round.
pub fn unknowns(model: &Model) -> Vec<(usize, &Domain)> {
    let (mut parameters, mut controls) = (Vec::new(), Vec::new());
    for (i, variable) in model.variables.iter().enumerate() {
        match &variable.role {
            Role::Parameter(domain) => parameters.push((i, domain)),
            Role::Control(domain) => controls.push((i, domain)),
            Role::State { .. } => {}
        }
    }
    [parameters, controls.repeat(model.rounds)].concat()
}

/// Runs the model on a value for each of its [`unknowns`]. `watch` sees the variables in each round, and after the last.
pub fn simulate(model: &Model, choices: &[f64], mut watch: impl FnMut(&[f64])) -> Run {
    let mut choices = choices.iter().copied();
    let mut choose = || choices.next().expect("each unknown has a value");
    let mut point = vec![0.0; model.variables.len()];
    for (i, variable) in model.variables.iter().enumerate() {
        match &variable.role {
            Role::Parameter(_) => point[i] = choose(),
            Role::Control(_) => {}
            Role::State { start, .. } => point[i] = value(start, &point),
        }
    }
    let (mut run, mut weight, mut before) = (Run::default(), 1.0, point.clone());
    for round in 1..=model.rounds {
        for (x, variable) in point.iter_mut().zip(&model.variables) {
            if let Role::Control(_) = variable.role {
                *x = choose();
            }
        }
        watch(&point);
        run.check(&model.constraints, &point);
        run.earn(&model.each, weight, &point);
        if round == model.rounds {
            run.earn(&model.last, weight, &point);
        }
        weight *= model.discount.map_or(1.0, real);
        before.copy_from_slice(&point);
        for (x, variable) in point.iter_mut().zip(&model.variables) {
            if let Role::State { next, .. } = &variable.role {
                *x = value(next, &before);
                run.peak = run.peak.max(x.abs());
            }
        }
        if run.peak > RUNAWAY {
            return run;
        }
    }
    watch(&point);
    run.check(&model.finals, &point);
    run
}

impl Run {
    fn earn(&mut self, reward: &[Term], weight: f64, point: &[f64]) {
        for term in reward {
            let earned = weight * product(term, point);
            self.total += earned;
            self.magnitude += earned.abs();
        }
    }

    fn check(&mut self, constraints: &[Constraint], point: &[f64]) {
        for Constraint { sum, limit } in constraints {
            let excess = value(sum, point) - real(*limit) + MARGIN;
            self.violation += excess.max(0.0).powi(2);
        }
    }
}
