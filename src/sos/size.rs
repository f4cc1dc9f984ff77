//! How large a relaxation is, and how large it may be. Sizes are judged before the work that they stand for.

use crate::budget::{Budget, Interruption};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::ops::{Add, Mul, Sub};

/// No system has more terms in its targets: they alone would take several gigabytes.
const MAX_TERMS: f64 = 2e7;
/// No iteration of the solver takes more operations: that is about a minute on two cores.
const MAX_FLOPS: f64 = 5e12;
/// The exact arithmetic on a Gram entry, and on a term, takes as long as this many operations in each
/// iteration of a solve.
const WORK_OF: [f64; 2] = [1e4, 3e3];
/// A hopeful guess at the work done in a second by each thread: 20 iterations at 5e10 operations a second.
const WORK_A_SECOND: f64 = 2.5e9;
/// If even so few seconds of work do not fit, the time is as good as over.
const MOMENT: f64 = 1.0;
/// The bytes of a Gram entry and of a term, over building, solving and rounding.
const BYTES_OF: [f64; 2] = [1200.0, 500.0];

/// The size of some identities.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    /// Of their targets.
    pub terms: f64,
    /// On and above the diagonals of their Gram matrices.
    pub entries: f64,
    /// The solver's operations in one iteration.
    pub flops: f64,
    /// The numbers in the solver's factors.
    pub factors: f64,
}

impl Size {
    /// Of an identity whose rows fall into this many equal parts, which the solver factors one by one.
    pub(crate) fn of_rows(rows: f64, parts: f64) -> Self {
        Self {
            flops: parts * (rows / parts).powi(3) / 3.0,
            factors: parts * (rows / parts).powi(2),
            ..Self::default()
        }
    }

    /// A measure of the time from building to rounding. It is the same on every machine, so that choices
    /// made by it are too.
    pub fn work(&self) -> f64 {
        self.flops + WORK_OF[0] * self.entries + WORK_OF[1] * self.terms
    }

    fn bytes(&self) -> f64 {
        8.0 * self.factors + BYTES_OF[0] * self.entries + BYTES_OF[1] * self.terms
    }

    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            terms: combine(self.terms, other.terms),
            entries: combine(self.entries, other.entries),
            flops: combine(self.flops, other.flops),
            factors: combine(self.factors, other.factors),
        }
    }
}

impl Add for Size {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl Sub for Size {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl Mul<f64> for Size {
    type Output = Self;
    fn mul(self, times: f64) -> Self {
        self.zip(self, |size, _| size * times)
    }
}

/// What a relaxation may take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance {
    pub budget: Budget,
    /// The most [`Size::work`] that it is worth to the search.
    pub work: Option<f64>,
}

impl From<&Budget> for Allowance {
    fn from(budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            work: None,
        }
    }
}

impl Allowance {
    /// Refuses a system of this size, unless all of it can be built, solved and rounded.
    pub fn admit(&self, size: Size) -> Result<(), TooLarge> {
        TooLarge::check("terms in all its inequalities", size.terms, MAX_TERMS)?;
        TooLarge::check("operations in each iteration", size.flops, MAX_FLOPS)?;
        self.budget.check()?;
        let seconds = size.work() / WORK_A_SECOND / rayon::current_num_threads() as f64;
        if self.work.is_some_and(|most| size.work() > most) {
            Err(Excess::Work(size.work()).into())
        } else if seconds > self.budget.time_left().as_secs_f64() {
            Err(if seconds < MOMENT {
                Interruption::Time.into()
            } else {
                Excess::Time(seconds).into()
            })
        } else {
            Ok(self.budget.afford(size.bytes()).map_err(Excess::Memory)?)
        }
    }
}

/// A relaxation that is refused before it is built, or given up on the way.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[error(transparent)]
pub struct TooLarge(pub(crate) Excess);

/// What a relaxation has too much of.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
pub(crate) enum Excess {
    /// It is past a fixed limit, whatever the budget.
    #[error("it needs about {count:.1e} {what}, and the limit is {limit:.0e}")]
    Limit {
        what: Cow<'static, str>,
        count: f64,
        limit: f64,
    },
    #[error("it is not worth its cost of about {0:.0e} operations an iteration")]
    Work(f64),
    #[error("it needs at least {0:.0} s, more than the time limit leaves")]
    Time(f64),
    #[error("{0}")]
    Memory(String),
    #[error("it would need a root that is irrational")]
    Irrational,
    #[error(transparent)]
    Interrupted(Interruption),
}

impl From<Excess> for TooLarge {
    fn from(excess: Excess) -> Self {
        Self(excess)
    }
}

impl From<Interruption> for TooLarge {
    fn from(interruption: Interruption) -> Self {
        Self(Excess::Interrupted(interruption))
    }
}

impl TooLarge {
    pub(crate) fn check(what: &'static str, count: f64, limit: f64) -> Result<(), Self> {
        if count > limit {
            let what = what.into();
            Err(Excess::Limit { what, count, limit }.into())
        } else {
            Ok(())
        }
    }
}

/// The number of monomials of degree at most `degree` in `variables` variables.
pub(crate) fn monomial_count(variables: usize, degree: usize) -> f64 {
    (1..=degree)
        .map(|i| (variables + i) as f64 / i as f64)
        .product()
}
