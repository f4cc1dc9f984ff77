//! Version 3 of the format: version 2 with more statements, and with a strategy for every number of rounds.
//!
//! It has the types of [`v2`]. Those of their variants that are new here may not occur in a file of version 2.

use super::cbor;
use super::file::{open, seal, write};
use super::v2::{self, Case, Claim, Evidence, Formula, Names, Number, Polynomial, Proof, Statement};
use crate::error::{Result, well_formed};
use crate::limits::Limits;
use serde::{Deserialize, Serialize};

/// The hashed part of a certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Body {
    /// The problem.
    pub statement: Statement,
    /// For display only.
    pub names: Names,
    /// What is said of the greatest total reward.
    pub claim: Claim,
    /// Why that holds.
    pub proof: Proof,
    /// The other side of a claim for all N.
    pub attained: Option<Attained>,
}

/// One strategy for every number of rounds, and what it earns at least.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attained {
    /// For each N from its first on, the strategy's first N rounds are a run whose total reward is at least this.
    pub formula: Formula,
    /// In the model's order. Derived quantities are not listed.
    pub parameters: Vec<Number>,
    /// The controls of each round before the cycle begins.
    pub prefix: Vec<Vec<Number>>,
    /// The later rounds take these in turn, without end.
    pub cycle: Vec<Turn>,
    /// An upper bound for the closed model, which starts after the prefix, plays the cycle and earns minus the rewards.
    /// Its tables serve the cycle's evidence too.
    pub proof: Proof,
}

/// One round of a strategy's cycle, and why it can always be played.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Turn {
    /// The value of each control, as a polynomial in the state.
    pub controls: Vec<Polynomial>,
    /// Polynomials in the state that are at least 0 whenever this turn is played.
    pub guards: Vec<Polynomial>,
    /// For each quotient `p/q` of the round, a number c with `c·q ≥ 1`.
    pub reciprocals: Vec<Number>,
    /// That each root and quotient is defined, that each inequality holds, that each equality is at least and at most 0,
    /// and that the guards of the next turn hold after the move.
    pub evidence: Vec<Evidence>,
}

impl Body {
    /// The body of version 2 with this other side.
    pub fn new(v2::Body { statement, names, claim, proof }: v2::Body, attained: Option<Attained>) -> Self {
        Self { statement, names, claim, proof, attained }
    }

    /// All but `attained`, and that.
    pub fn into_parts(self) -> (v2::Body, Option<Attained>) {
        let Self { statement, names, claim, proof, attained } = self;
        (v2::Body { statement, names, claim, proof }, attained)
    }
}

impl v2::Body {
    /// The first version from 2 on that has its statement and its rules.
    pub fn version(&self) -> u64 {
        self.statement.version().max(self.proof.case.version())
    }
}

impl Statement {
    /// The first version from 2 on that has this kind of statement.
    pub fn version(&self) -> u64 {
        match self {
            Self::Pomdp(_) | Self::Biseparable(_) => 3,
            Self::Tick { .. } | Self::Sequence { .. } | Self::Sum(_) | Self::Process(_) | Self::Model(_) => 2,
            Self::Protocol(_) | Self::Game(_) | Self::Magic(_) => 2,
        }
    }
}

impl Case {
    /// The first version from 2 on that has all the rules of this argument.
    pub fn version(&self) -> u64 {
        match self {
            Self::Split { below, above, .. } => below.version().max(above.version()),
            Self::Augmented { case, .. } => case.version(),
            Self::Bipartitions { .. } => 3,
            Self::Pieces { .. } | Self::Direct { .. } | Self::Forward { .. } | Self::Backward { .. } => 2,
        }
    }
}

/// The whole file for a body, in version 3, with its hash.
pub fn encode(body: &Body) -> Vec<u8> {
    seal(3, &write(body))
}

/// The body of a file of any version, and its hash. Nothing in it has been proved.
pub fn decode(file: &[u8], limits: &Limits) -> Result<(Body, [u8; 32])> {
    let (version, body, hash) = open(file, limits)?;
    let older: v2::Body = match version {
        1 => cbor::read::<super::Body>(body, limits)?.into(),
        2 => cbor::read(body, limits)?,
        _ => return Ok((cbor::read(body, limits)?, hash)),
    };
    well_formed(older.version() == 2, "it has version 2, but a statement or a rule of version 3")?;
    Ok((Body::new(older, None), hash))
}
