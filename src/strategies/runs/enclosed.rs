//! Runs a choice in interval arithmetic, for totals that are irrational or too long to write.
//!
//! It evaluates term by term as the verifier does, rounds at least as often, and names a finer grid than it
//! used. So the verifier's intervals lie within these, and its run passes if this one does.

use super::interval::{Enclosure, Ends, Grid};
use crate::poly::{Poly, Rational, bits, int};
use crate::strategies::meter::{Meter, fraction_work};
use crate::strategies::playable::{Playable, Stage};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// The bits of the first grid, and the most that any has.
const FIRST_BITS: u32 = 96;
const MAX_BITS: u32 = 1 << 14;
/// The verifier gets this many more, since it evaluates the final constraints by another route.
const SPARE_BITS: u32 = 32;
/// No finer grid is tried after a run that took this much work.
const MAX_WORK: usize = 1_000_000_000;
/// An interval is narrow if it has this many leading bits in common, or is this many bits below 1.
const RELATIVE_BITS: u64 = 50;
const ABSOLUTE_BITS: u64 = 300;
/// The significant digits of a claim.
const DIGITS: i32 = 15;
/// The work of a product of two intervals: a fixed part, and the square of their bits over this.
const PRODUCT_WORK: (usize, u64) = (400, 1000);

/// Why a run gave no total.
enum Failure {
    /// A finer grid may do.
    Coarse,
    /// It is no run, or lies on a boundary that no grid can decide, or the budget is spent.
    Final,
}

/// A short number that is at most the total, and the precision with which the verifier can show that.
pub(crate) fn run(
    playable: &Playable,
    choice: &[Rational],
    meter: &Meter,
) -> Option<(Rational, u32)> {
    let (mut grid, mut best) = (Grid(FIRST_BITS), None);
    loop {
        let before = meter.work();
        match (Runner {
            playable,
            grid,
            meter,
        })
        .total(choice)
        {
            Ok((Enclosure::Exact(total), precision)) => return Some((total, precision)),
            Ok((Enclosure::Between([low, high]), precision)) => {
                let width: BigInt = high - &low + 1;
                let is_narrow = width.bits() + RELATIVE_BITS <= low.bits()
                    || width.bits() + ABSOLUTE_BITS <= grid.0.into();
                best = Some((decimal_below(&grid.value(low - width)), precision));
                if is_narrow {
                    return best;
                }
            }
            Err(Failure::Coarse) => {}
            Err(Failure::Final) => return best,
        }
        grid.0 *= 2;
        if grid.0 > MAX_BITS || meter.work() - before > MAX_WORK {
            return best;
        }
    }
}

fn decimal_below(x: &Rational) -> Rational {
    let exponent = (x.numer().bits() as f64 - x.denom().bits() as f64) * std::f64::consts::LOG10_2;
    let unit = int(10).pow(exponent.ceil() as i32 - DIGITS);
    (x / &unit).floor() * unit
}

/// A term of a polynomial, with the choice put in.
struct Term {
    coefficient: Rational,
    ends: Ends,
    /// Its other variables, counted from the first of the state, with their exponents.
    powers: Vec<(usize, usize)>,
}

/// The polynomials of a stage at one round's parameters and controls.
struct Formulas {
    arguments: Vec<[Vec<Term>; 2]>,
    constraints: Vec<Vec<Term>>,
    next: Vec<Vec<Term>>,
    reward: Vec<Term>,
}

struct Runner<'a> {
    playable: &'a Playable,
    grid: Grid,
    meter: &'a Meter,
}

impl Runner<'_> {
    /// The total, and the precision for the verifier.
    fn total(&self, choice: &[Rational]) -> Result<(Enclosure, u32), Failure> {
        let (playable, grid) = (self.playable, self.grid);
        let first = playable.unknowns.len();
        // The state and the derived quantities; then the total, the reward, and what the reward counts.
        let mut values = vec![Enclosure::Exact(int(0)); playable.numbers.len() - first];
        let mut account = [0, 0, 1].map(|n| Enclosure::Exact(int(n)));
        let [total, reward, weight] = [0, 1, 2].map(Poly::variable);
        let earn = self.terms(&(total + reward * &weight), &[], 0);
        let age = (playable.discount.as_ref()).map(|rate| self.terms(&weight.scaled(rate), &[], 0));
        let mut precision = grid.0;
        let mut compiled = None;
        for round in 0..=playable.rounds {
            let stage = playable.stage(round);
            let kind = (std::ptr::from_ref(stage), &choice[playable.span(round)]);
            let formulas = match compiled.take() {
                Some((earlier, formulas)) if earlier == kind => formulas,
                _ => self.formulas(stage, &playable.point(choice, round))?,
            };
            for (derived, [a, b]) in stage.derived.iter().zip(&formulas.arguments) {
                let (a, b) = (self.evaluate(a, &values)?, self.evaluate(b, &values)?);
                let failure = self.failure(&[&a, &b]);
                let value = grid.apply(derived.function, a, b).ok_or(failure)?;
                values[derived.variable - first] = grid.shortened(value);
            }
            for (i, terms) in formulas.constraints.iter().enumerate() {
                self.check(
                    self.evaluate(terms, &values)?,
                    i >= stage.inequalities.len(),
                )?;
            }
            if !formulas.reward.is_empty() {
                account[1] = self.evaluate(&formulas.reward, &values)?;
                account[0] = grid.shortened(self.evaluate(&earn, &account)?);
            }
            if let Some(age) = age.as_ref().filter(|_| round > 0) {
                account[2] = grid.shortened(self.evaluate(age, &account)?);
            }
            let next = formulas
                .next
                .iter()
                .map(|terms| self.evaluate(terms, &values));
            for (i, next) in next.collect::<Result<Vec<_>, _>>()?.into_iter().enumerate() {
                // A final constraint may need the state after the last move to stay exact.
                if let (Enclosure::Exact(x), true) = (&next, round == playable.rounds) {
                    precision = precision.max(x.denom().bits() as u32);
                }
                values[i] = grid.shortened(next);
            }
            compiled = Some((kind, formulas));
        }
        let [total, ..] = account;
        Ok((total, precision + SPARE_BITS))
    }

    fn spend(&self, work: usize) -> Result<(), Failure> {
        self.meter.spend(work).ok_or(Failure::Final)
    }

    fn formulas(&self, stage: &Stage, point: &[Rational]) -> Result<Formulas, Failure> {
        let length = point.iter().map(bits).max().unwrap_or(0);
        self.spend(self.playable.admission_work() + stage.terms() * fraction_work(length))?;
        if !self.playable.admits(point) {
            return Err(Failure::Final);
        }
        let terms = |poly: &Poly| self.terms(poly, point, self.playable.unknowns.len());
        let arguments = stage
            .derived
            .iter()
            .map(|d| d.arguments.each_ref().map(terms));
        Ok(Formulas {
            arguments: arguments.collect(),
            constraints: stage.constraints().map(terms).collect(),
            next: stage.next.iter().map(terms).collect(),
            reward: terms(&stage.reward),
        })
    }

    /// The terms at `point`, with the variables from `first` on numbered from 0. Like terms stay apart:
    /// collecting them would give narrower intervals than the verifier's.
    fn terms(&self, poly: &Poly, point: &[Rational], first: usize) -> Vec<Term> {
        let terms = poly.terms().map(|(monomial, coefficient)| {
            let chosen = monomial.factors().filter_map(|v| point.get(v));
            let coefficient = chosen.fold(coefficient.clone(), |c, x| c * x);
            let powers = monomial.powers().filter(|&(v, _)| v >= first);
            Term {
                ends: self.grid.around(&coefficient),
                coefficient,
                powers: powers.map(|(v, exponent)| (v - first, exponent)).collect(),
            }
        });
        terms.filter(|term| !term.coefficient.is_zero()).collect()
    }

    fn evaluate(&self, terms: &[Term], values: &[Enclosure]) -> Result<Enclosure, Failure> {
        let grid = self.grid;
        let (mut exact, mut sum) = (Rational::zero(), None::<Ends>);
        for term in terms {
            let (mut factor, mut range) = (None::<Rational>, None::<Ends>);
            for &(v, exponent) in &term.powers {
                match &values[v] {
                    Enclosure::Exact(x) => {
                        self.afford(bits(x) * exponent as u64, fraction_work)?;
                        let so_far = factor.as_ref().unwrap_or(&term.coefficient);
                        factor = Some(so_far * x.pow(exponent as i32));
                    }
                    Enclosure::Between(x) => {
                        let length = x[0].bits().max(x[1].bits()).max(grid.0.into());
                        self.afford(length, |n| {
                            exponent * (PRODUCT_WORK.0 + (n * n / PRODUCT_WORK.1) as usize)
                        })?;
                        let power = grid.power(x, exponent);
                        range =
                            Some(range.map_or_else(|| power.clone(), |r| grid.product(&r, &power)));
                    }
                }
            }
            let part = match (factor, range) {
                (factor, None) => {
                    exact += factor.as_ref().unwrap_or(&term.coefficient);
                    continue;
                }
                (Some(factor), _) if factor.is_zero() => continue,
                (Some(factor), Some(range)) => grid.product(&grid.around(&factor), &range),
                (None, Some(range)) => grid.product(&term.ends, &range),
            };
            sum = Some(added(part, sum));
        }
        Ok(match sum {
            None => Enclosure::Exact(exact),
            Some(sum) if exact.is_zero() => Enclosure::Between(sum),
            sum => Enclosure::Between(added(grid.around(&exact), sum)),
        })
    }

    /// Pays for an operation on numbers of this length, unless they have outgrown every grid.
    fn afford(&self, length: u64, work: impl Fn(u64) -> usize) -> Result<(), Failure> {
        if length > u64::from(4 * MAX_BITS) {
            return Err(Failure::Coarse);
        }
        self.spend(work(length))
    }

    fn check(&self, value: Enclosure, is_equality: bool) -> Result<(), Failure> {
        let [low, high] = self.grid.ends(&value);
        let (is_exact, spans_zero) = (
            matches!(value, Enclosure::Exact(_)),
            !low.is_positive() && !high.is_negative(),
        );
        match is_equality {
            false if !low.is_negative() => Ok(()),
            true if low.is_zero() && high.is_zero() => Ok(()),
            // On a finer grid the state may stay exact.
            true if spans_zero && !is_exact => Err(Failure::Coarse),
            _ if spans_zero => Err(self.failure(&[&value])),
            _ => Err(Failure::Final),
        }
    }

    /// What it means that these values could not be shown to be allowed.
    fn failure(&self, values: &[&Enclosure]) -> Failure {
        let is_wide = |value: &&Enclosure| {
            let [low, high] = self.grid.ends(value);
            (high - low).bits() + ABSOLUTE_BITS > self.grid.0.into()
        };
        match values.iter().any(is_wide) {
            true => Failure::Coarse,
            false => Failure::Final,
        }
    }
}

fn added([low, high]: Ends, other: Option<Ends>) -> Ends {
    match other {
        Some([a, b]) => [low + a, high + b],
        None => [low, high],
    }
}
