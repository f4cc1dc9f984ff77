//! The values and the limits of a theorem's formulas.

use super::Theorem;
use crate::error::{Error, Result};
use crate::format::v2::{Claim, Clock, Formula, Number, Sense};
use crate::formula::Bound;
use crate::limits::{Budget, Limits};
use crate::poly::Poly;
use crate::text;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use std::ops::Neg;

/// A formula is evaluated exactly while the powers of α have at most this many bits.
const EXACT_BITS: u64 = 8192;
/// Otherwise its value is rounded outward to this many significant digits.
const ROUNDED_DIGITS: usize = 40;

/// What the two sides of a theorem for all N say of many rounds, in the statement's own sense: every limit point of the
/// optimum over `N^power` lies between `lower` and `upper`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LongRun {
    /// 0 for the total, and 1 for the average a round. It is the least for which both sides have a finite limit.
    pub power: u32,
    /// At most every limit point.
    pub lower: BigRational,
    /// At least every limit point.
    pub upper: BigRational,
}

impl Formula {
    /// Its limit as N grows, if that is finite.
    pub fn limit(&self) -> Option<BigRational> {
        self.limit_over(0)
    }

    /// The limit of its value over `N^power`, if that is finite.
    pub fn limit_over(&self, power: u32) -> Option<BigRational> {
        match self.power() {
            Some(own) if own < power => Some(BigRational::zero()),
            Some(own) if own == power => {
                let leading = self.coefficients.get(self.growth.saturating_sub(own) as usize);
                Some(leading.map_or_else(BigRational::zero, |c| c.0.clone()))
            }
            _ => None,
        }
    }

    /// The least power of N, from 0 on, that it grows no faster than. There is none if it grows exponentially.
    pub fn power(&self) -> Option<u32> {
        let first = (0..self.growth).zip(&self.coefficients).find(|term| !term.1.0.is_zero());
        let power = first.map_or(0, |term| self.growth.saturating_sub(term.0));
        (power == 0 || self.clock == Clock::Harmonic).then_some(power)
    }

    /// Minus this formula.
    pub fn negated(&self) -> Self {
        Self { coefficients: self.coefficients.iter().map(|c| Number(Neg::neg(&c.0))).collect(), ..self.clone() }
    }

    /// The value for n rounds, from the first on: exact, or rounded up if that would run to thousands of digits.
    fn at_most(&self, n: &BigInt, limits: &Limits) -> Result<BigRational> {
        let budget = Budget::new(limits, 0);
        let bound = Bound::read(self, 0, &budget)?;
        let alpha_bits = bound.gamma.as_ref().map_or(n.bits().into(), |gamma| n * BigInt::from(gamma.denom().bits()));
        let highest_power = self.coefficients.len().saturating_sub(1).max(bound.growth).max(1);
        if alpha_bits * BigInt::from(highest_power) <= EXACT_BITS.into() {
            return bound.at(n, &budget)?.reduced_constant(&budget);
        }
        let value = match bound.at_most_between(&bound.enclose_alpha(n), &budget)? {
            Some(value) => value,
            None => bound.at(n, &budget)?,
        };
        Ok(text::round_up(&value.constant_term(), ROUNDED_DIGITS))
    }

    /// At least each of its values, unless a term grows. Each term is taken at its own worst N.
    fn at_most_throughout(&self, limits: &Limits) -> Result<Option<BigRational>> {
        let budget = Budget::new(limits, 0);
        let bound = Bound::read(self, 0, &budget)?;
        let range = [Poly::zero(), bound.alpha_at(&bound.from.into(), &budget)?];
        bound.at_most_between(&range, &budget)?.map(|value| value.reduced_constant(&budget)).transpose()
    }
}

impl Theorem {
    /// The limit of the bound as N grows, if the theorem covers all N and the limit is finite.
    pub fn limit(&self) -> Option<BigRational> {
        let Claim::AllRounds(formula) = self.claim() else { return None };
        formula.limit()
    }

    /// What follows for many rounds, if the theorem has two sides for all N and neither grows exponentially.
    pub fn long_run(&self) -> Option<LongRun> {
        let (Claim::AllRounds(proved), reached) = (self.claim(), &self.attained()?.formula) else { return None };
        let power = proved.power()?.max(reached.power()?);
        let [proved, reached] = [proved.limit_over(power)?, reached.limit_over(power)?].map(|x| self.in_own_sense(&x));
        let (lower, upper) = if self.sense() == Sense::Min { (proved, reached) } else { (reached, proved) };
        Some(LongRun { power, lower, upper })
    }

    /// The upper bound for n rounds: exact, or rounded up if the exact value would run to thousands of digits.
    pub fn upper_at(&self, n: impl Into<BigInt>) -> Result<BigRational> {
        let n = n.into();
        let not_covered = |covered| Err(Error::NotCovered(format!("the proof covers only {covered}, not N = {n}")));
        match (self.claim(), self.rounds.unwrap_or(0)) {
            (Claim::Interval { upper, .. }, rounds) if n == rounds.into() => Ok(upper.0.clone()),
            (Claim::Interval { .. }, rounds) => not_covered(format!("N = {rounds}")),
            (Claim::AllRounds(formula), _) if n < formula.from.into() => not_covered(format!("N >= {}", formula.from)),
            (Claim::AllRounds(formula), _) => formula.at_most(&n, &self.limits),
        }
    }

    /// A reward that the strategy for all N earns at least in n rounds, if there is one whose formula covers n. It is
    /// exact, or rounded down if the exact value would run to thousands of digits.
    pub fn attained_at(&self, n: impl Into<BigInt>) -> Result<Option<BigRational>> {
        let n = n.into();
        let covering = self.attained().filter(|attained| n >= attained.formula.from.into());
        covering.map(|attained| attained.formula.negated().at_most(&n, &self.limits).map(Neg::neg)).transpose()
    }

    /// One upper bound for every number of rounds that the theorem covers, unless its formula has a growing term.
    /// Each term of a formula is taken at its own worst N.
    pub fn upper_throughout(&self) -> Result<Option<BigRational>> {
        match self.claim() {
            Claim::Interval { upper, .. } => Ok(Some(upper.0.clone())),
            Claim::AllRounds(formula) => formula.at_most_throughout(&self.limits),
        }
    }

    /// One reward that the strategy for all N earns at least, in every number of rounds that its formula covers.
    pub fn attained_throughout(&self) -> Result<Option<BigRational>> {
        let Some(attained) = self.attained() else { return Ok(None) };
        Ok(attained.formula.negated().at_most_throughout(&self.limits)?.map(Neg::neg))
    }
}
