//! Runs a choice in exact arithmetic.

use super::fractions::{Fractions, Map};
use crate::poly::{Rational, bits};
use crate::strategies::meter::{Meter, fraction_work};
use crate::strategies::playable::{Function, Playable, Stage};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// The work of one operation on long integers apart from its products, most of which is allocation.
const OPERATION_WORK: usize = 200;
/// A derived quantity takes about this many operations, for it reduces its fractions.
const DERIVED_OPERATIONS: usize = 50;

/// How long the numbers of a run may grow.
#[derive(Clone, Copy)]
pub(crate) struct Length {
    /// Of any numerator or denominator.
    bits: u64,
    /// The products of machine words in the whole run.
    products: usize,
}

impl Length {
    /// What the verifier runs in a fraction of a second, and well within its limit on work.
    pub const QUICK: Self = Self {
        bits: 40_000,
        products: 20_000_000,
    };
    /// About 100,000 digits, the most that a certificate holds.
    pub const WRITABLE: Self = Self {
        bits: 332_000,
        products: usize::MAX,
    };
}

/// Why a run gave no total.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Failure {
    /// It breaks a constraint, or the budget is spent.
    NoRun,
    /// A number is irrational or too long.
    Inexact,
}

/// The polynomials of a stage at one round's parameters and controls.
struct Maps {
    arguments: Vec<Map>,
    constraints: Map,
    next: Map,
    reward: Map,
}

/// The total reward. It shows `visit` the state and then the derived quantities of each round.
pub(crate) fn run(
    playable: &Playable,
    choice: &[Rational],
    length: Length,
    meter: &Meter,
    mut visit: impl FnMut(&Fractions),
) -> Result<Rational, Failure> {
    let first = playable.unknowns.len();
    let count = playable.numbers.len() - first;
    let mut runner = Runner { length, meter };
    let (mut values, mut total) = (Fractions::zeros(count), Fractions::zeros(1));
    let mut weight = [BigInt::one(), BigInt::one()];
    let mut compiled = None;
    for round in 0..=playable.rounds {
        let stage = playable.stage(round);
        let kind = (std::ptr::from_ref(stage), &choice[playable.span(round)]);
        let maps = match compiled.take() {
            Some((earlier, maps)) if earlier == kind => maps,
            _ => runner.maps(playable, stage, &playable.point(choice, round))?,
        };
        for (derived, map) in stage.derived.iter().zip(&maps.arguments) {
            let value = runner.derive(derived.function, map, &values)?;
            values.set(derived.variable - first, &value);
        }
        let constraints = runner.apply(&maps.constraints, &values)?.numerators;
        let (signs, zeros) = constraints.split_at(stage.inequalities.len());
        if signs.iter().any(Signed::is_negative) || !zeros.iter().all(Zero::is_zero) {
            return Err(Failure::NoRun);
        }
        if round > 0 {
            visit(&values);
        }
        let mut reward = runner.apply(&maps.reward, &values)?;
        if !reward.numerators[0].is_zero() {
            reward.numerators[0] *= &weight[0];
            reward.denominator *= &weight[1];
            runner.pay(2, total.bits().max(reward.bits()))?;
            total.add(&reward);
        }
        if let Some(discount) = playable.discount.as_ref().filter(|_| round > 0) {
            weight = [&weight[0] * discount.numer(), &weight[1] * discount.denom()];
            runner.pay(1, weight[1].bits())?;
        }
        if round < playable.rounds {
            values = runner.apply(&maps.next, &values)?;
            values.tidy();
            values.numerators.resize(count, BigInt::zero());
        }
        compiled = Some((kind, maps));
    }
    runner.pay(1, total.bits())?;
    Ok(total.to_rationals().swap_remove(0))
}

/// Does the arithmetic of a run, for as long as it can be afforded.
struct Runner<'a> {
    /// What is left.
    length: Length,
    meter: &'a Meter,
}

impl Runner<'_> {
    /// Pays for this many operations on integers of this many bits.
    fn pay(&mut self, operations: usize, bits: u64) -> Result<(), Failure> {
        let products = operations * (bits.min(self.length.bits) as usize / 64).pow(2);
        if bits > self.length.bits || products > self.length.products {
            return Err(Failure::Inexact);
        }
        self.length.products -= products;
        (self.meter.spend(products + OPERATION_WORK * operations)).ok_or(Failure::NoRun)
    }

    fn maps(
        &self,
        playable: &Playable,
        stage: &Stage,
        point: &[Rational],
    ) -> Result<Maps, Failure> {
        let length = point.iter().map(bits).max().unwrap_or(0);
        let work = playable.admission_work() + stage.terms() * fraction_work(length);
        if self.meter.spend(work).is_none() || !playable.admits(point) {
            return Err(Failure::NoRun);
        }
        let first = playable.unknowns.len();
        let arguments = stage
            .derived
            .iter()
            .map(|d| Map::new(&d.arguments, point, first));
        Ok(Maps {
            arguments: arguments.collect(),
            constraints: Map::new(stage.constraints(), point, first),
            next: Map::new(&stage.next, point, first),
            reward: Map::new([&stage.reward], point, first),
        })
    }

    fn apply(&mut self, map: &Map, values: &Fractions) -> Result<Fractions, Failure> {
        self.pay(map.terms(), values.bits() * map.degree as u64)?;
        Ok(map.apply(values))
    }

    fn derive(
        &mut self,
        function: Function,
        map: &Map,
        values: &Fractions,
    ) -> Result<Rational, Failure> {
        let arguments = self.apply(map, values)?;
        self.pay(DERIVED_OPERATIONS, arguments.bits())?;
        let [a, b] = &arguments.to_rationals()[..] else {
            unreachable!("a derived quantity has two arguments");
        };
        let is_irrational = function == Function::Root && a.is_positive();
        function.exactly(a, b).ok_or(match is_irrational {
            true => Failure::Inexact,
            false => Failure::NoRun,
        })
    }
}
