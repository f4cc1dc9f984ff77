//! Bounds for every number of rounds: their clocks and their values.

use crate::error::{Result, require};
use crate::format::{Clock, Formula};
use crate::limits::{Budget, within};
use crate::poly::Poly;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// A formula that has been checked: the bound `B(α)/α^g` at `α = clock(N)`, for `N ≥ from ≥ 1`.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub from: usize,
    /// g.
    pub growth: usize,
    /// B.
    pub numerator: Poly,
    /// The γ of a geometric clock, with `0 < γ < 1`; none for the harmonic clock.
    pub gamma: Option<BigRational>,
    /// The number of the variable α.
    alpha: usize,
}

impl Bound {
    pub fn read(formula: &Formula, alpha: usize, budget: &Budget) -> Result<Self> {
        let from = within("rounds", formula.from, budget.limits.rounds)?;
        require(from > 0, "a formula must start at 1 round or more")?;
        let growth = within("degree", formula.growth, budget.limits.degree)?;
        let gamma = match &formula.clock {
            Clock::Harmonic => None,
            Clock::Geometric(gamma) => Some(gamma.0.clone()),
        };
        let contracts = |gamma: &BigRational| gamma.is_positive() && gamma.numer() < gamma.denom();
        require(gamma.iter().all(contracts), "a geometric clock needs 0 < γ < 1")?;
        let (mut numerator, variable) = (Poly::zero(), Poly::variable(alpha));
        for (i, coefficient) in formula.coefficients.iter().enumerate() {
            numerator.add(&variable.power(i, budget)?.times(&Poly::constant(&coefficient.0), budget)?, budget)?;
        }
        Ok(Self { from, growth, numerator, gamma, alpha })
    }

    pub fn has_clock_of(&self, other: &Self) -> bool {
        // Both are in lowest terms.
        let parts = |bound: &Self| bound.gamma.clone().map(BigRational::into_raw);
        parts(self) == parts(other)
    }

    /// `α_j`, for `j ≥ 1`.
    pub fn alpha_at(&self, j: &BigInt, budget: &Budget) -> Result<Poly> {
        match &self.gamma {
            None => Ok(Poly::constant(&BigRational::new_raw(BigInt::one(), j.clone()))),
            Some(gamma) => Poly::constant(gamma).power(within("rounds", j, budget.limits.rounds)?, budget),
        }
    }

    pub fn with_alpha(&self, p: &Poly, value: &Poly, budget: &Budget) -> Result<Poly> {
        p.substitute(|variable| (variable == self.alpha).then_some(value), budget)
    }

    /// `α^g`.
    pub fn alpha_to_growth(&self, budget: &Budget) -> Result<Poly> {
        Poly::variable(self.alpha).power(self.growth, budget)
    }

    pub fn degree_in_alpha(&self, p: &Poly) -> usize {
        p.factors().filter(|factor| factor.0 == self.alpha).map(|factor| factor.1).max().unwrap_or(0)
    }

    /// `γ^e·q^(m−e)`, for `e ≤ m`, where one tick of the clock takes α to `γα/q`.
    pub fn tick_factor(&self, e: usize, m: usize, budget: &Budget) -> Result<Poly> {
        if let Some(gamma) = &self.gamma {
            return Poly::constant(gamma).power(e, budget);
        }
        let mut q = Poly::one();
        q.add(&Poly::variable(self.alpha), budget)?;
        q.power(m.saturating_sub(e), budget)
    }

    /// `q^m·p(γα/q)`, for an m that is at least the degree of p in α.
    pub fn ticked(&self, p: &Poly, m: usize, budget: &Budget) -> Result<Poly> {
        let mut sum = Poly::zero();
        for (monomial, coefficient) in p.collect(|variable| variable == self.alpha, budget)? {
            let e = monomial.factors().next().map_or(0, |factor| factor.1);
            let power = Poly::variable(self.alpha).power(e, budget)?.times(&self.tick_factor(e, m, budget)?, budget)?;
            sum.add(&coefficient.times(&power, budget)?, budget)?;
        }
        Ok(sum)
    }

    /// The formula `(F(N + 1) − reward)/δ`, where F is this one: what is left to earn after a first round.
    pub fn after_round(&self, reward: &Poly, discount: &Poly, budget: &Budget) -> Result<Self> {
        require(self.from > 1, "the formula starts before the cycle does")?;
        let (g, m) = (self.growth, self.degree_in_alpha(&self.numerator).max(self.growth));
        require(self.gamma.is_some() || m == g, "after a prefix, a formula may have no negative power of N")?;
        // α^g·F(N + 1) = B⁺ₘ/γ^g, as q^(m−g) = 1
        let gamma_to_growth = self.tick_factor(g, m, budget)?;
        let earned = self.alpha_to_growth(budget)?.times(reward, budget)?.times(&gamma_to_growth, budget)?;
        let scale = Poly::constant(&gamma_to_growth.times(discount, budget)?.constant_term().recip());
        let numerator = self.ticked(&self.numerator, m, budget)?.minus(&earned, budget)?.times(&scale, budget)?;
        Ok(Self { from: self.from.saturating_sub(1), numerator: numerator.shortened(budget)?, ..self.clone() })
    }

    /// The exact value for `n ≥ 1` rounds.
    pub fn at(&self, n: &BigInt, budget: &Budget) -> Result<Poly> {
        let alpha = self.alpha_at(n, budget)?;
        let inverse = Poly::constant(&alpha.constant_term().recip());
        self.with_alpha(&self.numerator, &alpha, budget)?.times(&inverse.power(self.growth, budget)?, budget)
    }

    /// Two constants between which `α_n` lies, found in time that is linear in the length of n.
    pub fn enclose_alpha(&self, n: &BigInt) -> [Poly; 2] {
        let unit: BigInt = BigInt::one() << 512;
        [Integer::div_floor, Integer::div_ceil]
            .map(|round: fn(&BigInt, &BigInt) -> BigInt| {
                let Some(gamma) = &self.gamma else {
                    return round(&unit, n);
                };
                let base = round(&(gamma.numer() * &unit), gamma.denom());
                (0..n.bits()).rev().fold(unit.clone(), |power, bit| {
                    let squared = round(&(&power * &power), &unit);
                    if n.bit(bit) { round(&(squared * &base), &unit) } else { squared }
                })
            })
            .map(|scaled| Poly::constant(&BigRational::new(scaled, unit.clone())))
    }

    /// At least the value for every α between two constants, by taking each term at its worse end. There is none if
    /// a term grows without bound as α nears a lower end of 0. The upper end must be positive.
    pub fn at_most_between(&self, [low, high]: &[Poly; 2], budget: &Budget) -> Result<Option<Poly>> {
        let mut sum = Poly::zero();
        for (monomial, coefficient) in self.numerator.terms() {
            let e = monomial.first().map_or(0, |factor| factor.1);
            let shrinks = e >= self.growth;
            let end = if coefficient.is_positive() == shrinks { high } else { low }.constant_term();
            if !shrinks && end.is_zero() {
                return Ok(None);
            }
            let base = Poly::constant(&if shrinks { end } else { end.recip() });
            sum.add(
                &base.power(e.abs_diff(self.growth), budget)?.times(&Poly::constant(&coefficient), budget)?,
                budget,
            )?;
        }
        Ok(Some(sum))
    }
}
