//! Draws models of the kind that people write: stocks that decay and feed each other, a few levers, and a goal.

use super::model::{Constraint, Domain, Factor, Hundredths, Model, Role, Sum, Term, Variable};
use super::search::{Found, periodic, search};
use super::simulate::{simulate, value};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::ops::{Range, RangeInclusive};

/// A model is drawn again if its best run takes a coordinate this far: its author would call that a mistake.
const PLAUSIBLE: f64 = 1e3;
/// A constraint is kept only if it forbids one of this many random runs.
const TRIALS: usize = 30;

/// A model with a run that meets its constraints.
pub struct Sample {
    pub model: Model,
    /// Words for what it has, such as `bilinear` and `kinks`.
    pub features: Vec<&'static str>,
    pub found: Found,
}

/// The model that a seed has at this index. It does not depend on the models before it.
pub fn sample(seed: u64, index: u64, rounds: RangeInclusive<usize>) -> Sample {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(index);
    let rounds = random.random_range(rounds);
    loop {
        if let Some(sample) = Draft::new(&mut random, rounds).finish() {
            return sample;
        }
    }
}

/// A model in the making. Its variables are the parameters, the controls and the state, in that order.
struct Draft<'a> {
    random: &'a mut ChaCha8Rng,
    model: Model,
    features: Vec<&'static str>,
    parameters: Range<usize>,
    /// The parameters and the controls.
    levers: Range<usize>,
    states: Range<usize>,
}

fn term(coefficient: Hundredths, variables: &[usize]) -> Term {
    Term {
        coefficient,
        factors: variables.iter().map(|&i| Factor::Variable(i)).collect(),
    }
}

fn times(coefficient: Hundredths, factor: Factor) -> Term {
    Term {
        coefficient,
        factors: vec![factor],
    }
}

/// A variable less a constant.
fn offset(variable: usize, by: Hundredths) -> Sum {
    vec![term(100, &[variable]), term(-by, &[])]
}

impl<'a> Draft<'a> {
    fn new(random: &'a mut ChaCha8Rng, rounds: usize) -> Self {
        let controls = [0, 1, 1, 1, 2, 2][random.random_range(0..6)];
        let parameters = match controls {
            0 => random.random_range(1..=2),
            _ => [0, 0, 0, 1, 2][random.random_range(0..5)],
        };
        let levers = parameters + controls;
        Self {
            parameters: 0..parameters,
            levers: 0..levers,
            states: levers..levers + random.random_range(1..=4),
            random,
            model: Model {
                rounds,
                ..Model::default()
            },
            features: Vec::new(),
        }
    }

    fn finish(mut self) -> Option<Sample> {
        self.add_levers();
        self.add_states();
        self.add_rewards();
        self.add_units();
        let period = self.random.random_range(1..=3);
        let feasible = periodic(&self.model, period, self.random);
        let mut path = Vec::new();
        if simulate(&self.model, &feasible, |point| path.push(point.to_vec())).peak > PLAUSIBLE {
            return None;
        }
        self.add_constraints(&path);
        let found = search(&self.model, &feasible, self.random);
        if found.can_run_away {
            self.has("runaway");
        }
        (found.best.peak <= PLAUSIBLE).then_some(Sample {
            model: self.model,
            features: self.features,
            found,
        })
    }

    fn add_levers(&mut self) {
        for i in self.levers.clone() {
            let is_parameter = self.parameters.contains(&i);
            let domain = if self.chance(if is_parameter { 0.1 } else { 0.3 }) {
                self.has("finite");
                let lists: [&[_]; 4] = [
                    &[0, 100],
                    &[0, 50, 100],
                    &[-100, 0, 100],
                    &[0, 100, 200, 300],
                ];
                Domain::Values(self.pick(&lists).to_vec())
            } else {
                let (low, high) = self.pick(&[(0, 100), (0, 100), (-100, 100), (0, 200), (20, 80)]);
                Domain::Range(low, high)
            };
            if is_parameter {
                self.has("parameters");
                self.declare(["a", "b"][i], Role::Parameter(domain));
            } else {
                self.declare(["u", "v"][i - self.parameters.end], Role::Control(domain));
            }
        }
    }

    fn add_states(&mut self) {
        let mut moves: Vec<Sum> = self.states.clone().map(|x| self.linear_move(x)).collect();
        for lever in self.levers.clone() {
            let driven = self.random.random_range(0..moves.len());
            for (i, next) in moves.iter_mut().enumerate() {
                if i == driven || self.chance(0.15) {
                    next.push(term(self.signed(10, 50), &[lever]));
                }
            }
        }
        let dynamics = self.pick(&["linear", "bilinear", "quadratic"]);
        self.features.insert(0, dynamics);
        let bent = self.any(self.states.clone());
        let has_kinks = self.chance(0.3);
        let clipped = self.any(self.states.clone());
        for ((x, mut next), name) in self.states.clone().zip(moves).zip(["x", "y", "z", "w"]) {
            if dynamics != "linear" && (x == bent || self.chance(0.2)) {
                next.push(self.nonlinear_term(x, dynamics == "quadratic"));
            }
            if has_kinks && (x == clipped || self.chance(0.3)) {
                self.has("kinks");
                let (floor, cap) = (term(0, &[]), term(self.between(100, 200), &[]));
                let kink = match self.chance(0.6) {
                    true => Factor::Max(next, vec![floor]),
                    false => Factor::Min(next, vec![cap]),
                };
                next = vec![times(100, kink)];
            }
            let start = match !self.parameters.is_empty() && self.chance(0.1) {
                true => vec![term(100, &[self.any(self.parameters.clone())])],
                false => vec![term(self.between(0, 100), &[])],
            };
            self.declare(name, Role::State { start, next });
        }
    }

    /// A coordinate decays, is kept or grows a little. The one before it feeds it, and others may.
    fn linear_move(&mut self, x: usize) -> Sum {
        let kept = match self.chance(0.8) {
            true => self.between(50, 95),
            false => self.pick(&[100, 100, 100, 105]),
        };
        let mut next = vec![term(kept, &[x])];
        for y in self.states.clone() {
            if y + 1 == x || (y != x && self.chance(0.3)) {
                next.push(term(self.signed(5, 30), &[y]));
            }
        }
        if self.chance(0.4) {
            next.push(term(self.signed(5, 20), &[]));
        }
        next
    }

    /// Crowding or diminishing returns if quadratic, and otherwise an encounter or a rate that a lever sets.
    fn nonlinear_term(&mut self, x: usize, is_quadratic: bool) -> Term {
        let size = self.between(5, 25) * if self.chance(0.75) { -1 } else { 1 };
        if is_quadratic {
            let anything = self.any(0..self.states.end);
            let squared = self.pick(&[x, x, anything]);
            return times(size, Factor::Square(offset(squared, 0)));
        }
        let others: Vec<_> = (0..self.states.end).filter(|&y| y != x).collect();
        term(size, &[self.pick(&others), x])
    }

    fn add_rewards(&mut self) {
        let (output, lever) = (self.states.end - 1, self.any(self.levers.clone()));
        let (target, weight) = (self.between(10, 100), self.between(50, 150));
        let goal = self.pick(&[
            "track", "track", "track", "deviate", "sell", "yield", "harvest",
        ]);
        let mut each = vec![match goal {
            "track" => times(-100, Factor::Square(offset(output, target))),
            "deviate" => times(-weight, Factor::Abs(offset(output, target))),
            "sell" => times(
                weight,
                Factor::Min(offset(output, 0), vec![term(target, &[])]),
            ),
            "yield" => term(weight, &[output]),
            _ => term(weight, &[lever, output]),
        }];
        if matches!(goal, "deviate" | "sell") {
            self.has("kinks");
        }
        let is_quadratic = self.chance(if goal == "track" { 0.8 } else { 0.4 });
        for i in 0..output {
            if self.chance(if self.levers.contains(&i) { 0.85 } else { 0.5 }) {
                each.push(match is_quadratic {
                    true => times(-self.between(5, 80), Factor::Square(offset(i, 0))),
                    false => term(self.signed(5, 50), &[i]),
                });
            }
        }
        if self.chance(0.1) {
            // Only the end counts.
            self.model.last = vec![each.remove(0)];
        } else if self.chance(0.35) {
            let x = self.any(self.states.clone());
            self.model.last = vec![term(self.signed(10, 100), &[x])];
        }
        self.model.each = each;
        self.model.is_cost = self.chance(0.5);
        self.model.discount = self.pick(&[None, None, None, None, Some(90), Some(95)]);
    }

    fn add_units(&mut self) {
        if self.chance(0.5) {
            self.has("units");
            self.model.unit = self.random.random_range(-4..=4);
            for variable in &mut self.model.variables {
                variable.unit = self.random.random_range(-4..=4);
            }
        }
    }

    /// Sets each limit a little beyond what one run needs. `path` has its variables in each round, and after the last.
    fn add_constraints(&mut self, path: &[Vec<f64>]) {
        let (rounds, end) = path.split_at(self.model.rounds);
        let trial = |i| periodic(&self.model, 1 + i % 3, self.random);
        let mut allowed: Vec<_> = (0..TRIALS).map(trial).collect();
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 2, 3]) {
            let (x, lever) = (self.any(self.states.clone()), self.levers.end - 1);
            let level = vec![term(self.pick(&[100, -100]), &[x])];
            let (sum, is_final) = match self.random.random_range(0..5) {
                0 if lever > 0 => (vec![term(100, &[lever - 1]), term(100, &[lever])], false),
                1 => (vec![term(100, &[lever]), term(-100, &[x])], false),
                2 => (level, true),
                _ => (level, false),
            };
            let points = if is_final { end } else { rounds };
            let needed = points
                .iter()
                .map(|point| value(&sum, point))
                .fold(f64::MIN, f64::max);
            let limit = 5 * (20.0 * needed + 0.1).ceil() as Hundredths + self.between(0, 15);
            self.constraints(is_final).push(Constraint { sum, limit });
            let before = allowed.len();
            allowed.retain(|choices| simulate(&self.model, choices, |_| {}).violation == 0.0);
            if allowed.len() < before {
                self.has("constraints");
            } else {
                self.constraints(is_final).pop();
            }
        }
    }

    fn constraints(&mut self, is_final: bool) -> &mut Vec<Constraint> {
        match is_final {
            true => &mut self.model.finals,
            false => &mut self.model.constraints,
        }
    }

    fn declare(&mut self, name: &'static str, role: Role) {
        self.model.variables.push(Variable {
            name,
            unit: 0,
            role,
        });
    }

    fn has(&mut self, feature: &'static str) {
        if !self.features.contains(&feature) {
            self.features.push(feature);
        }
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        *items.choose(self.random).expect("there is an item")
    }

    fn any(&mut self, variables: Range<usize>) -> usize {
        self.random.random_range(variables)
    }

    /// A multiple of 0.05.
    fn between(&mut self, low: Hundredths, high: Hundredths) -> Hundredths {
        5 * self.random.random_range(low / 5..=high / 5)
    }

    fn signed(&mut self, low: Hundredths, high: Hundredths) -> Hundredths {
        self.between(low, high) * self.pick(&[1, -1])
    }
}
