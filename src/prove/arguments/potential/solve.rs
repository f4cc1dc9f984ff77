//! A bound `limit + slope·α` for all N, from a potential that the solver finds.

use crate::poly::{Rational, magnitude, to_f64};
use crate::prove::context::Context;
use crate::prove::induction::Induction;
use crate::prove::reachable::Invariants;
use crate::prove::solving::nonnegative::{feasible_point, nearby, optimum};
use crate::rules::{Potential, Slope, Template};
use num_traits::Signed;
use seqbound_verifier::format::Clock;

/// The most work of one programme for a potential. About ten are solved for each template that works.
const POTENTIAL_WORK: f64 = 4e8;
/// A potential whose slope is this many times the size of the reward is taken for a solve that ran off.
const MAX_SLOPE: f64 = 1e5;

/// The potentials of one template that would show one limit.
pub struct Potentials<'a> {
    pub context: &'a Context<'a>,
    /// What is known of the state in every round.
    pub kept: &'a Invariants,
    pub limit: &'a Rational,
    pub template: &'a Template,
}

impl Potentials<'_> {
    fn relax(&self, clock: &Clock, slope: Slope) -> Option<Potential> {
        let mut setting = self.context.setting(Vec::new());
        setting.allowance.work = Some(POTENTIAL_WORK);
        Potential::new(
            &setting,
            &self.kept.region,
            (clock, self.template),
            (self.limit, slope),
        )
        .ok()
    }

    /// An estimate of the least slope with this clock and a size to judge it by, unless there seems to be none.
    pub fn slope(&self, clock: &Clock) -> Option<(Rational, Rational)> {
        let Potential { system, slope, .. } = self.relax(clock, Slope::Least)?;
        let slope = slope.number_at(&optimum(self.context, &system)?);
        let size = magnitude(&slope.abs().max(system.unit.clone()));
        (to_f64(&(&size / system.unit)) <= MAX_SLOPE).then_some((slope, size))
    }

    /// The induction with a short slope near the estimate.
    pub fn prove(
        &self,
        clock: &Clock,
        (estimate, size): &(Rational, Rational),
    ) -> Option<Induction> {
        nearby(estimate, size).find_map(|slope| self.exactly(clock, Slope::Given(&slope)))
    }

    /// The induction with a slope that is known. Its inequalities are tight where the state rests, so they are rounded
    /// on their face.
    pub fn exactly(&self, clock: &Clock, slope: Slope) -> Option<Induction> {
        let context = self.context;
        let potential = self.relax(clock, slope)?;
        let solved = feasible_point(context, &potential.system, true)?;
        let found = potential.positions(&solved);
        let mut invariants = self.kept.by_position(&context.problem.model);
        let mut conclusions = Vec::new();
        for (listed, position) in invariants.iter_mut().zip(found) {
            listed.extend(position.invariants);
            conclusions.push(position.conclusion);
        }
        let coefficients = [
            self.limit.clone(),
            potential.slope.number_at(&solved.unknowns),
        ];
        Some(Induction::new(
            clock.clone(),
            coefficients,
            invariants,
            conclusions,
        ))
    }
}
