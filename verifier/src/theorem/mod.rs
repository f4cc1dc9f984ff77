//! What a verified certificate proves.

mod all_rounds;
mod display;

pub use all_rounds::LongRun;

use crate::description;
use crate::error::Result;
use crate::figure::Figure;
use crate::format::v2::{self, Claim, Sense};
use crate::format::v3::{self, Attained};
use crate::format::{self, Body};
use crate::limits::{Budget, Limits};
use crate::model::{Model, Variables};
use crate::poly::Poly;
use crate::rules::{self, Report};
use num_rational::BigRational;
use std::sync::OnceLock;

/// Checks a certificate file completely.
pub fn verify(file: &[u8], limits: &Limits) -> Result<Theorem> {
    check(file, limits, None)
}

/// As [`verify`], and describes the model, each inequality and the size of its witness, line by line as it goes.
/// The verdict is the same: the description has a budget of its own, and stops if that runs out.
pub fn explain(file: &[u8], limits: &Limits, mut line: impl FnMut(&str)) -> Result<Theorem> {
    check(file, limits, Some(&mut line))
}

fn check<'a>(file: &[u8], limits: &'a Limits, sink: Option<&'a mut dyn FnMut(&str)>) -> Result<Theorem> {
    let (version, (body, hash)) = (format::version(file, limits)?, v3::decode(file, limits)?);
    let (lifted, attained) = body.into_parts();
    let played = lifted.statement.rounds().filter(|_| lifted.proof.strategy.is_some());
    let mut report = Report::new(sink, Budget::new(limits, file.len()));
    let budget = Budget::with_run(limits, file.len(), played.unwrap_or(0));
    let mut model = Model::derive_for(version, &lifted.statement, &budget)?;
    description::check_names(&lifted.statement, &lifted.names)?;
    report.line(|_| Ok(format!("Model of {}", description::line(&lifted.statement, &model.names))));
    // A proof may add records to the state, which are no part of the theorem.
    let (names, variables) = (model.names.clone(), model.variables.clone());
    rules::check(&lifted, attained.as_ref(), &mut model, &budget, &mut report)?;
    let Model { rounds, mut figures, .. } = model;
    if let ([(Figure::TypeI, known)], Claim::Interval { upper, .. }) = (&figures[..], &lifted.claim) {
        figures.push((Figure::TypeIiUpper, Poly::constant(&upper.0).minus(known, &budget)?));
    }
    let figures = figures.iter().map(|(figure, value)| Ok((*figure, value.reduced_constant(&budget)?)));
    let (figures, words, body) = (figures.collect::<Result<_>>()?, OnceLock::new(), OnceLock::new());
    Ok(Theorem {
        version,
        lifted,
        attained,
        hash,
        rounds,
        names,
        variables,
        figures,
        limits: limits.clone(),
        words,
        body,
    })
}

/// A claim that has been proved. Only the verifier can construct one.
///
/// Every problem is a maximisation of a total reward, and a cost is minus that. So [`claim`](Self::claim),
/// [`limit`](Self::limit) and [`upper_at`](Self::upper_at) bound minus the cost, while [`lower`](Self::lower),
/// [`upper`](Self::upper) and everything that is printed are in the statement's own [`sense`](Self::sense).
#[derive(Clone, Debug)]
pub struct Theorem {
    version: u64,
    lifted: v2::Body,
    attained: Option<Attained>,
    hash: [u8; 32],
    rounds: Option<usize>,
    names: Vec<String>,
    variables: Variables,
    figures: Vec<(Figure, BigRational)>,
    limits: Limits,
    words: OnceLock<String>,
    body: OnceLock<Body>,
}

impl Theorem {
    /// What is maximised, in the verifier's own words and on one line. For a cost it begins with "minus".
    pub fn statement(&self) -> &str {
        let minus = if self.sense() == Sense::Min { "minus " } else { "" };
        self.words.get_or_init(|| format!("{minus}{}", description::line(&self.lifted.statement, &self.names)))
    }

    /// What has been proved of the maximum.
    pub fn claim(&self) -> &Claim {
        &self.lifted.claim
    }

    /// Whether the statement is about a reward or a cost.
    pub fn sense(&self) -> Sense {
        self.lifted.statement.sense()
    }

    /// The version of the file's format.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The certificate in the terms of version 2, whichever version its file has, without [`attained`](Self::attained).
    pub fn lifted(&self) -> &v2::Body {
        &self.lifted
    }

    /// The strategy of a theorem for all N, and the formula that its total reward is at least.
    pub fn attained(&self) -> Option<&Attained> {
        self.attained.as_ref()
    }

    /// The run that a certificate for one N exhibits.
    pub fn strategy(&self) -> Option<&v2::Strategy> {
        self.lifted.proof.strategy.as_ref()
    }

    /// The exact value of a figure, if the statement has it.
    pub fn figure(&self, wanted: Figure) -> Option<&BigRational> {
        self.figures.iter().find(|(figure, _)| *figure == wanted).map(|(_, value)| value)
    }

    /// The certificate in the terms of version 1. If it does not fit them, this has the claim, no proof, and the
    /// statement if that fits or else a stand-in of which the claim is true; use [`lifted`](Self::lifted) then.
    pub fn body(&self) -> &Body {
        self.body.get_or_init(|| self.lifted.to_version_1().unwrap_or_else(|| self.lifted.stand_in()))
    }

    /// The hash of the certificate's body, in hexadecimal.
    pub fn sha256(&self) -> String {
        self.hash.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The statement's number of rounds, unless the theorem covers all from some number on.
    pub fn rounds(&self) -> Option<usize> {
        self.rounds
    }

    /// The names of the variables in their order, which begins with the parameters and ends with the state. Derived
    /// quantities are `#1`, `#2` and so on. They are safe to print.
    pub fn variable_names(&self) -> &[String] {
        &self.names
    }

    /// The names of the parameters, in the order of a strategy's values.
    pub fn parameter_names(&self) -> &[String] {
        &self.names[self.variables.parameters.clone()]
    }

    /// The names of the controls, in the order of a strategy's values.
    pub fn control_names(&self) -> &[String] {
        &self.names[self.variables.controls.clone()]
    }

    /// The names of the state's coordinates.
    pub fn state_names(&self) -> &[String] {
        &self.names[self.variables.state.clone()]
    }

    /// The state that each round of the strategy starts from, or for an enclosed run the lower ends. For display only.
    pub fn states(&self) -> Result<Vec<Vec<BigRational>>> {
        let budget = Budget::generous(&self.limits);
        let (model, mut states) = (Model::derive_for(self.version, &self.lifted.statement, &budget)?, Vec::new());
        if let Some(strategy) = self.strategy() {
            rules::follow(&model, strategy, &budget, |state| {
                states.push(state.iter().map(|value| value.low().constant_term()).collect());
            })?;
        }
        Ok(states)
    }
}
