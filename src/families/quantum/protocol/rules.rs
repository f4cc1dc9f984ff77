//! What a protocol consists of.

use super::null::Null;
use crate::families::quantum::referee::{Referee, Step};
use crate::problem::Hints;
use seqbound_verifier::format::Target;

/// A referee that measures N systems in turn and then says "entangled" or "separable".
#[derive(Clone, Debug)]
pub struct Protocol {
    pub(crate) referee: Referee,
    pub(crate) decision: Step,
    pub(crate) target: Option<Target>,
    pub(crate) null: Null,
    pub(crate) hints: Hints,
}
