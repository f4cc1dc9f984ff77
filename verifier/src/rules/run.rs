//! A strategy's run, which gives the lower bound. An exact run is an enclosed one whose intervals are all points.

use crate::constraints::{Constraints, Operation, Stage};
use crate::error::{Flaw, Result, count, require};
use crate::format::v2::{Number, Strategy};
use crate::hermitian::{Hermitian, coordinates};
use crate::interval::Interval;
use crate::limits::Budget;
use crate::model::Model;
use crate::poly::Poly;
use std::ops::Range;

/// An interval that holds the total of a strategy, which must be a run.
pub(crate) fn play(model: &Model, strategy: &Strategy, budget: &Budget) -> Result<Interval> {
    follow(model, strategy, budget, |_| {})
}

/// Plays a strategy for its total, and shows `visit` the state that each round starts from.
pub(crate) fn follow(
    model: &Model,
    strategy: &Strategy,
    budget: &Budget,
    visit: impl FnMut(&[Interval]),
) -> Result<Interval> {
    let values = vec![Interval::point(Poly::zero()); model.alpha()];
    Run { model, values, precision: strategy.precision, budget }
        .total(strategy, visit)
        .map_err(|e| e.within("strategy"))
}

/// The first rounds of a run that goes on.
pub(super) struct Prefix {
    pub rewards: Vec<Poly>,
    /// The value of each variable. The state's is that after the last move.
    pub values: Vec<Poly>,
}

/// Plays some rounds exactly, in a model with no number of rounds.
pub(super) fn play_prefix(
    model: &Model,
    parameters: &[Number],
    rounds: &[Vec<Number>],
    budget: &Budget,
) -> Result<Prefix> {
    let mut run = Run { model, values: vec![Interval::point(Poly::zero()); model.alpha()], precision: None, budget };
    run.begin(parameters)?;
    let mut rewards = Vec::new();
    for ((k, kind), controls) in (1..=rounds.len()).zip(model.kinds()).zip(rounds) {
        count("controls", controls.len(), model.variables.controls.len())?;
        let reward = run.round(k, kind, controls).map_err(|error| error.within(format_args!("round {k}")))?;
        rewards.push(reward.low().clone());
    }
    Ok(Prefix { rewards, values: run.values.iter().map(|value| value.low().clone()).collect() })
}

struct Run<'a> {
    model: &'a Model,
    /// For each variable, an interval that holds its value in the present round.
    values: Vec<Interval>,
    precision: Option<u32>,
    budget: &'a Budget<'a>,
}

impl Run<'_> {
    /// `Σ δ^(k−1)·r_k`, with `last` added to `r_N`.
    fn total(&mut self, strategy: &Strategy, mut visit: impl FnMut(&[Interval])) -> Result<Interval> {
        let (model, budget) = (self.model, self.budget);
        let rounds = model.rounds.ok_or(Flaw::Condition("the statement has no number of rounds"))?;
        strategy
            .controls
            .iter()
            .try_for_each(|round| count("controls", round.len(), model.variables.controls.len()))?;
        if !model.variables.controls.is_empty() || !strategy.controls.is_empty() {
            count("rounds", strategy.controls.len(), rounds)?;
        }
        self.begin(&strategy.parameters)?;
        let (mut total, mut weight) = (Interval::point(Poly::zero()), Interval::point(Poly::one()));
        for (k, kind) in (1..=rounds).zip(model.kinds()) {
            visit(&self.values[model.variables.state.clone()]);
            let controls = strategy.controls.get(k.saturating_sub(1)).map_or(&[][..], Vec::as_slice);
            let reward = self.round(k, kind, controls).map_err(|error| error.within(format_args!("round {k}")))?;
            total = total.plus(&weight.times(&reward, budget)?, budget)?.shortened(self.precision, budget)?;
            weight =
                weight.times(&Interval::point(model.discount.clone()), budget)?.shortened(self.precision, budget)?;
        }
        self.pass(&model.after_last, "final ").map(|()| total)
    }

    /// Takes the parameters, and goes to the start state.
    fn begin(&mut self, parameters: &[Number]) -> Result<()> {
        let model = self.model;
        count("parameters", parameters.len(), model.variables.parameters.len())?;
        self.choose(model.variables.parameters.clone(), parameters);
        self.pass(&model.once, "")?;
        self.move_to(&model.start)
    }

    /// Plays round k, and gives its reward.
    fn round(&mut self, k: usize, kind: usize, controls: &[Number]) -> Result<Interval> {
        let (model, phase, is_last) = (self.model, &self.model.phases[kind], Some(k) == self.model.rounds);
        self.choose(model.variables.controls.clone(), controls);
        if k == 1 || !controls.is_empty() {
            self.meet(&model.common, "")?;
            model.check_listed_values(|variable| self.values[variable].low(), self.budget)?;
        }
        self.pass(&phase.stage, "the round's ")?;
        let mut reward = self.evaluate(&phase.reward)?;
        if is_last {
            self.pass(&model.before_last, "")?;
            reward = reward.plus(&self.evaluate(model.last(kind))?, self.budget)?;
        }
        if !is_last || !model.after_last.is_empty() {
            self.move_to(&phase.next)?;
        }
        Ok(reward)
    }

    fn evaluate(&self, p: &Poly) -> Result<Interval> {
        Interval::evaluate(p, &self.values, self.budget)
    }

    fn choose(&mut self, variables: Range<usize>, numbers: &[Number]) {
        for (value, number) in self.values[variables].iter_mut().zip(numbers) {
            *value = Interval::point(Poly::constant(&number.0));
        }
    }

    fn move_to(&mut self, state: &[Poly]) -> Result<()> {
        let state = state.iter().map(|p| self.evaluate(p)?.shortened(self.precision, self.budget));
        let state = state.collect::<Result<Vec<_>>>()?;
        self.values.splice(self.model.variables.state.clone(), state);
        Ok(())
    }

    /// Computes the derived quantities of a stage, and checks its constraints.
    fn pass(&mut self, stage: &Stage, whose: &str) -> Result<()> {
        for quantity in &stage.derived {
            let arguments = [self.evaluate(&quantity.arguments[0])?, self.evaluate(&quantity.arguments[1])?];
            let value = Interval::apply(quantity.operation, &arguments, self.precision.unwrap_or(0), self.budget)?;
            let value = value.ok_or(Flaw::Condition(match quantity.operation {
                Operation::Root => "it takes the root of a number that may be negative",
                _ => "it divides by a number that may be zero",
            }))?;
            require(self.precision.is_some() || value.is_point(), "an exact run has a root that is not rational")?;
            self.values[quantity.variable] = value.shortened(self.precision, self.budget)?;
        }
        self.meet(&stage.constraints, whose)
    }

    /// Checks that the constraints hold throughout the intervals.
    fn meet(&self, constraints: &Constraints, whose: &str) -> Result<()> {
        let violated = |what, index| Err(Flaw::Infeasible(format!("{whose}{what} {index}")).into());
        for (index, p) in constraints.inequalities.iter().enumerate() {
            if self.evaluate(p)?.low().is_negative_constant() {
                return violated("inequality", index);
            }
        }
        for (index, p) in constraints.equalities.iter().enumerate() {
            let value = self.evaluate(p)?;
            if !value.low().is_zero() || !value.high().is_zero() {
                return violated("equality", index);
            }
        }
        for (index, matrix) in constraints.matrices.iter().enumerate() {
            if !self.below(matrix)?.is_semidefinite(self.budget)? {
                return violated("matrix constraint", index);
            }
        }
        Ok(())
    }

    /// A matrix L of constants with `M − L` diagonally dominant, and so semidefinite, throughout the intervals: the
    /// lower ends of M's coordinates, with the widths of the rest of each row taken from the diagonal.
    fn below(&self, matrix: &Hermitian) -> Result<Hermitian> {
        let (side, budget) = (matrix.side, self.budget);
        let (mut lows, mut widths) = (Vec::new(), vec![Poly::zero(); side]);
        for (i, j, part) in coordinates(side) {
            let value = self.evaluate(&matrix.entry(i, j)[part])?;
            let width = value.high().minus(value.low(), budget)?;
            [i, j].into_iter().filter(|_| i != j).try_for_each(|row| widths[row].add(&width, budget))?;
            lows.push(value.low().clone());
        }
        for ((i, _, _), low) in coordinates(side).zip(&mut lows).filter(|((i, j, _), _)| i == j) {
            low.subtract(&widths[i], budget)?;
        }
        Hermitian::from_coordinates(side, lows, budget)
    }
}
