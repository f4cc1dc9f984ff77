//! The states at which an inequality is taken.

use crate::poly::Poly;
use crate::proof::Witnesses;
use crate::sos::Extent;
use serde::{Deserialize, Serialize};

/// What is known of the state in a round after the first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Region {
    /// Polynomials that are at least 0, beyond the model's own facts. In an induction they are the invariants.
    pub guards: Vec<Poly>,
    /// That each holds after the round before.
    pub witnesses: Vec<Witnesses>,
    /// About where each coordinate lies, for scaling.
    pub extents: Vec<Extent>,
}

/// Where an inequality is taken.
#[derive(Clone, Copy, Debug)]
pub enum Place<'a> {
    /// At the start state.
    Start,
    /// At every state of a region.
    Within(&'a Region),
}
