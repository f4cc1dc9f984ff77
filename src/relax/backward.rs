//! Induction over the rounds left: a prefix of value functions, and then a cycle of them in α.
//!
//! A step of the cycle is used infinitely often and is tight at α = 0 wherever the state is fixed. Each
//! shape below cancels the lowest orders in α identically, so that what is left has slack for rounding.

use super::clock::ClockStep;
use super::{
    Affine, Inequality, Level, Obligation, Place, Region, Relaxation, Setting, Solved, System,
    TooLarge, clock_at,
};
use crate::poly::{Poly, Rational, int, ratio};
use seqbound_verifier::format::{
    Backward, Case, Clock, CycleValue, Formula, Invariant, Number, PrefixValue,
};

/// The weight in the cost of the bound at finite N, beside 1 for its limit. Without it the other
/// coefficients of the formula would grow without bound.
const FINITE_WEIGHT: (i64, i64) = (1, 8192);

/// How the value functions approach their limit. ν and c depend on the parameters alone.
#[derive(Clone, Debug, PartialEq)]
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

/// The shape of a backward induction.
#[derive(Clone, Debug, PartialEq)]
pub struct Scheme {
    /// The shape of the cycle's functions.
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

/// The relaxation of a scheme, for states in a region that `invariants` prove to be kept.
pub fn backward(
    setting: &Setting,
    region: &Region,
    invariants: &[Invariant],
    scheme: &Scheme,
    level: Level,
) -> Result<Relaxation, TooLarge> {
    let model = setting.model;
    let within = Place::Within(region);
    let each = &model.phase(1).reward;
    let system = setting.system(&setting.size(&(each + &model.last), within));
    let clock = scheme.decay.clock();
    let tick = ClockStep::new(&clock, model.clock_index());
    let mut builder = Builder {
        setting: &setting.during_phase(model.phase_index(1), false),
        region,
        scheme,
        level,
        system,
        clock,
        tick,
    };

    let prefix = builder.prefix()?;
    let cycle = builder.cycle()?;
    let attachment = builder.attachment(&cycle[0], &prefix[prefix.len() - 1].0)?;
    let coefficients = builder.formula();
    let mut phases = Vec::new();
    for (c, value) in cycle.iter().enumerate() {
        let step = builder.step(c, value, &cycle[(c + 1) % cycle.len()])?;
        phases.push((
            value.clone(),
            step,
            builder.conclusion(c, value, &coefficients)?,
        ));
    }

    let Builder { system, clock, .. } = builder;
    let (bound, rounds) = (
        coefficients[0].clone(),
        vec![phases[0].2.clone(), attachment.clone()],
    );
    let (invariants, from) = (invariants.to_vec(), scheme.prefix as u64);
    let (growth, ..) = scheme.decay.orders();
    let write = move |solved: &Solved| {
        let written = |value: &Affine| value.at(&solved.unknowns).to_format();
        let phase = |(value, step, conclusion): &(Affine, Obligation, Obligation)| CycleValue {
            value: written(value),
            step: step.witnesses(solved),
            conclusion: conclusion.witnesses(solved),
        };
        let coefficients = coefficients
            .iter()
            .map(|c| Number(c.number_at(&solved.unknowns)))
            .collect();
        Case::Backward(Backward {
            formula: Formula {
                from,
                clock: clock.clone(),
                growth: growth as u32,
                coefficients,
            },
            invariants: invariants.clone(),
            prefix: prefix
                .iter()
                .map(|(v, o)| PrefixValue {
                    value: written(v),
                    witnesses: o.witnesses(solved),
                })
                .collect(),
            attachment: attachment.witnesses(solved),
            cycle: phases.iter().map(phase).collect(),
        })
    };
    Ok(Relaxation {
        system,
        bound,
        rounds,
        values: Vec::new(),
        by_piece: Vec::new(),
        write: Box::new(move |solved| write(solved).into()),
    })
}

struct Builder<'a> {
    setting: &'a Setting<'a>,
    region: &'a Region,
    scheme: &'a Scheme,
    level: Level,
    system: System,
    clock: Clock,
    tick: ClockStep,
}

impl Builder<'_> {
    /// The greatest α at which phase `c` is used.
    fn most(&self, c: usize) -> Rational {
        clock_at(&self.clock, self.scheme.prefix + c)
    }

    /// `(α/α_K)^power`, which lies in (0, 1].
    fn power(&self, power: usize) -> Poly {
        Poly::variable(self.tick.variable)
            .scaled(&self.most(0).recip())
            .pow(power)
    }

    fn require(
        &mut self,
        target: Affine,
        place: Place,
        most: Option<&Rational>,
    ) -> Result<Obligation, TooLarge> {
        self.system.require(&self.setting.symmetric_inequality(
            target,
            place,
            most,
            self.level.raise,
        ))
    }

    /// A new unknown function of the parameters and, if `state`, of the state.
    fn unknown(&mut self, state: bool) -> Result<Affine, TooLarge> {
        Ok(self
            .system
            .unknown(self.setting.value_basis(self.region, self.level, state)?))
    }

    /// `V_j ≥ r + V_(j−1)∘f` for j = 1 to K.
    fn prefix(&mut self) -> Result<Vec<(Affine, Obligation)>, TooLarge> {
        let model = self.setting.model;
        let phase = model.phase_index(1);
        let mut prefix: Vec<(Affine, Obligation)> = Vec::new();
        for _ in 0..self.scheme.prefix {
            let later = prefix
                .last()
                .map(|(value, _)| self.setting.after_move(value, phase));
            let setting = self.setting.during_phase(phase, later.is_none());
            let future = later
                .unwrap_or_else(|| model.last.clone().into())
                .plus(&model.phase(1).reward.clone().into());
            let value = match self.setting.exact_value(&future, self.level, false) {
                Some(exact) => exact,
                None => self.unknown(true)?,
            };
            let (slack, within) = (value.clone().minus(&future), Place::Within(self.region));
            let inequality = setting.symmetric_inequality(slack, within, None, self.level.raise);
            let obligation = self.system.require(&inequality)?;
            prefix.push((value, obligation));
        }
        Ok(prefix)
    }

    /// W_0 to W_(C−1).
    fn cycle(&mut self) -> Result<Vec<Affine>, TooLarge> {
        let (growth, degree, still) = self.scheme.decay.orders();
        // Rewards that add up to a finite total must be paid for by the limit itself.
        let still = if growth == 0 && !self.setting.model.phase(1).reward.is_zero() {
            0
        } else {
            still
        };
        let mut shared = Affine::default();
        for order in 0..still {
            let coefficient = if degree == 0 {
                self.system.number()
            } else {
                self.unknown(false)?
            };
            shared = shared.plus(&coefficient.map(|p| p * self.power(order)));
        }
        let mut cycle = vec![shared; self.scheme.period];
        for value in &mut cycle {
            for order in still..=degree {
                let coefficient = self.unknown(true)?;
                *value = coefficient.map(|p| p * self.power(order)).plus(value);
            }
        }
        Ok(cycle)
    }

    /// `W_0(α_K) ≥ α_K^g·V_K`.
    fn attachment(&mut self, first: &Affine, last: &Affine) -> Result<Obligation, TooLarge> {
        let (growth, ..) = self.scheme.decay.orders();
        let alpha = self.most(0);
        let target = first
            .map(|w| self.tick.fix(w, &alpha))
            .minus(&last.map(|v| v.scaled(&alpha.pow(growth as i32))));
        self.require(target, Place::Within(self.region), None)
    }

    /// `W_(c+1)(α')/α'^g ≥ r + W_c(α)∘f/α^g`, with the denominators cleared.
    fn step(&mut self, c: usize, value: &Affine, next: &Affine) -> Result<Obligation, TooLarge> {
        let model = self.setting.model;
        let (growth, degree, _) = self.scheme.decay.orders();
        let reward = Poly::variable(self.tick.variable).pow(growth) * &model.phase(1).reward;
        let future = (self.setting.after_move(value, model.phase_index(1))).plus(&reward.into());
        let factor = self
            .tick
            .denominator
            .pow(degree - growth)
            .scaled(&self.tick.rate.pow(growth as i32));
        let target = next
            .map(|w| self.tick.after(w, degree))
            .minus(&future.map(|p| p * &factor));
        let step = self.setting.symmetric_inequality(
            target,
            Place::Within(self.region),
            Some(&self.most(c)),
            self.level.raise,
        );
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
        self.require(formula.minus(value), Place::Start, Some(&self.most(c)))
    }
}
