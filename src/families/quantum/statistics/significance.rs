//! The p-value of a number of passes, and the number of runs that a p-value takes.

use super::binomial::Binomials;
use super::repetition::{Errors, Repetition};
use super::trial::Trial;
use crate::poly::{Rational, compare, int};
use crate::problem::ProblemError;
use num_traits::{One, Signed, Zero};

/// The test that rejects the null hypothesis if at least `threshold` of `runs` runs pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// The number of runs.
    pub runs: usize,
    /// The fewest of them that must pass.
    pub threshold: usize,
    /// At least its type-I error, which is the p-value of `threshold` passes. It holds even if each run is prepared
    /// in view of the earlier ones.
    pub type_i: Rational,
    /// At least its type-II error on independent copies of the target, if there is one.
    pub type_ii: Option<Rational>,
}

impl Trial {
    /// The most runs.
    pub const MAX_RUNS: usize = 1_000_000;

    /// The errors of asking for `threshold` passes in this many runs. They are exact if that takes little time, and
    /// otherwise rounded up.
    pub fn repeated(&self, runs: usize, threshold: usize) -> Result<Significance, ProblemError> {
        ProblemError::check_size("the number of runs", runs as u128, Self::MAX_RUNS)?;
        if !(1..=runs).contains(&threshold) {
            return Err(Repetition::bad_threshold(runs, threshold));
        }
        if let Some(single) = self.exact_for(runs) {
            return Ok(self.significance(Repetition::new(&single, runs, threshold)?));
        }
        let mut binomials = Binomials::new();
        Ok(Significance {
            runs,
            threshold,
            type_i: binomials.tail(&self.type_i, runs, threshold),
            type_ii: (self.type_ii.as_ref())
                .map(|miss| binomials.tail(miss, runs, runs - threshold + 1)),
        })
    }

    /// The fewest runs, and then the lowest threshold, with at most these errors. With no `type_ii`, they are the
    /// fewest runs that give this p-value if all of them pass.
    pub fn fewest(
        &self,
        type_i: &Rational,
        type_ii: Option<&Rational>,
    ) -> Result<Significance, ProblemError> {
        let invalid = |cause: &str| Err(ProblemError::Invalid(cause.into()));
        if type_ii.is_some() && self.type_ii.is_none() {
            return invalid(
                "the certificate does not prove both errors, as it has no target: give --type-i alone, or --runs and --threshold",
            );
        }
        let wanted = Errors {
            type_i: type_i.clone(),
            type_ii: type_ii.cloned().unwrap_or(int(1)),
        };
        wanted.check()?;
        let miss = type_ii.and(self.type_ii.clone()).unwrap_or_default();
        let tells_apart =
            |first: &Rational, second: &Rational| (int(1) - first - second).is_positive();
        if tells_apart(type_i, type_ii.unwrap_or(&int(0))) && !tells_apart(&self.type_i, &miss) {
            return invalid(
                "the errors of one run sum to 1 or more, so repeating it gains nothing",
            );
        }
        let search = Search {
            alarm: &self.type_i,
            miss: &miss,
            wanted: &wanted,
        };
        let Some((runs, threshold)) = search.fewest() else {
            return invalid(&format!(
                "these errors need more runs than the limit of {}",
                Self::MAX_RUNS
            ));
        };
        // Only exact tails can tell that an error equals the one that is wanted.
        match self.exact_for(runs) {
            Some(single) => Ok(self.significance(Repetition::fewest(&single, &wanted)?)),
            None => self.repeated(runs, threshold),
        }
    }

    /// The errors of one run, if the tails of this many can be exact.
    fn exact_for(&self, runs: usize) -> Option<Errors> {
        let (type_i, type_ii) = (
            self.type_i.clone(),
            self.type_ii.clone().unwrap_or_default(),
        );
        let is_short = |error: &Rational| error.denom().bits() <= Repetition::BITS as u64;
        (runs <= Repetition::MAX_RUNS && is_short(&type_i) && is_short(&type_ii))
            .then_some(Errors { type_i, type_ii })
    }

    fn significance(
        &self,
        Repetition {
            runs,
            threshold,
            errors,
        }: Repetition,
    ) -> Significance {
        Significance {
            runs,
            threshold,
            type_i: errors.type_i,
            type_ii: self.type_ii.as_ref().map(|_| errors.type_ii),
        }
    }
}

/// The two errors of one run, and those that are wanted of many.
struct Search<'a> {
    alarm: &'a Rational,
    miss: &'a Rational,
    wanted: &'a Errors,
}

impl Search<'_> {
    /// The fewest runs and their lowest threshold, by tails that are rounded up.
    ///
    /// To forgive more failures takes more runs, and more runs have more failures to forgive. So from none of either,
    /// each in turn rises to the least that the other demands, and neither can pass the least pair that fits.
    fn fewest(&self) -> Option<(usize, usize)> {
        let most = Trial::MAX_RUNS;
        let binomials = std::cell::RefCell::new(Binomials::new());
        let is_within = |chance, runs, least, bound| {
            compare(&binomials.borrow_mut().tail(chance, runs, least), bound).is_le()
        };
        let is_significant = |runs: usize, failures: usize| {
            failures < runs && is_within(self.alarm, runs, runs - failures, &self.wanted.type_i)
        };
        let is_lenient =
            |runs, failures: usize| is_within(self.miss, runs, failures + 1, &self.wanted.type_ii);
        if self.wanted.type_i.is_zero() && !self.alarm.is_zero()
            || self.alarm.is_one() && !self.wanted.type_i.is_one()
        {
            return None;
        }
        let (mut runs, mut failures, mut is_known_to_end) = (1, 0, false);
        loop {
            runs = first_from(runs, most, |runs| is_significant(runs, failures))?;
            if is_lenient(runs, failures) {
                let too_many =
                    first_from(failures, runs, |failures| !is_significant(runs, failures))?;
                return Some((runs, runs + 1 - too_many));
            }
            failures = first_from(failures, runs, |failures| is_lenient(runs, failures))?;
            // The way to the limit is long, so a test that falls short even there is given up early.
            if runs > most / 100 && !std::mem::replace(&mut is_known_to_end, true) {
                let failures = first_from(failures, most, |failures| is_lenient(most, failures))?;
                is_significant(most, failures.saturating_sub(1)).then_some(())?;
            }
        }
    }
}

/// The least number from `low` to `high` of which something holds that then holds of all greater ones.
fn first_from(mut low: usize, high: usize, holds: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut known, mut stride) = (low, 1);
    while !holds(known) {
        (known < high).then_some(())?;
        (low, known, stride) = (known + 1, (known + stride).min(high), 2 * stride);
    }
    while low < known {
        match low.midpoint(known) {
            middle if holds(middle) => known = middle,
            middle => low = middle + 1,
        }
    }
    Some(known)
}
