//! Both errors of a protocol that is run several times, by exact binomial tails.

use crate::poly::{Rational, int, short_above};
use crate::problem::ProblemError;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::Claim;
use seqbound_verifier::{Figure, Theorem};

/// Upper bounds on the two errors of a test.
#[derive(Clone, Debug, PartialEq)]
pub struct Errors {
    /// On the probability of accepting what should be rejected.
    pub type_i: Rational,
    /// On the probability of rejecting what should be accepted.
    pub type_ii: Rational,
}

/// The test that accepts if at least `threshold` of `runs` runs of another do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repetition {
    /// The number of runs.
    pub runs: usize,
    /// The fewest of them that must accept.
    pub threshold: usize,
    /// Its errors.
    pub errors: Errors,
}

impl Repetition {
    /// The most runs.
    pub const MAX_RUNS: usize = 20_000;
    /// A probability with a longer denominator is first rounded up to this many binary places.
    pub(super) const BITS: i32 = 64;

    pub(super) fn bad_threshold(runs: usize, threshold: usize) -> ProblemError {
        ProblemError::Invalid(format!(
            "the threshold is {threshold} of {runs} runs: give one from 1 to the number of runs"
        ))
    }

    /// The errors of repeating a test whose single run has the errors `single`.
    pub fn new(single: &Errors, runs: usize, threshold: usize) -> Result<Self, ProblemError> {
        ProblemError::check_size("the number of runs", runs as u128, Self::MAX_RUNS)?;
        if !(1..=runs).contains(&threshold) {
            return Err(Self::bad_threshold(runs, threshold));
        }
        let mut tails = Tails::new(single)?;
        for run in 1..=runs {
            tails.add_run(run < threshold);
        }
        Ok(tails.repetition())
    }

    /// The fewest runs, and then the lowest threshold, whose errors are at most `wanted`.
    pub fn fewest(single: &Errors, wanted: &Errors) -> Result<Self, ProblemError> {
        wanted.check()?;
        let mut tails = Tails::new(single)?;
        let tells_apart = |errors: &Errors| &errors.type_i + &errors.type_ii < int(1);
        if tells_apart(wanted) && !tells_apart(single) {
            let cause = "the errors of one run sum to 1 or more, so repeating it gains nothing";
            return Err(ProblemError::Invalid(cause.into()));
        }
        while tails.false_alarms.runs < Self::MAX_RUNS {
            // The lowest threshold that meets the first error is the best for the second. With one
            // more run it stays or rises by one.
            let raise = !tails.false_alarms.would_stay_within(&wanted.type_i);
            tails.add_run(raise);
            let hits = &tails.detections;
            if hits.threshold <= hits.runs
                && at_most(&(&hits.total - &hits.tail), &hits.total, &wanted.type_ii)
            {
                return Ok(tails.repetition());
            }
        }
        Err(ProblemError::Invalid(format!(
            "these errors need more runs than the limit of {}",
            Self::MAX_RUNS
        )))
    }
}

impl Errors {
    /// Those that a certificate proves, of a protocol with a target or of a test for magic states.
    pub fn of(theorem: &Theorem) -> Result<Self, ProblemError> {
        let protocol = match (theorem.claim(), theorem.figure(Figure::TypeIi)) {
            (Claim::Interval { upper, .. }, Some(type_ii)) => Some((&upper.0, type_ii)),
            _ => None,
        };
        let magic = theorem
            .figure(Figure::TypeI)
            .zip(theorem.figure(Figure::TypeIiUpper));
        let (type_i, type_ii) = protocol.or(magic).ok_or_else(|| {
            let cause = "the certificate does not prove both errors: it must be of a test for magic \
                         states, or of a protocol whose target is known to be a state";
            ProblemError::Invalid(cause.into())
        })?;
        let [type_i, type_ii] = [type_i, type_ii].map(|bound| bound.clone().min(int(1)));
        Ok(Self { type_i, type_ii })
    }

    pub(super) fn check(&self) -> Result<(), ProblemError> {
        let outside = |error: &&Rational| error.is_negative() || **error > int(1);
        match [&self.type_i, &self.type_ii].into_iter().find(outside) {
            None => Ok(()),
            Some(error) => Err(ProblemError::Invalid(format!(
                "an error is a probability, from 0 to 1, and this one is {error}"
            ))),
        }
    }
}

/// How often the threshold is reached under each hypothesis.
struct Tails {
    false_alarms: Tail,
    detections: Tail,
}

impl Tails {
    fn new(single: &Errors) -> Result<Self, ProblemError> {
        single.check()?;
        let shortened = |error: &Rational| short_above(error.clone(), Repetition::BITS);
        Ok(Self {
            false_alarms: Tail::new(shortened(&single.type_i)),
            detections: Tail::new(int(1) - shortened(&single.type_ii)),
        })
    }

    fn add_run(&mut self, raise: bool) {
        self.false_alarms.add_run(raise);
        self.detections.add_run(raise);
    }

    fn repetition(&self) -> Repetition {
        let (alarms, hits) = (&self.false_alarms, &self.detections);
        Repetition {
            runs: alarms.runs,
            threshold: alarms.threshold,
            errors: Errors {
                type_i: alarms.fraction(alarms.tail.clone()),
                type_ii: hits.fraction(&hits.total - &hits.tail),
            },
        }
    }
}

/// The number X of successes in `runs` trials of probability p/q, in units of `q^-runs`.
struct Tail {
    p: BigInt,
    q: BigInt,
    runs: usize,
    threshold: usize,
    /// `q^runs`.
    total: BigInt,
    /// `P[X ≥ threshold]`.
    tail: BigInt,
    /// `P[X = threshold − 1]`.
    edge: BigInt,
}

impl Tail {
    fn new(probability: Rational) -> Self {
        let (p, q) = probability.into_raw();
        Self {
            p,
            q,
            runs: 0,
            threshold: 1,
            total: BigInt::one(),
            tail: BigInt::zero(),
            edge: BigInt::one(),
        }
    }

    /// The tail after one more run, at the same threshold.
    fn next_tail(&self) -> BigInt {
        &self.tail * &self.q + &self.edge * &self.p
    }

    fn would_stay_within(&self, bound: &Rational) -> bool {
        at_most(&self.next_tail(), &(&self.total * &self.q), bound)
    }

    fn add_run(&mut self, raise_threshold: bool) {
        self.tail = self.next_tail();
        self.total *= &self.q;
        self.runs += 1;
        if raise_threshold {
            self.edge = &self.edge * (&self.p * self.runs) / self.threshold;
            self.tail -= &self.edge;
            self.threshold += 1;
        } else {
            let failures = self.runs + 1 - self.threshold;
            self.edge = &self.edge * ((&self.q - &self.p) * self.runs) / failures;
        }
    }

    /// `count/total` in lowest terms. Only factors of q can cancel, so no long gcd is needed.
    fn fraction(&self, mut count: BigInt) -> Rational {
        if count.is_zero() || count == self.total {
            return int((!count.is_zero()).into());
        }
        let mut total = self.total.clone();
        loop {
            let common = (&count % &self.q).gcd(&self.q).gcd(&(&total % &self.q));
            if common.is_one() {
                return Rational::new_raw(count, total);
            }
            count /= &common;
            total /= &common;
        }
    }
}

/// Whether `count/total ≤ bound`.
fn at_most(count: &BigInt, total: &BigInt, bound: &Rational) -> bool {
    count * bound.denom() <= total * bound.numer()
}
