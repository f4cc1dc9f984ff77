//! Induction over the rounds left: a prefix of value functions, and then a cycle of them in α.
//!
//! A step of the cycle is used infinitely often and is tight at α = 0 wherever the state is fixed. Each
//! [`Decay`] cancels the lowest orders in α identically, so that what is left has slack for rounding.

use super::clock::ClockStep;
use crate::poly::{Poly, Rational, int, ratio};
use crate::proof::{BackwardPosition, CycleValue, Invariant, PrefixValue, Rule, clock_at};
use crate::rules::case::{Level, Place, Region, Setting};
use crate::rules::relaxation::Relaxation;
use crate::sos::{Affine, Inequality, Obligation, Solved, System, TooLarge};
use seqbound_verifier::format::{Clock, Formula, Number};
use serde::{Deserialize, Serialize};

/// The weight in the cost of the bound at finite N, beside 1 for its limit. Without it the other
/// coefficients of the formula would grow without bound.
const FINITE_WEIGHT: (i64, i64) = (1, 8192);

/// How the value functions approach their limit. ν and c depend on the parameters alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Decay {
    /// `W = ν`: a bound that holds from every state holds for all longer runs.
    Constant,
    /// `W = ν + cα + α²U` with `α = 1/j`.
    Polynomial,
    /// `W = ν + αU` with `α = γ^j`.
    Exponential(Rational),
    /// `W/α^g = ν·j^g + U_1·j^(g−1) + … + U_g`, for this power g.
    Growth(usize),
}

/// What the value functions of a backward induction are to look like.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scheme {
    /// How the cycle's functions depend on α.
    pub decay: Decay,
    /// The number of value functions before the cycle, which is the first N of the theorem.
    pub prefix: usize,
    /// The length of the cycle.
    pub period: usize,
}

impl Decay {
    fn clock(&self) -> Clock {
        match self {
            Self::Exponential(rate) => Clock::Geometric(Number(rate.clone())),
            _ => Clock::Harmonic,
        }
    }

    /// The growth, the degree of W in α, and how many of its lowest coefficients are free of the state.
    fn orders(&self) -> (usize, usize, usize) {
        match *self {
            Self::Constant => (0, 0, 1),
            Self::Polynomial => (0, 2, 2),
            Self::Exponential(_) => (0, 1, 1),
            Self::Growth(power) => (power, power, 1),
        }
    }
}

impl Scheme {
    /// The formula whose coefficients are these unknown numbers, at a solution.
    pub(crate) fn formula(&self, coefficients: &[Affine], unknowns: &[Rational]) -> Formula {
        Formula {
            from: self.prefix as u64,
            clock: self.decay.clock(),
            growth: self.decay.orders().0 as u32,
            coefficients: Vec::from_iter(
                coefficients.iter().map(|c| Number(c.number_at(unknowns))),
            ),
        }
    }
}

/// The relaxation of a scheme, for states in a region that `invariants` prove to be kept at each position in the period
/// of the rounds. `limit_varies` lets what is earned in the long run depend on the state, as where some states absorb.
pub fn backward(
    setting: &Setting,
    region: &Region,
    invariants: Vec<Vec<Invariant>>,
    scheme: &Scheme,
    level: Level,
    limit_varies: bool,
) -> Result<Relaxation, TooLarge> {
    let built = BackwardSystem::new(
        setting,
        region,
        invariants.len(),
        scheme,
        level,
        limit_varies,
    )?;
    let (rounds, bound, scheme) = (
        built.rounds(),
        built.coefficients[0].clone(),
        scheme.clone(),
    );
    let rule = move |solved: &Solved| Rule::Backward {
        formula: scheme.formula(&built.coefficients, &solved.unknowns),
        positions: (built.positions.iter().zip(&invariants))
            .map(|(position, invariants)| position.at(solved, invariants))
            .collect(),
    };
    Ok(Relaxation {
        system: built.system,
        bound,
        rounds,
        values: Vec::new(),
        by_piece: Vec::new(),
        rule: Box::new(rule),
    })
}

/// The unknowns and the inequalities of a backward induction, apart from its invariants.
pub struct BackwardSystem {
    pub system: System,
    /// Of the formula.
    pub coefficients: Vec<Affine>,
    pub positions: Vec<Position>,
}

impl BackwardSystem {
    /// For rounds that repeat after so many positions.
    pub fn new(
        setting: &Setting,
        region: &Region,
        positions: usize,
        scheme: &Scheme,
        level: Level,
        limit_varies: bool,
    ) -> Result<Self, TooLarge> {
        let model = setting.model;
        let phases = Vec::from_iter((1..=positions).map(|round| model.phase_index(round)));
        let size = |&phase: &usize| {
            let earned = &model.phases[phase].reward + setting.during_phase(phase, true).last();
            setting.size(&earned, Place::Within(region))
        };
        let system = setting.system(&phases.iter().map(size).max().unwrap_or_default());
        let clock = scheme.decay.clock();
        let tick = ClockStep::new(&clock, model.clock_index());
        let mut builder = Builder {
            setting,
            phases,
            region,
            scheme,
            level,
            system,
            clock,
            tick,
        };
        let prefixes = builder.prefixes()?;
        let cycles = builder.cycles(limit_varies)?;
        let mut attachments = Vec::new();
        for (i, (prefix, cycle)) in prefixes.iter().zip(&cycles).enumerate() {
            attachments.push(builder.attachment(i, &cycle[0], &prefix[prefix.len() - 1].0)?);
        }
        let coefficients = builder.formula();
        let mut positions = Vec::new();
        for (i, (prefix, attachment)) in prefixes.into_iter().zip(attachments).enumerate() {
            let mut cycle = Vec::new();
            for (c, value) in cycles[i].iter().enumerate() {
                let step = builder.step(i, c, &cycles)?;
                let conclusion = (i == 0).then(|| builder.conclusion(c, value, &coefficients));
                cycle.push((value.clone(), step, conclusion.transpose()?));
            }
            positions.push(Position {
                prefix,
                attachment,
                cycle,
            });
        }

        Ok(Self {
            system: builder.system,
            coefficients,
            positions,
        })
    }

    /// An inequality at the start state, and one in a later round.
    pub fn rounds(&self) -> Vec<Obligation> {
        let first = &self.positions[0];
        Vec::from_iter(first.cycle[0].2.iter().chain([&first.attachment]).cloned())
    }
}

/// The value functions for a round at one position of the period, with their inequalities.
pub struct Position {
    pub prefix: Vec<(Affine, Obligation)>,
    pub attachment: Obligation,
    /// Each with its step and, at the first position, its conclusion.
    pub cycle: Vec<(Affine, Obligation, Option<Obligation>)>,
}

impl Position {
    fn at(&self, solved: &Solved, invariants: &[Invariant]) -> BackwardPosition {
        let written = |value: &Affine| value.at(&solved.unknowns).to_format();
        let prefix = self.prefix.iter().map(|(value, shown)| PrefixValue {
            value: written(value),
            witnesses: solved.witnesses(shown),
        });
        let cycle = self
            .cycle
            .iter()
            .map(|(value, step, conclusion)| CycleValue {
                value: written(value),
                step: solved.witnesses(step),
                conclusion: (conclusion.iter())
                    .flat_map(|shown| solved.witnesses(shown))
                    .collect(),
            });
        BackwardPosition {
            invariants: invariants.to_vec(),
            prefix: prefix.collect(),
            attachment: solved.witnesses(&self.attachment),
            cycle: cycle.collect(),
        }
    }
}

struct Builder<'a> {
    setting: &'a Setting<'a>,
    /// The model's phase at each position.
    phases: Vec<usize>,
    region: &'a Region,
    scheme: &'a Scheme,
    level: Level,
    system: System,
    clock: Clock,
    tick: ClockStep,
}

impl Builder<'_> {
    /// The greatest α at which entry `c` of the cycle is used.
    fn most(&self, c: usize) -> Rational {
        clock_at(&self.clock, self.scheme.prefix + c)
    }

    /// `(α/α_K)^power`, which lies in (0, 1].
    fn power(&self, power: usize) -> Poly {
        Poly::variable(self.tick.variable)
            .scaled(&self.most(0).recip())
            .pow(power)
    }

    /// `target ≥ 0` in a round at position `i` that need not be the last.
    fn inequality(
        &self,
        i: usize,
        target: Affine,
        place: Place,
        most: Option<&Rational>,
    ) -> Inequality {
        let setting = self.setting.during_phase(self.phases[i], false);
        setting.symmetric_inequality(target, place, most, self.level.raise)
    }

    /// A new unknown function of the parameters and, if `state`, of the state.
    fn unknown(&mut self, state: bool) -> Result<Affine, TooLarge> {
        Ok(self
            .system
            .unknown(self.setting.value_basis(self.region, self.level, state)?))
    }

    /// For each position, `V_j ≥ r + δ·V_(j−1)∘f` for j = 1 to K, where V_(j−1) is the next position's.
    fn prefixes(&mut self) -> Result<Vec<Vec<(Affine, Obligation)>>, TooLarge> {
        let (model, count) = (self.setting.model, self.phases.len());
        let mut prefixes: Vec<Vec<(Affine, Obligation)>> = vec![Vec::new(); count];
        for (j, i) in (0..self.scheme.prefix).flat_map(|j| (0..count).map(move |i| (j, i))) {
            let phase = self.phases[i];
            let setting = self.setting.during_phase(phase, j == 0);
            let later = match j.checked_sub(1) {
                Some(fewer) => setting.after_move(&prefixes[(i + 1) % count][fewer].0, phase),
                None => setting.last().clone().into(),
            };
            let future = later.plus(&model.phases[phase].reward.clone().into());
            let value = match setting.exact_value(&future, self.level, false) {
                Some(exact) => exact,
                None => self.unknown(true)?,
            };
            let (slack, within) = (value.clone().minus(&future), Place::Within(self.region));
            let inequality = setting.symmetric_inequality(slack, within, None, self.level.raise);
            prefixes[i].push((value, self.system.require(&inequality)?));
        }
        Ok(prefixes)
    }

    /// For each position, W_0 to W_(C−1).
    fn cycles(&mut self, limit_varies: bool) -> Result<Vec<Vec<Affine>>, TooLarge> {
        let (growth, degree, still) = self.scheme.decay.orders();
        // Rewards that add up to a finite total must be paid for by the limit itself.
        let varies = limit_varies || self.setting.model.earns_on_the_way();
        let still = if growth == 0 && varies { 0 } else { still };
        let mut shared = Affine::default();
        for order in usize::from(self.tends_to_zero())..still {
            let coefficient = if degree == 0 {
                self.system.number()
            } else {
                self.unknown(false)?
            };
            shared = shared.plus(&coefficient.map(|p| p * self.power(order)));
        }
        let mut cycles = vec![vec![shared; self.scheme.period]; self.phases.len()];
        for value in cycles.iter_mut().flatten() {
            for order in still..=degree {
                let coefficient = self.unknown(true)?;
                *value = coefficient.map(|p| p * self.power(order)).plus(value);
            }
        }
        Ok(cycles)
    }

    /// Whether ν is 0, as a discount wears down a last reward and nothing else is earned.
    fn tends_to_zero(&self) -> bool {
        let is_discounted = (self.setting.model.discount.as_ref()).is_some_and(|d| *d < int(1));
        let decays = matches!(self.scheme.decay, Decay::Exponential(_));
        is_discounted && decays && !self.setting.model.earns_on_the_way()
    }

    /// `W_0(α_K) ≥ α_K^g·V_K` at position `i`.
    fn attachment(
        &mut self,
        i: usize,
        first: &Affine,
        last: &Affine,
    ) -> Result<Obligation, TooLarge> {
        let (growth, ..) = self.scheme.decay.orders();
        let alpha = self.most(0);
        let target = first
            .map(|w| self.tick.fix(w, &alpha))
            .minus(&last.map(|v| v.scaled(&alpha.pow(growth as i32))));
        let attachment = self.inequality(i, target, Place::Within(self.region), None);
        self.system.require(&attachment)
    }

    /// `W_(c+1)(α')/α'^g ≥ r + δ·W_c(α)∘f/α^g` at position `i`, with the denominators cleared. W_c is the next
    /// position's.
    fn step(&mut self, i: usize, c: usize, cycles: &[Vec<Affine>]) -> Result<Obligation, TooLarge> {
        let (model, phase) = (self.setting.model, self.phases[i]);
        let later = &cycles[(i + 1) % cycles.len()][c];
        let value = &cycles[i][(c + 1) % self.scheme.period];
        let (growth, degree, _) = self.scheme.decay.orders();
        let reward = Poly::variable(self.tick.variable).pow(growth) * &model.phases[phase].reward;
        let future = self.setting.after_move(later, phase).plus(&reward.into());
        let factor = self
            .tick
            .denominator
            .pow(degree - growth)
            .scaled(&self.tick.rate.pow(growth as i32));
        let target = value
            .map(|w| self.tick.after(w, degree))
            .minus(&future.map(|p| p * &factor));
        let step = self.inequality(i, target, Place::Within(self.region), Some(&self.most(c)));
        self.system.require(&Inequality {
            factor_clock: true,
            ..step
        })
    }

    /// The unknown coefficients of the formula, of which mainly the first is minimised.
    fn formula(&mut self) -> Vec<Affine> {
        let (growth, degree, _) = self.scheme.decay.orders();
        let degree = degree.min(growth.max(1));
        let mut coefficients = Vec::new();
        for order in 0..=degree {
            if order == 0 && self.tends_to_zero() {
                coefficients.push(Affine::default());
                continue;
            }
            let scaled = self.system.number();
            // The formula is sampled at α = α_K·i/degree.
            let samples = (1..=degree).map(|i| ratio(i as i64, degree as i64).pow(order as i32));
            let weight = samples.sum::<Rational>() * ratio(FINITE_WEIGHT.0, FINITE_WEIGHT.1);
            self.system
                .minimise(&scaled, &(weight + int(i64::from(order == 0))));
            coefficients.push(scaled.map(|c| c.scaled(&self.most(0).pow(-(order as i32)))));
        }
        coefficients
    }

    /// `B(α) ≥ W_c(α)` at the start state.
    fn conclusion(
        &mut self,
        c: usize,
        value: &Affine,
        coefficients: &[Affine],
    ) -> Result<Obligation, TooLarge> {
        let alpha = Poly::variable(self.tick.variable);
        let terms = coefficients
            .iter()
            .enumerate()
            .map(|(order, c)| c.map(|c| c * alpha.pow(order)));
        let formula = terms.fold(Affine::default(), |sum, term| sum.plus(&term));
        let conclusion =
            self.inequality(0, formula.minus(value), Place::Start, Some(&self.most(c)));
        self.system.require(&conclusion)
    }
}
