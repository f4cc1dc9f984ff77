//! What a step finds out.

use super::ladder::Effort;
use crate::budget::Interruption;
use crate::poly::{Poly, to_f64};
use crate::proof::Proof;
use crate::prove::solving::attempt::Inexact;
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

/// The result of a step. None of it has been verified.
#[derive(Serialize, Deserialize)]
pub struct Findings {
    pub proof: Option<Proof>,
    /// About the least bound that this effort could prove.
    pub estimate: f64,
    /// What the step took.
    pub work: f64,
    /// The time to allow for verifying the proof.
    pub verifying: Duration,
    /// A good way to divide the case.
    pub cut: Option<Cut>,
    /// The effort that should follow, on a ladder that is open-ended.
    pub next: Option<Effort>,
    /// A strategy that may beat the target's.
    pub played: Option<Arc<Played>>,
    /// Why the bounds are not equal, if they might be.
    pub sharp_rounding: Option<SharpRounding>,
    /// What kept the step from going as far as it could, if anything did.
    pub interruption: Option<Interruption>,
    /// Why no other argument could do better, if that is so. It ends the search.
    pub finality: Option<String>,
}

impl Findings {
    /// Those of a step that has nothing to report but its proof, if it found one.
    pub fn of(proof: Option<Proof>) -> Self {
        Self {
            estimate: (proof.as_ref()).map_or(f64::INFINITY, |proof| to_f64(&proof.bound)),
            proof,
            work: 0.0,
            verifying: Duration::ZERO,
            cut: None,
            next: None,
            played: None,
            sharp_rounding: None,
            interruption: None,
            finality: None,
        }
    }
}

/// A cut on the parameters.
#[derive(Serialize, Deserialize)]
pub struct Cut {
    /// The halves are where this is at most 0 and at least 0.
    pub poly: Poly,
    /// Whether it promises more than the next effort. If not, it is made only when the ladder has ended.
    pub is_preferred: bool,
}

/// Why a relaxation that may be tight gave no proof of exactly the strategy's total.
#[derive(Serialize, Deserialize)]
pub enum SharpRounding {
    /// The try waits until the other cases have met the target.
    PutOff,
    Failed(Inexact),
}
