//! What a verified certificate proves.

use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::format::{self, Body, Claim, Formula, Statement};
use crate::formula::Bound;
use crate::limits::{Budget, Limits};
use crate::model::Model;
use crate::poly::Poly;
use crate::rules::{self, Report};
use crate::text::{self, Rounding, decimal, fraction};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use serde_json::{Value, json};
use std::fmt;

/// A formula is evaluated exactly while the powers of α have at most this many bits.
const EXACT_BITS: u64 = 8192;
/// Otherwise its value is rounded up to this many significant digits.
const ROUNDED_DIGITS: usize = 40;

/// Checks a certificate file completely.
pub fn verify(file: &[u8], limits: &Limits) -> Result<Theorem> {
    check(file, limits, Report::new(None))
}

/// As [`verify`], and describes the model, each inequality and the size of its witness, line by line as it goes.
pub fn explain(file: &[u8], limits: &Limits, mut line: impl FnMut(&str)) -> Result<Theorem> {
    check(file, limits, Report::new(Some(&mut line)))
}

/// A statement in words, or the reason why no certificate of it could be accepted. It has the work budget of the
/// largest file, so it suits a prover's own statement and not a stranger's.
pub fn describe(statement: &Statement, limits: &Limits) -> Result<String> {
    let budget = Budget::new(limits, usize::try_from(limits.bytes).unwrap_or(usize::MAX));
    Ok(Model::derive(statement, &budget)?.words)
}

fn check(file: &[u8], limits: &Limits, report: Report) -> Result<Theorem> {
    let (body, hash) = format::decode(file, limits)?;
    let budget = Budget::new(limits, file.len());
    let model = Model::derive(&body.statement, &budget)?;
    rules::check(&body, &model, &budget, report)?;
    let Model { words, rounds, names, parameters, controls, mut figures, .. } = model;
    if let ([(Figure::TypeI, known)], Claim::Interval { upper, .. }) = (&figures[..], &body.claim) {
        figures.push((Figure::TypeIiUpper, Poly::constant(&upper.0).minus(known, &budget)?));
    }
    let figures = figures.iter().map(|(figure, value)| Ok((*figure, lowest_terms(value, &budget)?)));
    let figures = figures.collect::<Result<_>>()?;
    Ok(Theorem { body, hash, words, rounds, names, parameters, controls, figures, limits: limits.clone() })
}

/// A claim that has been proved. Only the verifier can construct one.
#[derive(Clone, Debug)]
pub struct Theorem {
    body: Body,
    hash: [u8; 32],
    words: String,
    rounds: Option<usize>,
    names: Vec<String>,
    parameters: usize,
    controls: usize,
    figures: Vec<(Figure, BigRational)>,
    limits: Limits,
}

impl Theorem {
    /// What is maximised, in the verifier's own words.
    pub fn statement(&self) -> &str {
        &self.words
    }

    /// What has been proved of the maximum.
    pub fn claim(&self) -> &Claim {
        &self.body.claim
    }

    /// The exact value of a figure, if the statement has it.
    pub fn figure(&self, wanted: Figure) -> Option<&BigRational> {
        self.figures.iter().find(|(figure, _)| *figure == wanted).map(|(_, value)| value)
    }

    /// The certificate.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// The hash of the certificate's body, in hexadecimal.
    pub fn sha256(&self) -> String {
        self.hash.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The statement's number of rounds, unless the theorem covers all from some number on.
    pub fn rounds(&self) -> Option<usize> {
        self.rounds
    }

    /// The names of the parameters, the controls and the state, in that order. They are safe to print.
    pub fn variable_names(&self) -> &[String] {
        &self.names
    }

    /// The names of the parameters, in the order of a strategy's values.
    pub fn parameter_names(&self) -> &[String] {
        &self.names[..self.parameters]
    }

    /// The names of the controls, in the order of a strategy's values.
    pub fn control_names(&self) -> &[String] {
        &self.names[self.parameters..][..self.controls]
    }

    /// The limit of the bound as N grows, if the theorem covers all N and the limit is finite.
    pub fn limit(&self) -> Option<BigRational> {
        let Claim::AllRounds(Formula { growth, coefficients, .. }) = self.claim() else {
            return None;
        };
        let finite = coefficients.iter().take(*growth as usize).all(|c| c.0.is_zero());
        finite.then(|| coefficients.get(*growth as usize).map_or_else(BigRational::zero, |c| c.0.clone()))
    }

    /// The upper bound for n rounds: exact, or rounded up if the exact value would run to thousands of digits.
    pub fn upper_at(&self, n: impl Into<BigInt>) -> Result<BigRational> {
        let n = n.into();
        let not_covered = |covered| Err(Error::NotCovered(format!("the proof covers only {covered}, not N = {n}")));
        let formula = match (self.claim(), self.rounds.unwrap_or(0)) {
            (Claim::Interval { upper, .. }, rounds) if n == rounds.into() => {
                return Ok(upper.0.clone());
            }
            (Claim::Interval { .. }, rounds) => return not_covered(format!("N = {rounds}")),
            (Claim::AllRounds(formula), _) if n < formula.from.into() => {
                return not_covered(format!("N >= {}", formula.from));
            }
            (Claim::AllRounds(formula), _) => formula,
        };
        let budget = Budget::new(&self.limits, 0);
        let bound = Bound::read(formula, 0, &budget)?;
        let alpha_bits = bound.gamma.as_ref().map_or(n.bits().into(), |gamma| &n * BigInt::from(gamma.denom().bits()));
        let highest_power = formula.coefficients.len().saturating_sub(1).max(bound.growth).max(1);
        if alpha_bits * BigInt::from(highest_power) <= EXACT_BITS.into() {
            return lowest_terms(&bound.at(&n, &budget)?, &budget);
        }
        let value = match bound.at_most_between(&bound.enclose_alpha(&n), &budget)? {
            Some(value) => value,
            None => bound.at(&n, &budget)?,
        };
        Ok(text::round_up(&value.constant_term(), ROUNDED_DIGITS))
    }

    /// One upper bound for every number of rounds that the theorem covers, unless its formula has a growing term.
    /// Each term of a formula is taken at its own worst N.
    pub fn upper_throughout(&self) -> Result<Option<BigRational>> {
        let budget = Budget::new(&self.limits, 0);
        let bound = match self.claim() {
            Claim::Interval { upper, .. } => return Ok(Some(upper.0.clone())),
            Claim::AllRounds(formula) => Bound::read(formula, 0, &budget)?,
        };
        let range = [Poly::zero(), bound.alpha_at(&bound.from.into(), &budget)?];
        bound.at_most_between(&range, &budget)?.map(|value| lowest_terms(&value, &budget)).transpose()
    }

    /// The line of `verify --json` for a file of this name.
    pub fn to_json(&self, file: &str) -> Value {
        let mut line = match self.claim() {
            Claim::Interval { lower, upper } => json!({
                "lower": lower.as_ref().map(|lower| fraction(&lower.0)),
                "upper": fraction(&upper.0),
            }),
            Claim::AllRounds(formula) => json!({
                "from": formula.from,
                "limit": self.limit().as_ref().map(fraction),
                "formula": text::formula(formula),
            }),
        };
        for (figure, value) in &self.figures {
            line[figure.key()] = fraction(value).into();
        }
        line["file"] = file.into();
        line["valid"] = true.into();
        line["statement"] = self.statement().into();
        line["sha256"] = self.sha256().into();
        line
    }
}

fn lowest_terms(constant: &Poly, budget: &Budget) -> Result<BigRational> {
    let value = constant.constant_term();
    let (numerator, denominator) = budget.cancel(value.numer(), value.denom())?;
    Ok(BigRational::new_raw(numerator, denominator))
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Maximise {}.", self.words)?;
        for (figure, value) in &self.figures {
            write!(out, "\n  {} = {}", figure.words(), text::bound(value, Rounding::Up))?;
        }
        match self.claim() {
            Claim::Interval { lower: Some(lower), upper } => {
                let width = text::difference(&upper.0, &lower.0);
                write!(out, "\n  lower = {}", text::bound(&lower.0, Rounding::Down))?;
                write!(out, "\n  upper = {}", text::bound(&upper.0, Rounding::Up))?;
                if width.is_zero() {
                    write!(out, "\n  the maximum is exactly {}", upper.0)
                } else {
                    let width = decimal(&width, 2, Rounding::Up);
                    write!(out, "\n  the maximum lies between these bounds, which are at most {width} apart")
                }
            }
            Claim::Interval { lower: None, upper } => {
                write!(out, "\n  upper = {}", text::bound(&upper.0, Rounding::Up))?;
                write!(out, "\n  the maximum is at most this bound; no strategy is given, so there is no lower bound")
            }
            Claim::AllRounds(formula) => {
                write!(out, "\n  for all N >= {}, the maximum is at most {}", formula.from, text::formula(formula))?;
                match self.limit() {
                    Some(limit) => write!(out, "\n  limit = {}", text::bound(&limit, Rounding::Up)),
                    None => write!(out, "\n  this bound has no finite limit"),
                }
            }
        }
    }
}
